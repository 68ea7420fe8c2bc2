"""`context`: soft context. Every neighbour is evidence, without first being decided itself.

A candidate c scores log(n(c) + prior). Each of the k other nouns w of the sentence then adds
log[P(any candidate of w | c) / P(any candidate of w)] / √k, the conditional smoothed towards the marginal.
"""

import numpy as np

from yakugo.kernels import Array, kernel
from yakugo.kernels.hashing import pair_counts
from yakugo.kernels.ragged import filter_bounds
from yakugo.languages.tokens import NOUNS
from yakugo.selection.batch import Batch
from yakugo.selection.scorer import Scorer, Scores
from yakugo.statistics.cooccurrence import Cooccurrences
from yakugo.statistics.vocabulary import UNKNOWN
from yakugo.tables.store import Tables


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
        sentences = vocabulary.term_sentences[term].astype(np.float64)
        is_context = NOUNS[batch.words.pos] & (np.diff(bounds) > 0)
        support = np.zeros(len(known))
        support[known] = _support(
            self._pairs.table,
            term,
            sentences,
            bounds,
            batch.words.headword,
            is_context,
            batch.sentence_bounds,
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
def _support(
    pairs: Array,
    term: Array,
    sentences: Array,
    bounds: Array,
    headword: Array,
    is_context: Array,
    sentence_bounds: Array,
    total: int,
    smoothing: float,
) -> Array:
    support = np.zeros(len(term))
    for sentence in range(len(sentence_bounds) - 1):
        low, high = sentence_bounds[sentence], sentence_bounds[sentence + 1]
        ours, neighbours = term[bounds[low] : bounds[high]], np.zeros(high - low)
        for other in range(low, high):
            if not is_context[other] or (headword[low:other] == headword[other]).any():
                continue
            marginal = min(sentences[bounds[other] : bounds[other + 1]].sum() / total, 1.0)
            met = pair_counts(pairs, ours, term[bounds[other] : bounds[other + 1]], True)
            for word in range(low, high):
                if headword[word] == headword[other]:
                    continue
                neighbours[word - low] += 1
                for candidate in range(bounds[word], bounds[word + 1]):
                    shared = 0.0
                    for theirs in range(met.shape[1]):
                        shared += met[candidate - bounds[low], theirs]
                    conditional = (min(shared, sentences[candidate]) + smoothing * marginal) / (
                        sentences[candidate] + smoothing
                    )
                    support[candidate] += np.log(conditional / marginal)
        for word in range(low, high):
            support[bounds[word] : bounds[word + 1]] /= np.sqrt(max(neighbours[word - low], 1))
    return support
