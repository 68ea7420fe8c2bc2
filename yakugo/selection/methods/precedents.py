"""Evidence for `auto` from the training pairs that are most like the sentence: do their translations have the word?

Likeness is the cosine of sets of words weighted by rarity. It is taken twice: between the sources, and between the
pair's translation and the guess at this one.
"""

from typing import Any, NamedTuple

import numpy as np

from yakugo.kernels import Array, as_numpy, kernel
from yakugo.kernels.grouping import sort_order
from yakugo.kernels.lanes import prefetch
from yakugo.kernels.ragged import bounds_of, owners
from yakugo.selection.batch import Batch
from yakugo.selection.guess import Guess
from yakugo.selection.scorer import Reviewer, Scores
from yakugo.statistics.bags import Bags
from yakugo.statistics.vocabulary import Vocabulary
from yakugo.tables.store import Tables

_BUDGET = 5000  # entries of the index that are read for a sentence, those of its rarest words first
_SHORTLIST = 100  # pairs that are compared with it in full
_ALIKE = 0.35  # the least likeness that is worth showing


class _Base(NamedTuple):
    """The words of both languages share one numbering, with the target's first."""

    bounds: Array  # of each pair's words
    word: Array
    lengths: Array  # (pairs, 2): of the source's vector and the target's
    scale: Array  # for each pair, one over the length of both together
    rarity: Array  # for each word, its squared weight
    pair_bounds: Array  # of each word's pairs
    pair: Array


class Precedents(Reviewer):
    needs = ("precedents",)

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self._source = Vocabulary(tables, tables.config.source)
        self._offset = len(Vocabulary(tables, tables.config.target))
        index = tables.index("precedents", self._index)
        self._base = _Base(*(index[name] for name in _Base._fields))

    def _index(self) -> dict[str, Any]:
        source, target = (column.combine_chunks() for column in self.tables.read("precedents").columns)
        pairs, rows = len(source), [owners(bounds_of(as_numpy(side.value_lengths()))) for side in (source, target)]
        words = as_numpy(source.flatten()) + np.int32(self._offset), as_numpy(target.flatten())
        row, word = np.concatenate(rows), np.concatenate(words)
        uses = np.bincount(word, minlength=self._offset + len(self._source))
        rarity = (np.log((pairs + 1) / (uses + 1)) ** 2).astype(np.float32)
        squares = np.stack([np.bincount(r, rarity[w], pairs) + 1 for r, w in zip(rows, words, strict=True)], axis=1)
        by_pair = sort_order(row[None])
        row, word = row[by_pair], word[by_pair]
        return _Base(
            bounds_of(np.bincount(row, minlength=pairs)),
            word,
            np.sqrt(squares).astype(np.float32),
            (squares.sum(axis=1) ** -0.5).astype(np.float32),
            rarity,
            bounds_of(uses),
            row[sort_order(word[None])],
        )._asdict()

    def review(self, batch: Batch, guess: Guess) -> Scores:
        bounds, lemma = batch.lemmas(self._source)
        bags = Bags(bounds, lemma + np.int32(self._offset))
        found, nearest = _compare(self._base, bags, guess, batch.bounds[batch.sentence_bounds], batch.anchor)
        source_votes, source_best, target_votes, target_best = found

        def evidence(row: int) -> str:
            if source_best[row] < _ALIKE:
                return ""
            sentence, base = batch.sentence[batch.word[row]], self._base
            shared = np.intersect1d(
                bags.word[bags.bounds[sentence] : bags.bounds[sentence + 1]],
                base.word[base.bounds[nearest[row]] : base.bounds[nearest[row] + 1]],
            )
            rarest = self._source.words.take(shared[np.argsort(-base.rarity[shared])[:4]] - self._offset)
            return f"used for a sentence that also has {', '.join(rarest.to_pylist())}"

        signals = {
            "nearest": 2 * source_best**2,
            "target_votes": np.log1p(target_votes / 0.02) / 2,
            "target_nearest": 2 * target_best**2,
        }
        return Scores(np.log1p(source_votes / 0.02), evidence, signals)


@kernel
def _shortlist(base: _Base, words: Array, weight: Array, sums: Array, touched: Array) -> Array:
    """The pairs that share most of the rarer words. `sums` is 0 before and after."""
    count, left = 0, _BUDGET
    for word in words[np.argsort(-base.rarity[words], kind="mergesort")]:
        low, high = base.pair_bounds[word], base.pair_bounds[word + 1]
        if high - low > left and count:
            break
        for pair in base.pair[low : min(high, low + left)]:
            touched[count] = pair
            count += sums[pair] == 0
            sums[pair] += weight[word]
        left -= min(high - low, left)
    scores, tally = np.empty(count, np.float32), np.zeros(65, np.int64)
    for entry in range(count):
        scores[entry], sums[touched[entry]] = sums[touched[entry]] * base.scale[touched[entry]], 0
    step = 64 / scores.max() if count else 0
    for score in scores:
        tally[int(score * step)] += 1
    cut, room = 64, _SHORTLIST
    while cut and tally[cut] < room:
        room, cut = room - tally[cut], cut - 1
    kept = 0
    for entry in range(count):
        level = int(scores[entry] * step)
        if level > cut or (level == cut and room > 0):
            touched[kept], kept, room = touched[entry], kept + 1, room - (level == cut)
            prefetch(base.bounds, touched[entry])
    for pair in touched[:kept]:
        prefetch(base.word, base.bounds[pair])
        prefetch(base.word, base.bounds[pair + 1] - 1)
        prefetch(base.lengths, 2 * pair)
    return touched[:kept]


@kernel
def _compare(base: _Base, bags: Bags, guess: Guess, bounds: Array, term: Array) -> tuple[Array, Array]:
    """For each candidate, over the pairs that have it: the votes and the best likeness, by source and by target.

    Also returns the pair that is best by source. `bounds` are those of each sentence's candidates.
    """
    found, nearest, following = np.zeros((4, len(term))), np.zeros(len(term), np.int32), np.full(len(term), -1)
    weight, candidates = np.zeros(len(base.rarity), np.float32), np.full(len(base.rarity), -1, np.int32)
    sums, touched = np.zeros(len(base.scale), np.float32), np.zeros(_BUDGET + 1, np.int32)
    for sentence in range(len(bounds) - 1):
        ours, low = bags.word[bags.bounds[sentence] : bags.bounds[sentence + 1]], guess.bounds[sentence]
        theirs, source_length, target_length = guess.term[low : guess.bounds[sentence + 1]], 1.0, 1.0
        for word in ours:
            weight[word], source_length = base.rarity[word] + 1e-3, source_length + base.rarity[word]
        for place, word in enumerate(theirs):
            chance = min(guess.chance[low + place], 1.0)
            weight[word] = chance * base.rarity[word] + 1e-3
            target_length += chance * weight[word]
        for candidate in range(bounds[sentence], bounds[sentence + 1]):
            following[candidate], candidates[term[candidate]] = candidates[term[candidate]], candidate

        query = np.concatenate((ours, theirs[guess.chance[low : low + len(theirs)] > 0.3]))
        for pair in _shortlist(base, query, weight, sums, touched):
            words, by_source, by_target = base.word[base.bounds[pair] : base.bounds[pair + 1]], 0.0, 0.0
            for word in words:
                if len(ours) and word >= ours[0]:
                    by_source += weight[word]
                else:
                    by_target += weight[word]
            by_source /= np.sqrt(source_length) * base.lengths[pair, 0]
            for word in words:
                candidate = candidates[word]
                while candidate >= 0:
                    own = 0.0  # a candidate must not find itself
                    if guess.row[candidate] >= 0:
                        others = guess.chance[guess.row[candidate]] - guess.probability[candidate]
                        own = weight[word] - min(others, 1.0) * base.rarity[word]
                    likeness = max(by_target - own, 0.0) / (np.sqrt(target_length) * base.lengths[pair, 1])
                    if by_source > found[1, candidate]:
                        found[1, candidate], nearest[candidate] = by_source, pair
                    found[0, candidate] += by_source**4
                    found[2, candidate] += likeness**4
                    found[3, candidate] = max(found[3, candidate], likeness)
                    candidate = following[candidate]
        weight[ours], weight[theirs] = 0, 0
        candidates[term[bounds[sentence] : bounds[sentence + 1]]] = -1
    return found, nearest
