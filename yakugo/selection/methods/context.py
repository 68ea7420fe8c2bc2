"""`context`: soft context. Every neighbour is evidence, without first being decided itself.

A candidate c scores log(n(c) + prior). Each of the k other nouns w of the sentence then adds
log[P(any candidate of w | c) / P(any candidate of w)] / √k, the conditional smoothed towards the marginal.
"""

from typing import NamedTuple

import numpy as np

from yakugo.kernels import Array, kernel
from yakugo.kernels.hashing import extend, pair_counts
from yakugo.kernels.ragged import filter_bounds
from yakugo.languages.tokens import NOUNS
from yakugo.selection.batch import Batch
from yakugo.selection.scorer import Scorer, Scores
from yakugo.statistics.cooccurrence import Cooccurrences
from yakugo.statistics.vocabulary import UNKNOWN
from yakugo.tables.store import Tables


class _Words(NamedTuple):
    term: Array  # of each candidate that the corpus has
    bounds: Array
    headword: Array
    sentence: Array
    sentence_bounds: Array


class SoftContext(Scorer):
    needs = ("cooccurrence",)

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self._pairs = Cooccurrences(tables)
        self._settings = tables.config.selection.context

    def score(self, batch: Batch) -> Scores:
        vocabulary = batch.targets.vocabulary
        known = batch.term != UNKNOWN
        term, bounds = batch.term[known], filter_bounds(batch.bounds, known)
        is_context = NOUNS[batch.words.pos] & (np.diff(bounds) > 0)
        support = np.zeros(len(known))
        support[known] = _support(
            self._pairs.table,
            _Words(term, bounds, batch.words.headword, batch.sentence, batch.sentence_bounds),
            is_context,
            vocabulary.term_sentences,
            vocabulary.sentences,
            self._settings.smoothing,
        )
        values = np.log(vocabulary.term_count[batch.term] + self._settings.count_prior) + support
        values[np.diff(bounds)[batch.word] == 0] = np.nan
        return Scores(values, lambda candidate: self._evidence(batch, is_context, candidate))

    def _evidence(self, batch: Batch, is_context: Array, candidate: int) -> str:
        neighbours = [word for word in batch.neighbours(batch.word[candidate]) if is_context[word]]
        others = np.array([other for word in neighbours for other in batch.candidates(word)], np.int64)
        shared = self._pairs.sentences(batch.term[others], np.full(len(others), batch.term[candidate]))
        lift = shared**2 / np.maximum(batch.targets.vocabulary.term_sentences[batch.term[others]], 1)
        strongest = {batch.text_of(others[row]): shared[row] for row in np.argsort(-lift)[:3] if shared[row]}
        listed = ", ".join(f"{text} ({count:,.0f})" for text, count in strongest.items())
        return f"shares sentences with {listed}" if listed else ""


@kernel
def _neighbours(words: _Words, is_context: Array) -> tuple[Array, Array]:
    """The words that are evidence, and the key of each one's candidates. Those with one key come together."""
    found, keys, count = np.zeros(len(is_context), np.int64), np.zeros(len(is_context), np.uint64), 0
    for word in np.flatnonzero(is_context):
        if not (words.headword[words.sentence_bounds[words.sentence[word]] : word] == words.headword[word]).any():
            for term in words.term[words.bounds[word] : words.bounds[word + 1]]:
                keys[count] = extend(keys[count], term)
            found[count], count = word, count + 1
    order = np.argsort(keys[:count], kind="mergesort")
    return found[order], keys[order]


@kernel
def _support(pairs: Array, words: _Words, is_context: Array, sentences: Array, total: int, smoothing: float) -> Array:
    """A neighbour's lifts are looked up once for all the sentences that it is in."""
    term, bounds, headword, sentence, sentence_bounds = words
    support, neighbours = np.zeros(len(term)), np.zeros(len(headword))
    (others, keys), column, wanted = _neighbours(words, is_context), np.full(len(sentences), -1, np.int32), term.copy()
    first = 0
    while first < len(others):
        stop, count = first, 0
        while stop < len(others) and keys[stop] == keys[first]:
            here = sentence[others[stop]]
            for ours in term[bounds[sentence_bounds[here]] : bounds[sentence_bounds[here + 1]]]:
                if column[ours] < 0:
                    column[ours], wanted[count], count = count, ours, count + 1
            stop += 1
        theirs = term[bounds[others[first]] : bounds[others[first] + 1]]
        met, marginal = pair_counts(pairs, wanted[:count], theirs, True), min(sentences[theirs].sum() / total, 1.0)
        lift = np.zeros(count)
        for row in range(count):
            for shared in range(len(theirs)):
                lift[row] += met[row, shared]
            own = sentences[wanted[row]]
            lift[row] = np.log((min(lift[row], own) / marginal + smoothing) / (own + smoothing))
        for other in others[first:stop]:
            for word in range(sentence_bounds[sentence[other]], sentence_bounds[sentence[other] + 1]):
                if headword[word] != headword[other]:
                    neighbours[word] += 1
                    for candidate in range(bounds[word], bounds[word + 1]):
                        support[candidate] += lift[column[term[candidate]]]
        for ours in wanted[:count]:
            column[ours] = -1
        first = stop
    for word in range(len(headword)):
        for candidate in range(bounds[word], bounds[word + 1]):
            support[candidate] /= np.sqrt(max(neighbours[word], 1))
    return support
