"""Words in context as vectors, and how alike those of two segments are."""

import tempfile
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from yakugo.corpus.packing import pack
from yakugo.kernels import Floats
from yakugo.kernels.ragged import bounds_of
from yakugo.languages.tokens import Tokens
from yakugo.models.encoder.checkpoint import Checkpoint
from yakugo.models.encoder.conversion import convert
from yakugo.models.encoder.pieces import Splitter
from yakugo.store.cache import cached

_BATCH_PIECES = 512
_HELD_TOKENS = 20_000  # whose vectors are in memory at once
_CENTRE_PRIOR = 2  # pieces of zero in a segment's mean, so that centring leaves something of a lone word

Segment = list[list[int]]  # the pieces of each token


@lru_cache(maxsize=1)
def _load(checkpoint: Checkpoint, layer: int) -> tuple[Splitter, Any]:
    import ctranslate2

    splitter = Splitter(checkpoint)
    stored = cached(f"encoder-{checkpoint.fingerprint}", f"layers-{layer}", lambda: convert(checkpoint, layer))
    with tempfile.TemporaryDirectory() as folder:  # given bytes, CTranslate2 would hold two more copies of them
        for name, data in stored.items():
            Path(folder, name).write_bytes(data.data)
        return splitter, ctranslate2.Encoder(folder, compute_type="int8", intra_threads=1)


class Encoder:
    """Making one checks the name and downloads the files. The network loads on first use, once in each process.

    It can be pickled. Do not use it in a process that forks afterwards: the network's thread would not follow.
    """

    def __init__(self, name: str) -> None:
        """`name` is a folder, or a model on the Hugging Face Hub."""
        self._checkpoint = Checkpoint.find(name)
        # The top third serves the task that a model was trained on, and aligns worse (SimAlign uses layer 8 of 12).
        self.layer = round(self._checkpoint.architecture.num_hidden_layers * 2 / 3)

    def similarities(self, source: Tokens, target: Tokens) -> Iterator[Floats]:
        """For each pair in order, the cosines of its words: (source tokens, target tokens)."""
        splitter, _ = _load(self._checkpoint, self.layer)
        pairs = zip(_segments(splitter, source), _segments(splitter, target), strict=True)
        for batch in pack(pairs, lambda pair: 1 + sum(map(len, pair)), _HELD_TOKENS):
            vectors = self._vectors([segment for pair in batch for segment in pair])
            yield from (ours @ theirs.T for ours, theirs in zip(vectors[::2], vectors[1::2], strict=True))

    def _vectors(self, segments: list[Segment]) -> list[Floats]:
        """For each, (tokens, width). A segment too long for the network is read in equal windows."""
        architecture = self._checkpoint.architecture
        longest = architecture.positions - 2  # less the opening and closing pieces
        windows, counts = [], []
        for segment in segments:
            pieces = np.array([piece for word in segment for piece in word])
            counts.append(-(-len(pieces) // longest))
            windows += [window.tolist() for window in np.array_split(pieces, counts[-1])] if segment else []
        states = self._states(windows)
        return [
            _pool(np.concatenate(states[low:high]), segment) if segment else np.zeros((0, architecture.hidden_size))
            for segment, (low, high) in zip(segments, pairwise(bounds_of(counts)), strict=True)
        ]

    def _states(self, windows: list[list[int]]) -> list[Floats]:
        """For each, (pieces, width). A batch is of one length: padding would make a result depend on its batch."""
        splitter, network = _load(self._checkpoint, self.layer)
        states: dict[int, Floats] = {}
        for length, group in groupby(sorted(enumerate(windows), key=lambda it: len(it[1])), lambda it: len(it[1])):
            numbers, step = [number for number, _ in group], max(_BATCH_PIECES // length, 1)
            for batch in (numbers[first : first + step] for first in range(0, len(numbers), step)):
                output = network.forward_batch([[splitter.opening, *windows[n], splitter.closing] for n in batch])
                states.update(zip(batch, np.array(output.last_hidden_state)[:, 1:-1], strict=True))
        return [states[number] for number in range(len(windows))]


def _segments(splitter: Splitter, tokens: Tokens) -> Iterator[Segment]:
    pieces = splitter.split(tokens.types["surface"].to_pylist())
    return ([pieces[row] for row in tokens.type[low:high]] for low, high in pairwise(tokens.segment_bounds))


def _pool(states: Floats, segment: Segment) -> Floats:
    """A unit vector for each word. Centring takes out what the whole segment shares, its language above all."""
    centred = states - states.sum(axis=0) / (len(states) + _CENTRE_PRIOR)
    words = np.add.reduceat(centred, bounds_of([len(word) for word in segment])[:-1])
    vectors: Floats = words / np.maximum(np.linalg.norm(words, axis=1, keepdims=True), 1e-9)
    return vectors
