"""Evidence for `auto` from all the sentences that hold a candidate, whichever word it translated there.

`triggers` weighs it against the words of the source sentence, and `company` against the likely translations of the
other words. A word's own classifier sees far fewer sentences than these do.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from yakugo.kernels import Array, as_numpy, kernel
from yakugo.kernels.hashing import float_table, pair_counts, tuple_keys
from yakugo.kernels.ragged import filter_bounds, row_sums
from yakugo.selection.batch import Batch
from yakugo.selection.guess import Guess
from yakugo.selection.scorer import Reviewer, Scores, below_best
from yakugo.statistics.bags import Bags, telling_lemmas
from yakugo.statistics.cooccurrence import Cooccurrences
from yakugo.statistics.vocabulary import START, Vocabulary
from yakugo.tables.store import Tables

_PRIOR = 2.0  # sentences, added to both the seen and the expected
_HOPELESS = 0.002  # a candidate that the guess finds less likely is not looked up
_TELLING = 1.0  # the least log lift that is worth showing


class _Counts(NamedTuple):
    table: Array  # (context, candidate) → sentences
    one_language: bool
    of_context: Array  # by id
    of_candidate: Array
    total: float


class Triggers(Reviewer):
    needs = ("triggers",)

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self._vocabulary, index = Vocabulary(tables, tables.config.source), tables.index("triggers", self._index)
        self._counts = _Counts(index["table"], False, index["source"], index["target"], float(index["source"][START]))

    def _index(self) -> dict[str, Array]:
        config = self.tables.config
        own = [np.zeros(len(Vocabulary(self.tables, lang)), np.int64) for lang in (config.source, config.target)]

        def batch(rows: pa.Table) -> tuple[Array, Array, float]:
            source, target, count = map(as_numpy, rows.columns)
            for counts, ours, theirs in zip(own, (source, target), (target, source), strict=True):
                counts[ours[theirs == START]] = count[theirs == START]
            return tuple_keys([source, target]), count, 0.0

        table = float_table(self.tables.rows("triggers"), map(batch, self.tables.scan("triggers")))
        return {"table": table, "source": own[0], "target": own[1]}

    def review(self, batch: Batch, guess: Guess) -> Scores:
        token, lemma = telling_lemmas(self._vocabulary, batch.source)
        bags = Bags.of(batch.source.sentence[token], lemma, batch.source.sentences)
        context = Guess(*bags, np.ones(len(bags.word)), np.full(len(batch.target), -1), guess.probability)
        return _scores(batch, self._counts, context, self._vocabulary, "is often in the translation of {}".format)


class Company(Reviewer):
    needs = ("cooccurrence",)

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self._vocabulary = vocabulary = Vocabulary(tables, tables.config.target)
        sentences = vocabulary.term_sentences
        self._counts = _Counts(Cooccurrences(tables).table, True, sentences, sentences, float(vocabulary.sentences))

    def review(self, batch: Batch, guess: Guess) -> Scores:
        return _scores(batch, self._counts, guess, self._vocabulary, "often stands with {}".format)


def _scores(batch: Batch, counts: _Counts, context: Guess, words: Vocabulary, say: Callable[[str], str]) -> Scores:
    has_hope = context.probability >= _HOPELESS
    is_open = row_sums(has_hope, batch.bounds) > 1
    asked = has_hope & is_open[batch.word] & (counts.of_candidate[batch.anchor] > 0)
    found, strongest = _associate(
        counts, context, batch.sentence_bounds, batch.bounds, batch.anchor, asked, filter_bounds(batch.bounds, asked)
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
def _associate(
    counts: _Counts, context: Guess, sentence_bounds: Array, bounds: Array, term: Array, asked: Array, before: Array
) -> tuple[Array, Array]:
    """For each candidate: its summed log lifts, its summed chances beside each word of the context, and its best lift.

    Also returns the word of that best lift. A word's own candidates are no context for it.
    """
    found, strongest = np.zeros((3, len(term))), np.zeros(len(term), np.int32)
    for sentence in range(len(sentence_bounds) - 1):
        first, stop = sentence_bounds[sentence], sentence_bounds[sentence + 1]
        low, high = context.bounds[sentence], context.bounds[sentence + 1]
        others, weights, rows = context.term[low:high], np.empty(high - low), slice(bounds[first], bounds[stop])
        met = pair_counts(counts.table, others, term[rows][asked[rows]], counts.one_language)
        theirs = counts.of_context[others] + 0.5
        for word in range(first, stop):
            for other in range(len(others)):
                weights[other] = context.chance[low + other]
            for candidate in range(bounds[word], bounds[word + 1]):
                if context.row[candidate] >= 0:
                    weights[context.row[candidate] - low] -= context.probability[candidate]
            column, total = before[word] - before[first], 1e-3
            for other in range(len(others)):
                weights[other] = min(weights[other], 1.0)
                total += weights[other]
            for candidate in range(bounds[word], bounds[word + 1]):
                if not asked[candidate]:
                    continue
                own = counts.of_candidate[term[candidate]]
                for other in range(len(others)):
                    seen = own if counts.one_language and others[other] == term[candidate] else met[other, column]
                    ratio = (seen + _PRIOR) / (own * theirs[other] / counts.total + _PRIOR)
                    lift = weights[other] * np.log(np.float32(ratio))
                    found[0, candidate] += lift
                    found[1, candidate] += weights[other] * seen / (theirs[other] + 5)
                    if lift > found[2, candidate]:
                        found[2, candidate], strongest[candidate] = lift, others[other]
                found[0, candidate] /= np.sqrt(max(total, 1.0))
                column += 1
    return found, strongest
