from collections import Counter
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support import EVERYDAY, build_model, rows_of
from yakugo import Translator
from yakugo.engines.fixed import Fixed
from yakugo.engines.phrase_based import joint_training
from yakugo.engines.phrase_based.bracketing import Text, reorder, train
from yakugo.engines.phrase_based.decoder import Decoder
from yakugo.engines.phrase_based.extraction import Side, extract, partners
from yakugo.engines.phrase_based.joint import JointModel, score_rows
from yakugo.engines.phrase_based.offers import _is_surname
from yakugo.engines.phrase_based.readings import Readings
from yakugo.kernels.ragged import bounds_of
from yakugo.languages import language
from yakugo.languages.finishing import Word
from yakugo.models.counts.vocabulary import END, Vocabulary
from yakugo.selection.selector import Selector
from yakugo.training.decoder.risk import bleu_statistics, path_features


def side(size, links):
    low = np.array([min((j for i, j in links if i == place), default=99) for place in range(size)])
    high = np.array([max((j for i, j in links if i == place), default=-1) for place in range(size)])
    zeros = np.zeros(size, np.int64)
    return Side(
        zeros.astype(np.int32),
        np.array([0, size]),
        low,
        high,
        np.ones(size, bool),
        zeros.astype(np.uint64),
        zeros,
        *[np.zeros(size + 1, np.int64)] * 2,
    )


@given(st.sets(st.tuples(st.integers(0, 4), st.integers(0, 4))))
def test_extraction_equals_the_definition(links):
    def is_phrase(first, stop, low, high):
        inside = [j for i, j in links if first <= i < stop]
        agrees = all((first <= i < stop) == (low <= j < high) for i, j in links)
        return inside and agrees and min(inside) - low <= 2 and high - max(inside) <= 3

    spans = [(first, stop) for first in range(5) for stop in range(first + 1, min(first + 4, 5) + 1)]
    found = extract(side(5, links), side(5, {(j, i) for i, j in links}), np.ones(1, bool), 4)
    assert sorted(map(tuple, found[:, :4].tolist())) == [
        (*a, *b) for a, b in product(spans, spans) if is_phrase(*a, *b)
    ]


def test_the_grammar_learns_to_put_the_verb_before_its_object():
    rng = np.random.default_rng(0)

    def sentences(count):
        sizes = rng.integers(1, 4, (count, 2))
        kinds = [[1] * subject + [2] + [1] * object_ + [3, 4] for subject, object_ in sizes]  # noun は noun を verb
        ranks = [[*range(s + 1), *range(s + 3, s + 3 + o), s + 2, s + 1] for s, o in sizes]
        kind, zeros = np.concatenate(kinds).astype(np.uint64), np.zeros(sum(map(len, kinds)), np.int8)
        return (
            Text(kind, kind, zeros, zeros, zeros.astype(np.int32)),
            bounds_of(list(map(len, kinds))),
            np.concatenate(ranks),
        )

    weights = train(*sentences(100), np.arange(100), 45, 1 << 16)
    text, bounds, rank = sentences(20)
    assert (reorder(text, bounds, weights) - np.repeat(bounds[:-1], np.diff(bounds))).tolist() == rank.tolist()


@pytest.mark.parametrize("text", ["猫が走る", "高い山", "水を飲む"])
def test_the_search_finds_the_best_of_all_paths(everyday, text):
    decoder, selection = Decoder(everyday), Selector(everyday).select([text])
    size = len(selection.batch.source)
    (options,) = decoder.finder.find(selection, np.array([0]), np.array([size]))

    def coverings(start):
        here = np.flatnonzero(options.start == start)
        return (
            [(option, *rest) for option in here for rest in coverings(options.stop[option])] if start < size else [()]
        )

    def scores(paths):
        flat, bounds = np.concatenate(paths), bounds_of(list(map(len, paths)))
        return path_features(decoder.finder.model, options, flat, bounds, np.zeros(len(paths), int)) @ decoder.weights

    found, bounds = decoder.paths(options, decoder.weights, samples=5)
    drawn = scores([found[low:high] for low, high in pairwise(bounds)])
    assert drawn[0] == pytest.approx(
        scores([path for covering in coverings(0) for path in permutations(covering)]).max(), abs=1e-4
    )
    assert drawn.max() == pytest.approx(drawn[0])


@pytest.mark.parametrize("text", ["猫が走る", "私は冷たい水を飲む。"])
def test_posteriors_cover_each_token_once_and_cool_to_the_best_path(everyday, text):
    decoder, selection = Decoder(everyday), Selector(everyday).select([text])
    size = len(selection.batch.source)
    (options,) = decoder.finder.find(selection, np.array([0]), np.array([size]))
    cold, warm = decoder.posteriors(options, decoder.weights, np.array([1e-6, 3.0]))
    for place in range(size):
        assert warm[(options.start <= place) & (place < options.stop)].sum() == pytest.approx(1)
    assert cold[decoder.paths(options, decoder.weights)[0]].min() > 0.49  # two paths may tie
    assert (warm > 0.01).sum() > (cold > 0.01).sum()


def test_options_are_the_same_after_a_trip_through_a_file(everyday):
    finder, selection = Decoder(everyday).finder, Selector(everyday).select(["猫が走る。", "Xyzは水を飲む。"])
    bounds = selection.batch.source.sentence_bounds
    (options,) = finder.find(selection, bounds[:-1], bounds[1:])
    np.testing.assert_equal(tuple(finder.from_row(options.to_row())), tuple(options))


@given(st.lists(st.integers(0, 2), max_size=8), st.lists(st.integers(0, 2), max_size=8))
def test_bleu_statistics_are_clipped_counts(ours, theirs):
    def ngrams(words, n):
        return Counter(tuple(words[place : place + n]) for place in range(len(words) - n + 1))

    arrays = np.array(ours, np.int32), np.array([0, len(ours)]), np.array(theirs, np.int32), np.array([0, len(theirs)])
    matches = [(ngrams(ours, n) & ngrams(theirs, n)).total() for n in range(1, 5)]
    assert bleu_statistics(*arrays, np.zeros(1, int))[0].tolist() == [
        *matches,
        *(ngrams(ours, n).total() for n in range(1, 5)),
    ]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("a emperor ( of the Temple? ) ) at Kencho - ji Temple?", "an emperor (of the temple) at Kencho-ji Temple"),
        ("called ' ono ' by the monks ' “ side", "called 'ono' by the monks' side"),
        ("it May? be May? 5", "it may be May 5"),
    ],
)
def test_finishing(words, expected):
    """A question mark stands for a spelling that is not firm."""
    given = [Word(word.strip("?").lower(), word.strip("?"), "?" not in word) for word in words.split()]
    assert language("en").write(given) == expected


def test_empty_brackets_stay_only_after_a_name_in_code():
    assert (
        language("ja").write([Word(word, word, True) for word in ["神器", "(", ")", "と", "f", "(", ")"]])
        == "神器とf()"
    )


@pytest.mark.parametrize(("leans_back", "expected"), [(False, [2, 2, 0, 0, 0]), (True, [2, 2, 2, 0, 0])])
def test_a_word_without_a_link_goes_with_a_neighbour(leans_back, expected):
    assert partners(side(5, {(1, 1), (1, 3), (3, 0)}), leans_back).tolist() == expected


def test_phrases_name_the_source_token_of_each_target_token(everyday):
    rows = rows_of(everyday, "phrases")
    assert all(len(row["partners"]) == len(row["target"].split()) for row in rows)
    assert all(int(digit, 16) < len(row["source"].split()) for row in rows for digit in row["partners"])
    assert any(len(set(row["partners"])) > 1 for row in rows)


def test_the_joint_model_learns_what_the_source_context_calls_for(tmp_path, monkeypatch):
    """`bank` is 銀行 after `money` and 岸 after `river`, and the two words are never one phrase."""
    monkeypatch.setattr(joint_training, "_FEWEST_EXAMPLES", 0)
    senses, fillers = {"money": ("金", "銀行"), "river": ("川", "岸")}, {"cat": "猫", "dog": "犬", "book": "本"}
    lines = [f"{cue} {en} bank\t{a}の{ja}の{b}\n" for cue, (a, b) in senses.items() for en, ja in fillers.items()]
    words = "en\tja\nbank\t銀行\nbank\t岸\nmoney\t金\nriver\t川\n" + "".join(
        f"{en}\t{ja}\n" for en, ja in fillers.items()
    )
    settings, text = "[statistical]\nmax_phrase = 1\nreorder = false", "en\tja\n" + "".join(lines) * 30
    model = build_model(tmp_path, "en", "ja", settings, only=["joint"], parallel=text, dictionary=words)
    joint, target = JointModel(model), Vocabulary(model, "ja")
    for cue, (_, right) in senses.items():
        context = joint.context(joint.codes.around(language("en").analyse([f"{cue} cat bank"]), np.arange(3)))
        codes = joint.codes.of_targets(target.ids(["銀行", "岸"]))
        bank, shore = score_rows(context, np.array([2, 2]), codes, np.arange(3), END)
        assert (bank - shore if right == "銀行" else shore - bank) > 1


def test_a_romanised_name_goes_back_to_the_japanese_that_sounds_like_it(tmp_path):
    pairs, text = "en\tja\n" + "I like Kyoto.\t京都が好きだ。\n" * 3, "新聞社は東京にある。三十三間堂を見た。"
    model = build_model(tmp_path, "en", "ja", parallel=pairs, monolingual=text)
    assert Readings(model).written(["Shimbunsha", "Tōkyō", "Osaka"]) == [["新聞社"], ["東京"], []]
    assert Translator(model.root).translate(["I like Shimbunsha."])[0].count("新聞社") == 1


@pytest.mark.parametrize(("source", "target", "text"), [("ja", "en", "猫"), ("en", "ja", "cat")])
def test_an_empty_parallel_corpus_leaves_the_dictionary(tmp_path, source, target, text):
    model = build_model(tmp_path, source, target, parallel="ja\ten\n", dictionary="ja\ten\n猫\tcat\n")
    assert ("猫" if text == "cat" else "cat") in Translator(model.root).translate([text])[0].lower()


def test_without_the_joint_model_sentences_keep_their_length(tmp_path, everyday):
    plain = build_model(tmp_path, "ja", "en", "[statistical]\nnetworks = 0", **EVERYDAY)
    texts = ["猫が水を飲んだ。", "私は高い山を見る。"]
    ours, usual = (len(" ".join(Translator(model.root).translate(texts)).split()) for model in (plain, everyday))
    assert abs(ours - usual) <= 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [("Ask Hideo ABE.", True), ("It was OMI no Mifune.", True), ("Use WHERE here.", False), ("ALL no longer", False)],
)
def test_a_surname_in_capitals_is_no_keyword(text, expected):
    tokens = language("en").analyse([text])
    first = next(at for at, row in enumerate(tokens.of_segment(0)) if row.surface.isupper())
    assert _is_surname(Fixed(first, first + 1, "", "keyword"), tokens) is expected
