"""The evidence that `auto` draws from whole sentences, against plain definitions."""

import math
import random
from collections import Counter
from itertools import product

import numpy as np
import pytest

from tests.support import build_model, rows_of
from yakugo.selection.selector import Selector

NOUNS = {"猫": "cat", "犬": "dog", "川": "river", "石": "stone", "机": "desk", "扉": "door", "船": "ship"}
SENSES = {"船": "boat", "川": "stream"}


def pairs():
    """船 is a boat beside a stream, and 川 is a stream beside a dog."""
    rng, made = random.Random(0), []
    for _ in range(60):
        words = rng.sample(list(NOUNS), 3)
        small = {"川": "犬" in words, "船": "川" in words}
        made.append((words, [SENSES[word] if small.get(word) else NOUNS[word] for word in words]))
    return made


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    text = "ja\ten\n" + "".join(f"{'と'.join(ja)}\t{' and '.join(en)}\n" for ja, en in pairs())
    words = "ja\ten\n" + "".join(f"{ja}\t{en}\n" for ja, en in [*NOUNS.items(), *SENSES.items()])
    folder, tables = tmp_path_factory.mktemp("evidence"), ["triggers", "cooccurrence"]
    return build_model(folder, "ja", "en", "[build]\nshard_size = 400", only=tables, parallel=text, dictionary=words)


def scored(model, text):
    selection = Selector(model).select([text])
    return selection, {selection.batch.text_of(row): row for row in range(len(selection.batch.target))}


def test_triggers_count_the_pairs_that_hold_two_words(model):
    expected = Counter(pair for ja, en in pairs() for pair in product(["<s>", *ja], ["<s>", *en]))
    found = {(row["source"], row["target"]): row["count"] for row in rows_of(model, "triggers")}
    assert found == {pair: count for pair, count in expected.items() if count > 1 or "<s>" in pair}


def test_a_trigger_scores_by_its_lift(model):
    def count(ja, en):
        return sum(ja in (*source, None) and en in (*target, None) for source, target in pairs())

    selection, rows = scored(model, "船と川")
    for word in ("boat", "ship"):
        lifts = [(count(ja, word) + 2) / ((count(ja, None) + 0.5) * count(None, word) / 60 + 2) for ja in "船川"]
        expected = sum(map(math.log, lifts)) / math.sqrt(2)
        assert selection.scores["triggers"].values[rows[word]] == pytest.approx(expected, abs=1e-3)


def test_company_ignores_a_words_own_candidates(model):
    alone, rows = scored(model, "船")
    assert alone.scores["company"].values == pytest.approx(0)
    beside, rows = scored(model, "船と川")
    assert beside.scores["company"].values[rows["boat"]] > 0 > beside.scores["company"].values[rows["ship"]]


def test_precedents_vote_by_their_cosine(model):
    uses = Counter(word for ja, _ in pairs() for word in ja)

    def squared(words):
        return sum(math.log(61 / (uses[word] + 1)) ** 2 for word in words)

    selection, rows = scored(model, "船と川と犬")
    for word in ("boat", "ship", "river", "stream"):
        cosines = [
            squared(set(ja) & set("船川犬")) / math.sqrt((squared(ja) + 1) * (squared("船川犬") + 1))
            for ja, en in pairs()
            if word in en
        ]
        expected = np.log1p(sum(cosine**4 for cosine in cosines) / 0.02)
        assert selection.scores["precedents"].values[rows[word]] == pytest.approx(expected, abs=0.02)
    assert selection.evidence(rows["boat"])["precedents"].startswith("used for a sentence that also has")
