"""Evidence for `auto` from all the sentences that hold a candidate, whichever word it translated there.

`triggers` weighs it against the words of the source sentence, and `company` against the likely translations of the
other words. A word's own classifier sees far fewer sentences than these do.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from yakugo.kernels import Array, as_numpy, kernel
from yakugo.kernels.ragged import filter_bounds, row_sums
from yakugo.kernels.sparse import Lists, Sparse, sparse_arrays
from yakugo.selection.batch import Batch
from yakugo.selection.guess import Guess
from yakugo.selection.scorer import Reviewer, Scores, below_best
from yakugo.statistics.cooccurrence import Cooccurrences
from yakugo.statistics.vocabulary import START, Vocabulary
from yakugo.tables.store import Tables

_PRIOR = np.float32(2)  # sentences, added to both the seen and the expected
_HOPELESS = 0.002  # a candidate that the guess finds less likely is not looked up
_TELLING = 1.0  # the least log lift that is worth showing


class _Counts(NamedTuple):
    pairs: Sparse  # sentences, by context and candidate
    one_language: bool
    of_context: Array  # by id
    of_candidate: Array
    total: float


class Triggers(Reviewer):
    needs = ("triggers",)

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self._vocabulary, index = Vocabulary(tables, tables.config.source), tables.index("triggers", self._index)
        source, target = index["source"], index["target"]
        pairs = Sparse(index["bounds"], index["column"], index["values"][0], len(target))
        self._counts = _Counts(pairs, False, source, target, float(source[START]))

    def _index(self) -> dict[str, Array]:
        config = self.tables.config
        own = [np.zeros(len(Vocabulary(self.tables, lang)), np.int64) for lang in (config.source, config.target)]

        def batches() -> Iterator[tuple[Array, Array, Array]]:
            for rows in self.tables.scan("triggers"):
                source, target, count = map(as_numpy, rows.columns)
                for counts, ours, theirs in zip(own, (source, target), (target, source), strict=True):
                    counts[ours[theirs == START]] = count[theirs == START]
                yield source, target, count[None]

        return sparse_arrays(len(own[0]), batches) | {"source": own[0], "target": own[1]}

    def review(self, batch: Batch, guess: Guess) -> Scores:
        bags = batch.lemmas(self._vocabulary)
        context = Guess(*bags, np.ones(len(bags.word)), np.full(len(batch.target), -1), guess.probability)
        return _scores(batch, self._counts, context, self._vocabulary, "is often in the translation of {}".format)


class Company(Reviewer):
    needs = ("cooccurrence",)

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self._vocabulary = vocabulary = Vocabulary(tables, tables.config.target)
        sentences = vocabulary.term_sentences
        self._counts = _Counts(Cooccurrences(tables).plain, True, sentences, sentences, float(vocabulary.sentences))

    def review(self, batch: Batch, guess: Guess) -> Scores:
        return _scores(batch, self._counts, guess, self._vocabulary, "often stands with {}".format)


def _scores(batch: Batch, counts: _Counts, context: Guess, words: Vocabulary, say: Callable[[str], str]) -> Scores:
    has_hope = context.probability >= _HOPELESS
    is_open = row_sums(has_hope, batch.bounds) > 1
    asked = has_hope & is_open[batch.word] & (counts.of_candidate[batch.anchor] > 0)
    before = filter_bounds(batch.bounds, asked)
    candidates = Lists(before[batch.sentence_bounds], batch.anchor[asked])
    met, starts = counts.pairs.blocks(Lists(context.bounds, context.term), candidates)
    lifts = _lifts(counts, context, candidates, met)
    np.log(lifts, out=lifts)
    found, strongest = np.zeros((3, len(asked))), np.zeros(len(asked), np.int32)
    found[:, asked], strongest[asked] = _add_up(
        context, batch.sentence_bounds, batch.bounds, before, starts, met, lifts
    )
    mean, expected, best = found

    def evidence(row: int) -> str:
        return say(words.words[int(strongest[row])].as_py()) if best[row] >= _TELLING else ""

    signals = {
        "expected": below_best(np.log(expected + 0.01), batch) / 2,
        "strongest": best / 3,
        "sentences": np.log1p(counts.of_candidate[batch.anchor]) / 5 - 1,
    }
    return Scores(mean, evidence, signals)


@kernel
def _lifts(counts: _Counts, context: Guess, candidates: Lists, met: Array) -> Array:
    """For each cell of `met`, the sentences seen over those expected. The cell becomes the candidate's chance."""
    lifts, own, start = np.empty(len(met), np.float32), counts.of_candidate[candidates.ids].astype(np.float32), 0
    for sentence in range(len(context.bounds) - 1):
        low, high = candidates.bounds[sentence], candidates.bounds[sentence + 1]
        terms, sizes = candidates.ids[low:high], own[low:high]
        for other in context.term[context.bounds[sentence] : context.bounds[sentence + 1]]:
            theirs, itself = counts.of_context[other] + 0.5, other if counts.one_language else -1
            share, scale = np.float32(theirs / counts.total), np.float32(1 / (theirs + 5))
            cells, ratios = met[start : start + len(terms)], lifts[start : start + len(terms)]
            for column in range(len(terms)):
                seen = sizes[column] if terms[column] == itself else cells[column]
                ratios[column], cells[column] = (seen + _PRIOR) / (sizes[column] * share + _PRIOR), seen * scale
            start += len(terms)
    return lifts


@kernel
def _add_up(
    context: Guess, sentence_bounds: Array, bounds: Array, before: Array, starts: Array, chances: Array, lifts: Array
) -> tuple[Array, Array]:
    """For each candidate asked: its summed log lifts, its summed chances, its best lift, and the word of that.

    `before` counts those asked before each word. A word's own candidates are no context for it.
    """
    found, strongest = np.zeros((3, before[-1])), np.zeros(before[-1], np.int32)
    for sentence in range(len(sentence_bounds) - 1):
        first, stop = sentence_bounds[sentence], sentence_bounds[sentence + 1]
        low, high = context.bounds[sentence], context.bounds[sentence + 1]
        weights, width = np.empty(high - low), before[stop] - before[first]
        for word in range(first, stop):
            if before[word] == before[word + 1]:
                continue
            for other in range(high - low):
                weights[other] = context.chance[low + other]
            for candidate in range(bounds[word], bounds[word + 1]):
                if context.row[candidate] >= 0:
                    weights[context.row[candidate] - low] -= context.probability[candidate]
            total = 1e-3
            for other in range(high - low):
                weights[other] = min(weights[other], 1.0)
                total += weights[other]
            for candidate in range(before[word], before[word + 1]):
                cell, summed, chance, best, partner = starts[sentence] + candidate - before[first], 0.0, 0.0, 0.0, 0
                for other in range(high - low):
                    lift = weights[other] * lifts[np.uint64(cell + other * width)]
                    summed, chance = summed + lift, chance + weights[other] * chances[np.uint64(cell + other * width)]
                    best, partner = max(lift, best), other if lift > best else partner
                found[0, candidate], found[1, candidate] = summed / np.sqrt(max(total, 1.0)), chance
                found[2, candidate], strongest[candidate] = best, context.term[low + partner] if best else 0
    return found, strongest
