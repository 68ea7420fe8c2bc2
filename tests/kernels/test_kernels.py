from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yakugo.kernels import hashing, ragged
from yakugo.kernels.grouping import sort_order, sum_by_key
from yakugo.kernels.network import Trainee, descend

IDS = st.integers(0, 4) | st.integers(0, 2**31 - 1)
ROWS = st.lists(st.tuples(IDS, IDS, st.integers(0, 9)), max_size=40)


def columns(rows, width):
    return np.array(rows, np.int32).reshape(-1, width).T.copy()


@given(ROWS)
def test_sort_order_is_a_stable_sort(rows):
    assert sort_order(columns(rows, 3)[:2]).tolist() == sorted(range(len(rows)), key=lambda row: rows[row][:2])


@given(ROWS)
def test_sum_by_key_equals_a_counter(rows):
    expected = Counter()
    for a, b, value in rows:
        expected[a, b] += value
    keys, sums = sum_by_key(columns(rows, 3)[:2], columns(rows, 3)[2:])
    assert list(zip(map(tuple, keys.T.tolist()), sums[0].tolist(), strict=True)) == sorted(expected.items())


@given(st.text(max_size=8), st.text(max_size=8))
def test_string_keys_compose(a, b):
    (key_a, _), (key_b, power_b), (key_ab, _) = hashing.string_pieces([a, b, a + b]).tolist()
    assert (key_a * power_b + key_b) % 2**64 == key_ab


@given(st.lists(st.text(min_size=1, max_size=3), unique=True), st.lists(st.text(max_size=3)))
def test_row_table_acts_as_a_dict(stored, asked):
    table = hashing.row_table(hashing.string_keys(stored))
    expected = [stored.index(word) if word in stored else -1 for word in asked + stored]
    assert hashing.rows_of(table, hashing.string_keys(asked + stored)).tolist() == expected


@given(st.lists(st.lists(st.sampled_from([0.0, 1.0, -2.0, float("nan")]), max_size=4), max_size=6))
def test_row_argmax_takes_the_first_best_and_softmax_sums_to_one(rows):
    bounds = ragged.bounds_of([len(row) for row in rows])
    values = np.array([value for row in rows for value in row])
    expected = [
        start + int(np.nanargmax(row)) if not np.isnan(row).all() else -1
        for start, row in zip(bounds, rows, strict=False)
    ]
    assert ragged.row_argmax(values, bounds).tolist() == expected
    assert np.allclose(ragged.row_sums(ragged.row_softmax(values, bounds), bounds), [bool(row) for row in rows])


@given(st.dictionaries(st.tuples(IDS, IDS), st.integers(1, 9)), st.lists(IDS, max_size=5), st.lists(IDS, max_size=5))
def test_pair_counts_act_as_a_dict(stored, ours, theirs):
    keys = hashing.tuple_keys(columns(list(stored), 2))
    table = hashing.float_table(len(keys), [(keys, np.array(list(stored.values())), 0.0)])
    for unordered in (False, True):
        found = hashing.pair_counts(table, np.array(ours, np.int32), np.array(theirs, np.int32), unordered)
        order = sorted if unordered else list
        assert found.tolist() == [[stored.get(tuple(order((a, b))), 0) for b in theirs] for a in ours]


def test_the_network_learns_the_log_lift_of_a_rule_that_is_not_linear():
    """The label is 1 nine times in ten where two features agree, and rivals are drawn evenly."""
    random, size = np.random.default_rng(0), 40_000
    bits = random.integers(0, 2, (size, 2))
    right = (bits[:, 0] == bits[:, 1]) == (random.random(size) < 0.9)
    labels = np.column_stack([right, random.integers(0, 2, (size, 4))]).astype(np.int32)
    net, features = Trainee.fresh(5, 2, 32, random), (bits + np.array([1, 3])).astype(np.int32)
    descend(net, 2 * np.arange(size + 1), features.ravel(), labels, 0.5, 0.0, 0)
    for first, second, chance in ((1, 3, 0.9), (1, 4, 0.1), (2, 3, 0.1), (2, 4, 0.9)):
        hidden = np.maximum(net.inner[[0, first, second]].sum(axis=0), 0)
        hidden[0] = 1
        assert np.exp(net.outer @ hidden) / 2 == pytest.approx([1 - chance, chance], abs=0.05)
