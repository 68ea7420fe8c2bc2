"""What is known about a pair of tokens before any counting: dictionary entries, equal numbers, and like names."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from yakugo.kernels import Bools, Floats, Ints, kernel
from yakugo.kernels.grouping import sort_order
from yakugo.kernels.hashing import utf8_buffers
from yakugo.kernels.ragged import owners, ranges
from yakugo.languages import language
from yakugo.languages.tokens import Tokens, TokenType
from yakugo.models.alignment.dictionary_pairs import find_pairs
from yakugo.store.tables import Tables

# Voicing changes inside compounds, and writers differ on long sounds, so names are compared without either.
_UNVOICED = str.maketrans("gzjdbpfm", "kssthhhn", "'-")
_SAME, _PART = 2.0, 0.7  # pseudo-counts, against 1 for a dictionary entry


class Hints(NamedTuple):
    """Sorted by source token. A pair of tokens may appear more than once."""

    source: Ints
    target: Ints
    weight: Floats


NO_HINTS = Hints(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0, np.float32))


def find_hints(tables: Tables, source: Tokens, target: Tokens, usable: Bools) -> Hints:
    """For the segments that are `usable`."""
    found = [alike(source, target, (tables.config.source, tables.config.target), usable)]
    if tables.has("dictionary"):
        ours, theirs = find_pairs(tables, source, target)
        token, bounds = ranges(ours.first, ours.stop)
        pair = owners(bounds)
        other, bounds = ranges(theirs.first[pair], theirs.stop[pair])
        cells = ((ours.stop - ours.first) * (theirs.stop - theirs.first))[pair]
        found.append(np.stack([token[owners(bounds)], other, 1 / cells[owners(bounds)]]))
    columns = np.concatenate(found, axis=1)
    columns = columns[:, sort_order(columns[:1].astype(np.int32))]
    return Hints(columns[0].astype(np.int32), columns[1].astype(np.int32), columns[2].astype(np.float32))


def alike(source: Tokens, target: Tokens, codes: Sequence[str], usable: Bools) -> Floats:
    """(3, hints): a source token, a target token that is the same number or sounds like it, and their likeness."""
    return _alike(_Sounds.of(source, codes[0]), _Sounds.of(target, codes[1]), np.flatnonzero(usable))


@lru_cache(maxsize=1 << 18)
def sound_of(lang: str, token: TokenType) -> str:
    latin = language(lang).transcribe(token)
    if not latin.isalpha():
        return latin
    plain = latin.replace("sh", "s").replace("ch", "t").replace("ts", "t").replace("ou", "o").translate(_UNVOICED)
    return re.sub(r"(.)\1+", r"\1", plain)


class _Sounds(NamedTuple):
    letters: Ints  # of every type
    bounds: Ints
    type: Ints  # of each token
    segment_bounds: Ints

    @classmethod
    def of(cls, tokens: Tokens, lang: str) -> Self:
        return cls(*utf8_buffers([sound_of(lang, row) for row in tokens.type_rows]), tokens.type, tokens.segment_bounds)


@kernel
def _likeness(short: Ints, long: Ints) -> float:
    """One word may be spelt as several tokens in the other language: Ginkakuji for 銀閣 and 寺."""
    if len(short) < len(long) and (len(short) < 2 or short[0] < ord("a")):
        return 0.0
    for offset in range(len(long) - len(short) + 1):
        at_end = offset == len(long) - len(short)
        if at_end or len(short) >= 4 or (offset == 0 and len(short) >= 3):
            place = 0
            while place < len(short) and short[place] == long[offset + place]:
                place += 1
            if place == len(short):
                return _SAME if len(short) == len(long) else _PART * min(len(short) - 1, 4) / 4
    return 0.0


@kernel
def _alike(source: _Sounds, target: _Sounds, segments: Ints) -> Floats:
    found = []
    for segment in segments:
        for theirs in range(target.segment_bounds[segment], target.segment_bounds[segment + 1]):
            b = target.letters[target.bounds[target.type[theirs]] : target.bounds[target.type[theirs] + 1]]
            for ours in range(source.segment_bounds[segment], source.segment_bounds[segment + 1] if len(b) else 0):
                a = source.letters[source.bounds[source.type[ours]] : source.bounds[source.type[ours] + 1]]
                weight = 0.0 if not len(a) else _likeness(a, b) if len(a) <= len(b) else _likeness(b, a)
                if weight:
                    found.append((float(ours), float(theirs), weight))
    return np.array(found).T.copy() if found else np.empty((3, 0))
