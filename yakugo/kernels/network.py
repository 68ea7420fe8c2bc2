"""A network with one hidden layer over sparse features, trained to tell a right label from likely wrong ones.

The hidden layer is the sum of its features' rows, cut off at 0, so no matrix is multiplied. Training is
noise-contrastive (Gutmann and Hyvärinen): a label's score becomes the log of how much likelier it is in this context
than among the rivals that were drawn, and needs no normalising. Unit 0 is always 1, and carries each label's bias.
"""

from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa

from yakugo.kernels import Array, as_numpy, vector_kernel
from yakugo.kernels.hashing import mix
from yakugo.kernels.lanes import prefetch

_UNIT = np.float32(1 / 64)  # of a stored weight
_BLOCK = 10_000  # rows that are converted at once
_NEGLIGIBLE = 0.01  # a smaller error causes no update


class Trainee(NamedTuple):
    inner: Array  # (features, units)
    outer: Array  # (labels, units)
    inner_squares: Array  # AdaGrad's sums, one for each row
    outer_squares: Array

    @classmethod
    def fresh(cls, features: int, labels: int, units: int, random: np.random.Generator) -> Self:
        """Feature 0 is the bias, which no example lists. It starts positive, so that no unit starts dead."""
        inner = np.zeros((features, units), np.float32)
        inner[0] = random.normal(0.3, 0.2, units)
        outer = random.standard_normal((labels, units), np.float32) * np.float32(1.5 / np.sqrt(units))
        return cls(inner, outer, np.ones(features, np.float32), np.full(labels, 10, np.float32))


def stored_rows(weights: Array) -> pa.ListArray:
    """A byte for each weight."""
    small = np.empty(weights.shape, np.int8)
    for start in range(0, len(weights), _BLOCK):
        small[start : start + _BLOCK] = np.rint(np.clip(weights[start : start + _BLOCK] / _UNIT, -127, 127))
    return pa.ListArray.from_arrays(np.arange(len(small) + 1, dtype=np.int32) * weights.shape[1], small.ravel())


def read_rows(column: pa.ChunkedArray) -> Array:
    return as_numpy(column.combine_chunks().flatten()).reshape(len(column), -1) * _UNIT


@vector_kernel
def descend(
    net: Trainee, bounds: Array, features: Array, labels: Array, rate: float, dropout: float, seed: int
) -> None:
    """One pass. `labels` has a row for each example: the right label, then the rivals."""
    inner, outer, inner_squares, outer_squares = net
    units, rivals = inner.shape[1], labels.shape[1] - 1
    hidden, gradient = np.zeros(units, np.float32), np.zeros(units, np.float32)
    used, boost = np.zeros(np.diff(bounds).max() if len(labels) else 0, np.int64), np.float32(1 / (1 - dropout))
    for example in range(len(labels)):
        ahead = min(example + 1, len(labels) - 1)
        for feature in features[bounds[ahead] : bounds[ahead + 1]]:
            prefetch(inner_squares, feature)
            for unit in range(0, min(units, 64), 16):
                prefetch(inner, np.int64(feature) * units + unit)
        for label in labels[ahead]:
            prefetch(outer, np.int64(label) * units)

        count = 0
        for unit in range(units):
            hidden[unit], gradient[unit] = inner[0, unit], 0
        for place in range(bounds[example], bounds[example + 1]):
            if mix(np.uint64((seed << 32) + place)) >> np.uint64(44) >= dropout * (1 << 20):
                used[count], count = features[place], count + 1
                row = inner[features[place]]
                for unit in range(units):
                    hidden[unit] += boost * row[unit]
        hidden[0], size = 1, np.float32(0)
        for unit in range(units):
            hidden[unit] = max(hidden[unit], np.float32(0))
            size += hidden[unit] * hidden[unit]

        for place in range(rivals + 1):
            label, times, earlier = labels[example, place], 0, False
            for other in range(rivals + 1):
                times += labels[example, other] == label
                earlier |= other < place and labels[example, other] == label
            if earlier:
                continue
            row, score = outer[label], np.float32(0)
            for unit in range(units):
                score += hidden[unit] * row[unit]
            chance = 1 / (1 + rivals * np.exp(-min(max(score, np.float32(-20)), np.float32(20))))
            error = np.float32(times * chance - (place == 0))
            if abs(error) >= _NEGLIGIBLE:
                outer_squares[label] += error * error * size
                step = np.float32(rate * error / np.sqrt(outer_squares[label]))
                for unit in range(units):
                    gradient[unit] += error * row[unit]
                    row[unit] -= step * hidden[unit]

        gradient[0], size = 0, np.float32(0)
        for unit in range(units):
            gradient[unit] *= hidden[unit] > 0
            size += gradient[unit] * gradient[unit]
        for place in range(-1, count):
            feature = used[place] if place >= 0 else 0
            inner_squares[feature] += size
            row, step = inner[feature], np.float32(rate / np.sqrt(inner_squares[feature]))
            for unit in range(units):
                row[unit] -= step * gradient[unit]
