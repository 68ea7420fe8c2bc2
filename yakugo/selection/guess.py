"""A first guess at the words of each sentence's translation."""

from typing import NamedTuple, Self

import numpy as np

from yakugo.kernels import Array
from yakugo.selection.batch import Batch
from yakugo.statistics.vocabulary import UNKNOWN

_LIKELY = 0.05


class Guess(NamedTuple):
    bounds: Array  # of each sentence's terms
    term: Array  # distinct within a sentence
    chance: Array  # the sum of the probabilities of the candidates that have it
    row: Array  # for each candidate, the place of its term, or -1 if it is too unlikely to count
    probability: Array  # for each candidate

    @classmethod
    def of(cls, batch: Batch, probability: Array) -> Self:
        likely = np.flatnonzero((probability >= _LIKELY) & (batch.anchor != UNKNOWN))
        sentence, row = batch.sentence[batch.word[likely]].astype(np.int64), np.full(len(probability), -1)
        codes, row[likely] = np.unique(sentence << 32 | batch.anchor[likely], return_inverse=True)
        bounds = np.searchsorted(codes >> 32, np.arange(batch.source.sentences + 1))
        chance = np.bincount(row[likely], probability[likely], len(codes)).astype(np.float64)
        return cls(bounds, (codes & 0xFFFFFFFF).astype(np.int32), chance, row, probability)
