"""Analysed text: the one shape that every count, alignment and selection reads."""

from dataclasses import dataclass, fields
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa

from yakugo.kernels import Bools, Ints, as_numpy
from yakugo.kernels.ragged import owners, take_rows


class Pos(IntEnum):
    """Parts of speech common to all languages. A language's own tag is kept beside it."""

    NOUN = 0
    PROPN = 1
    VERB = 2
    ADJ = 3
    ADV = 4
    PRON = 5
    DET = 6
    ADP = 7
    AUX = 8
    CONJ = 9
    PART = 10
    NUM = 11
    PREFIX = 12
    SUFFIX = 13
    INTJ = 14
    PUNCT = 15
    SYM = 16
    LITERAL = 17  # a URL, placeholder or tag, which is never translated


def pos_set(*members: Pos) -> Bools:
    """A look-up table: `pos_set(Pos.NOUN)[tokens.pos]` marks the nouns."""
    return np.isin(np.arange(len(Pos)), members)


NOUNS = pos_set(Pos.NOUN, Pos.PROPN)
CONTENT = pos_set(Pos.NOUN, Pos.PROPN, Pos.VERB, Pos.ADJ, Pos.ADV)


class TokenType(NamedTuple):
    """One distinct analysis of one spelling."""

    surface: str  # as written, after Unicode normalisation
    form: str  # the surface without case: the unit of n-grams
    lemma: str  # the dictionary form, in the writer's spelling
    lexeme: str  # the dictionary form, in the standard spelling
    pos: int
    tag: str = ""  # the language's own part of speech
    inflection: str = ""
    reading: str = ""


_TYPE_SCHEMA = pa.schema([(name, pa.uint8() if name == "pos" else pa.string()) for name in TokenType._fields])


def type_table(types: list[TokenType]) -> pa.Table:
    return pa.table([list(column) for column in zip(*types, strict=True)] or [[]] * len(_TYPE_SCHEMA), _TYPE_SCHEMA)


@dataclass(frozen=True)
class Tokens:
    """Many segments of one language, in columns. A segment is a line, a paragraph or one side of a pair."""

    types: pa.Table  # rows of TokenType
    type: Ints  # for each token, its row in `types`
    start: Ints  # for each token, its span in code points of its segment as given
    end: Ints
    sentence_bounds: Ints  # ragged bounds over tokens; no sentence is empty or crosses a segment
    segment_bounds: Ints  # ragged bounds over tokens; a segment may be empty

    def __len__(self) -> int:
        return len(self.type)

    @property
    def segments(self) -> int:
        return len(self.segment_bounds) - 1

    @property
    def sentences(self) -> int:
        return len(self.sentence_bounds) - 1

    @cached_property
    def pos(self) -> Ints:
        return as_numpy(self.types["pos"])[self.type]

    @cached_property
    def sentence(self) -> Ints:
        """Each token's sentence."""
        return owners(self.sentence_bounds)

    @cached_property
    def segment(self) -> Ints:
        """Each token's segment."""
        return owners(self.segment_bounds)

    @cached_property
    def type_rows(self) -> list[TokenType]:
        """`types` as Python objects, for rules that look at one token at a time."""
        return list(map(TokenType._make, zip(*self.types.to_pydict().values(), strict=True)))

    def of_segment(self, segment: int) -> list[TokenType]:
        rows = self.type_rows
        return [rows[row] for row in self.type[self.segment_bounds[segment] : self.segment_bounds[segment + 1]]]

    def within(self, segment: int, start: int, end: int) -> tuple[int, int]:
        """The first token that a span of a segment touches, and the one after the last."""
        low, high = self.segment_bounds[segment : segment + 2]
        first = low + np.searchsorted(self.end[low:high], start, "right")
        return int(first), int(low + np.searchsorted(self.start[low:high], end))

    def sentence_texts(self, segments: list[str]) -> list[str]:
        """Each sentence as it was written in the segments that were analysed."""
        first, last = self.sentence_bounds[:-1], self.sentence_bounds[1:] - 1
        spans = zip(self.segment[first].tolist(), self.start[first].tolist(), self.end[last].tolist(), strict=True)
        return [segments[segment][start:end] for segment, start, end in spans]

    def take(self, segments: Ints) -> "Tokens":
        """Some of the segments, in the order given."""
        tokens, segment_bounds = take_rows(self.segment_bounds, segments)
        opens = np.zeros(len(self) + 1, bool)
        opens[self.sentence_bounds] = True
        sentence_bounds = np.append(np.flatnonzero(opens[tokens]), len(tokens))
        return Tokens(
            self.types, self.type[tokens], self.start[tokens], self.end[tokens], sentence_bounds, segment_bounds
        )

    def to_arrow(self) -> pa.Table:
        """One row, in which each field is a list."""
        columns = {field.name: pa.array(getattr(self, field.name)) for field in fields(self)[1:]}
        columns["types"] = pa.StructArray.from_arrays(
            [column.combine_chunks() for column in self.types.columns], fields=list(_TYPE_SCHEMA)
        )
        return pa.table({name: pa.ListArray.from_arrays([0, len(values)], values) for name, values in columns.items()})

    @classmethod
    def from_arrow(cls, table: pa.Table) -> Self:
        types = pa.Table.from_struct_array(table["types"][0].values)
        return cls(types, *(as_numpy(table[field.name][0].values) for field in fields(cls)[1:]))
