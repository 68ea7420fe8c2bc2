"""Every way to translate every stretch of some sentences, with its features."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from yakugo.engines.phrase_based.joint import Context, JointModel, score_rows
from yakugo.engines.phrase_based.offers import Offer, Offers
from yakugo.engines.phrase_based.phrase_table import SCORES, PhraseTable
from yakugo.engines.phrase_based.reordering import Reorderer
from yakugo.engines.phrase_based.spellings import read_spellings
from yakugo.kernels import Array, Bools, Floats, Ints, arrays_of_row, arrays_to_row, kernel
from yakugo.kernels.hashing import rows_of, string_keys
from yakugo.kernels.ragged import bounds_of, nearest, owners, ranges, row_sums, span_counts, take_rows
from yakugo.languages import language
from yakugo.languages.base import data_rows
from yakugo.languages.tokens import CONTENT, Tokens
from yakugo.models.counts.vocabulary import END, UNKNOWN
from yakugo.models.lexicon.matching import Matches, find_as_written
from yakugo.models.lm.language_model import LanguageModel
from yakugo.selection.decision import Selection
from yakugo.store.tables import Tables

DEFAULT_WEIGHTS = {name: float(weight) for name, weight in data_rows(__package__, "weights.tsv")}
FEATURES = tuple(DEFAULT_WEIGHTS)
LOCAL = FEATURES.index("lm")  # the features before it belong to an option alone

_OFFER_SCORE = -1.0  # stands in for the phrase scores that an offer lacks
_GROUP_TOKENS = 4000
_UNLIKELY = 0.1  # added to the selector's probabilities


class Options(NamedTuple):
    """For some stretches of source text, each translated as a whole. Places count tokens in target order."""

    bounds: Ints  # of each stretch's places
    token: Ints  # for each place from `bounds[0]`, the batch's token; past the last if it was rewritten
    start: Ints
    stop: Ints
    word_bounds: Ints
    words: Ints  # form ids
    codes: Ints  # the same for the joint model
    partners: Ints  # for each word, the place that it translates, counted from `bounds[0]`
    context: Context
    features: Floats  # (options, LOCAL)
    alone: Floats  # the language model's score out of context
    joint_alone: Floats
    in_order: Floats  # (options, 2): probabilities, after the phrase before and before the next
    text: Ints  # index into `texts` for an offer; -1 for a phrase
    texts: list[str]

    def to_row(self) -> pa.Table:
        """Without the model's own weights. `OptionFinder.from_row` reads it."""
        shaped = {"context": self.context.source, "features": self.features, "in_order": self.in_order}
        flat: dict[str, Any] = {name: array.ravel() for name, array in shaped.items()}
        return arrays_to_row(self._replace(texts=pa.array(self.texts, pa.string()), **flat))


class _Offered(NamedTuple):
    """Offers in columns, sorted by `start`."""

    start: Ints
    stop: Ints
    text: Ints
    feature: Ints
    forced: Bools

    def where(self, keep: Array) -> "_Offered":
        return _Offered._make(column[keep] for column in self)


class _Likely(NamedTuple):
    """For each token that opens a word: its candidates, each as the lemma of its first content word."""

    bounds: Ints
    lemma: Ints
    probability: Floats


class OptionFinder:
    def __init__(self, tables: Tables) -> None:
        self.model, self._phrases, self._reorderer = LanguageModel(tables), PhraseTable(tables), Reorderer(tables)
        self._offers, self._target = Offers(tables, self._reorderer.glosses), language(tables.config.target)
        self.spellings, self.lemma = read_spellings(tables)
        self._joint = JointModel(tables)

    def find(self, selection: Selection, first: Ints, stop: Ints, is_strict: bool = False) -> Iterator[Options]:
        """For spans of the batch's tokens, each within a sentence, in groups of a bounded size."""
        batch = selection.batch
        taken, bounds = ranges(first, stop)
        source = batch.source
        prepared = self._reorderer.prepare(
            Tokens(source.types, source.type[taken], source.start[taken], source.end[taken], bounds, bounds)
        )
        tokens, origin = prepared.tokens, taken[np.minimum(prepared.first, len(taken) - 1)]
        origin[prepared.stop - prepared.first != 1] = len(source)  # a rewritten token stands for no one
        bounds = tokens.segment_bounds

        offered, texts = self._offered(selection, tokens, origin, is_strict)
        places, offered = _placed(self._reorderer.places(tokens), offered)
        order, reserved = np.argsort(places), np.zeros(len(places), bool)
        reserved[ranges(offered.start[offered.forced], offered.stop[offered.forced])[0]] = True
        offered = offered.where(offered.forced | (span_counts(reserved, offered.start, offered.stop) == 0))
        matches = find_as_written(self._phrases.index, tokens.types["form"], tokens.type[order], bounds)
        matches = matches.where(span_counts(reserved, matches.first, matches.stop) == 0)

        likely = batch.once("likely", lambda: self._likely(selection))
        spelt = self._target.analyse(texts)
        offer_words, content = (self.model.encode(spelt), spelt.segment_bounds), bounds_of(CONTENT[tokens.pos[order]])
        around = self._joint.codes.around(tokens, places)
        cuts = [0, *(np.flatnonzero(np.diff(bounds[1:] // _GROUP_TOKENS)) + 1).tolist(), len(first)]
        for low, high in pairwise(cuts):
            here = matches.where(slice(*np.searchsorted(matches.first, bounds[[low, high]])))  # type: ignore[arg-type]
            offers = offered.where(slice(*np.searchsorted(offered.start, bounds[[low, high]])))  # type: ignore[arg-type]
            seen, token = around[bounds[low] : bounds[high]], origin[order[bounds[low] : bounds[high]]]
            options = self._options(bounds[low : high + 1], token, seen, here, offers, offer_words, texts)
            start, stop, lemmas = options.start - bounds[low], options.stop - bounds[low], self.lemma[options.words]
            deleted = (np.diff(options.word_bounds) == 0) * (1 + content[options.stop] - content[options.start])
            agreement = _agreement(likely, token, start, stop, options.word_bounds, lemmas)
            options.features[:, FEATURES.index("deletion")] = deleted
            options.features[:, FEATURES.index("selector")] = agreement
            yield options

    def _offered(
        self, selection: Selection, tokens: Tokens, origin: Ints, is_strict: bool
    ) -> tuple[_Offered, list[str]]:
        """The offers for the tokens being translated, and their distinct texts."""
        batch, offers, numbers = selection.batch, self._offers, dict[str, int]()
        forced = batch.once(f"forced-{is_strict}", lambda: offers.forced(selection, is_strict))
        by_word = forced + batch.once("offers", lambda: list(offers.free(selection, self._known(batch.source))))
        offered = _carried(_columns(by_word, numbers), origin, tokens.segment)
        known = self._known(tokens)
        by_token = [*offers.for_tokens(tokens, known), *offers.for_names(tokens, known)]
        return _Offered._make(map(np.append, offered, _columns(by_token, numbers))), list(numbers)

    def from_row(self, row: pa.Table) -> Options:
        flat: dict[str, Any] = dict(zip(row.column_names, arrays_of_row(row), strict=True))
        places = len(flat["token"])
        shaped = {
            "context": self._joint.context_of(flat["context"].reshape(places, len(flat["context"]) // places)),
            "features": flat["features"].reshape(-1, LOCAL),
            "in_order": flat["in_order"].reshape(-1, 2),
            "texts": flat["texts"].tolist(),
        }
        return Options(**flat | shaped)

    def _known(self, tokens: Tokens) -> Bools:
        return (rows_of(self._phrases.index.table, string_keys(tokens.types["form"])) >= 0)[tokens.type]

    def _likely(self, selection: Selection) -> _Likely:
        batch, tokens = selection.batch, selection.batch.targets.tokens
        starts, stops = tokens.segment_bounds[:-1], tokens.segment_bounds[1:]
        content = nearest(CONTENT[tokens.pos])[1][starts]
        lemmas = np.append(self.model.vocabulary.encode(tokens, "lemma"), UNKNOWN)
        lemma = lemmas[np.where(content < stops, content, starts)]
        kept = np.flatnonzero(selection.probability > 0.01)
        bounds = np.searchsorted(batch.words.first[batch.word[kept]], np.arange(len(batch.source) + 2))
        return _Likely(bounds, lemma[batch.target[kept]], selection.probability[kept])

    def _options(
        self,
        bounds: Ints,
        token: Ints,
        around: Ints,
        matches: Matches,
        offers: _Offered,
        offer_words: tuple[Ints, Ints],
        texts: list[str],
    ) -> Options:
        table = self._phrases
        rows, row_bounds = take_rows(table.bounds, matches.term)
        ours, our_bounds = take_rows(table.word_bounds, rows)
        theirs, their_bounds = take_rows(offer_words[1], offers.text)
        words = np.append(table.words[ours], offer_words[0][theirs])
        word_bounds = np.append(our_bounds, their_bounds[1:] + our_bounds[-1])
        scores = table.scores[rows].astype(np.float32)
        features = np.zeros((len(word_bounds) - 1, LOCAL), np.float32)
        features[: len(rows), : len(SCORES) + 1] = scores[:, :-2]
        features[len(rows) :, : len(SCORES)] = _OFFER_SCORE
        features[len(rows) + np.arange(len(offers.text)), offers.feature] = 1
        features[:, FEATURES.index("words")], features[:, FEATURES.index("phrases")] = np.diff(word_bounds), 1
        features[:, FEATURES.index("unknown_to_lm")] = row_sums(words == UNKNOWN, word_bounds)
        match = owners(row_bounds)
        start, codes = np.append(matches.first[match], offers.start), self._joint.codes.of_targets(words)
        partners = start[owners(word_bounds)] - bounds[0] + np.append(table.partners[ours], np.zeros(len(theirs), int))
        context, plain = self._joint.context(around), self._joint.plain_scores(around[partners, 0], codes)
        features[:, FEATURES.index("partners")] = row_sums(plain, word_bounds)
        return Options(
            bounds,
            token,
            start,
            np.append(matches.stop[match], offers.stop),
            word_bounds,
            words,
            codes,
            partners,
            context,
            features,
            row_sums(self.model.score(words, word_bounds), word_bounds),
            score_rows(context, partners, codes, word_bounds, END),
            np.concatenate([scores[:, -2:], np.full((len(offers.text), 2), 0.7, np.float32)]),
            np.append(np.full(len(rows), -1), offers.text),
            texts,
        )


def _columns(offers: list[Offer], numbers: dict[str, int]) -> _Offered:
    """`numbers` gives each distinct text its index, and grows."""
    rows = [
        (o.first, o.stop, numbers.setdefault(o.text, len(numbers)), FEATURES.index(o.feature), o.forced) for o in offers
    ]
    start, stop, text, feature, forced = np.array(rows, np.int64).reshape(-1, 5).T
    return _Offered(start, stop, text, feature, forced > 0).where(np.argsort(start, kind="stable"))


def _carried(offered: _Offered, origin: Ints, stretch: Ints) -> _Offered:
    """From the batch's tokens to those being translated, wherever an offer's span is there whole."""
    rows, bounds = ranges(np.searchsorted(offered.start, origin), np.searchsorted(offered.start, origin, "right"))
    found, start = offered.where(rows), owners(bounds)
    stop = start + found.stop - found.start
    last = np.minimum(stop, len(origin)) - 1
    return found._replace(start=start, stop=stop).where(
        (origin[last] == found.stop - 1) & (stretch[last] == stretch[start])
    )


def _placed(places: Ints, offered: _Offered) -> tuple[Ints, _Offered]:
    """Keep each forced span together, and restate the offers by place. One whose words were parted is dropped."""
    token, bounds = ranges(offered.start, offered.stop)
    forced, key = offered.forced[owners(bounds)], places.copy()
    key[token[forced]] = places[offered.start[owners(bounds)[forced]]]
    places[np.argsort(key, kind="stable")] = np.arange(len(places))
    start, last = (function.reduceat(places[token], bounds[:-1]) for function in (np.minimum, np.maximum))
    moved = offered._replace(start=start, stop=last + 1).where(last + 1 - start == offered.stop - offered.start)
    return places, moved.where(np.argsort(moved.start, kind="stable"))


@kernel
def _agreement(likely: _Likely, origin: Ints, start: Ints, stop: Ints, word_bounds: Ints, lemmas: Ints) -> Floats:
    """For each option, the selector's log probability of the words that it gives to the source words that it covers."""
    scores = np.zeros(len(start), np.float32)
    for option in range(len(start)):
        for place in range(start[option], stop[option]):
            low, high, total = likely.bounds[origin[place]], likely.bounds[origin[place] + 1], 0.0
            for candidate in range(low, high):
                for word in range(word_bounds[option], word_bounds[option + 1]):
                    if lemmas[word] == likely.lemma[candidate]:
                        total += likely.probability[candidate]
                        break
            if high > low:
                scores[option] += np.log(total + _UNLIKELY)
    return scores
