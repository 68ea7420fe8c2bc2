"""Word links from an encoder, weighed with the model's own posteriors where there is a model of parallel text."""

from collections.abc import Iterator

import numpy as np
from scipy.special import expit

from yakugo.kernels import Array, Floats
from yakugo.languages.base import data_rows
from yakugo.languages.tokens import Tokens
from yakugo.models.alignment.links import Links, Span, WordAligner
from yakugo.models.alignment.settings import AlignmentSettings
from yakugo.models.encoder.features import LEAST_POSTERIOR, link_features
from yakugo.models.encoder.vectors import Encoder

THRESHOLD = 0.33  # of a link's probability; the error rate is least near half of the best F1


class EncoderAligner:
    """Stands in for a `WordAligner`. A pair with an empty side, or a side over `max_tokens`, gets no links."""

    def __init__(self, encoder: Encoder, aligner: WordAligner | None = None) -> None:
        self._encoder, self._aligner = encoder, aligner
        self.max_tokens = (aligner or AlignmentSettings()).max_tokens

    def features(self, source: Tokens, target: Tokens) -> Iterator[dict[str, Array]]:
        """For each pair in order. Empty for one that gets no links."""
        lengths = np.stack([np.diff(source.segment_bounds), np.diff(target.segment_bounds)])
        usable = (lengths.min(axis=0) > 0) & (lengths.max(axis=0) <= self.max_tokens)
        source, target = source.take(np.flatnonzero(usable)), target.take(np.flatnonzero(usable))
        found = self._features(source, target)
        return (next(found) if is_usable else {} for is_usable in usable)

    def _features(self, source: Tokens, target: Tokens) -> Iterator[dict[str, Array]]:
        cells = self._aligner.posteriors(source, target, LEAST_POSTERIOR) if self._aligner else None
        for pair, similarity in enumerate(self._encoder.similarities(source, target)):
            ours, theirs = (slice(*side.segment_bounds[pair : pair + 2]) for side in (source, target))
            posteriors = None
            if cells is not None:
                own = slice(*np.searchsorted(cells.source, np.array([ours.start, ours.stop], cells.source.dtype)))
                rows, columns = cells.source[own] - ours.start, cells.target[own] - theirs.start
                posteriors = np.zeros((2, *similarity.shape), np.float32)
                posteriors[:, rows, columns] = cells.forward[own], cells.backward[own]
            yield link_features(similarity, posteriors, source.pos[ours], target.pos[theirs])

    def probabilities(self, source: Tokens, target: Tokens) -> Iterator[Floats]:
        """For each pair in order, the probability of each link: (source tokens, target tokens)."""
        weights = {name: float(row[self._aligner is None]) for name, *row in data_rows(__package__, "links.tsv")}
        shapes = zip(np.diff(source.segment_bounds), np.diff(target.segment_bounds), strict=True)
        for shape, features in zip(shapes, self.features(source, target), strict=True):
            yield expit(sum(weights[name] * it for name, it in features.items())) if features else np.zeros(shape)

    def links(self, source: Tokens, target: Tokens) -> Links:
        """Tokens are numbered through the whole batch."""
        found = [np.zeros((0, 2), np.int64)]
        for pair, probabilities in enumerate(self.probabilities(source, target)):
            firsts = source.segment_bounds[pair], target.segment_bounds[pair]
            found.append(np.argwhere(probabilities > THRESHOLD) + firsts)
        return Links(*np.concatenate(found).T.astype(np.int32, order="C"))

    def align(self, source: Tokens, target: Tokens) -> list[list[tuple[Span, Span]]]:
        """For each pair, its links as spans of the two texts."""
        return self.links(source, target).spans(source, target)
