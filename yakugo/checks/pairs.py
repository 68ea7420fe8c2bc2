"""A batch of pairs as the checks see it. What several of them need is worked out once, when first asked for."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar, cast

import numpy as np

from yakugo.kernels import Bools
from yakugo.languages.base import Language
from yakugo.languages.directives import Dialect
from yakugo.languages.literals import blank_out, find_literals
from yakugo.languages.negation import Negation
from yakugo.languages.quantities import Quantity
from yakugo.languages.tokens import Tokens
from yakugo.languages.verbatim import Verbatim, find_verbatim
from yakugo.models.alignment.gloss_links import GlossLinker, GlossLinks
from yakugo.models.lexicon.glossary import Glossary
from yakugo.store.tables import Tables

Span = tuple[int, int]  # code points of the text as given
_Value = TypeVar("_Value")


@dataclass(frozen=True)
class Side:
    language: Language
    texts: Sequence[str]

    @cached_property
    def tokens(self) -> Tokens:
        return self.language.analyse(self.texts)

    @cached_property
    def literals(self) -> list[list[Span]]:
        return list(map(find_literals, self.texts))

    @cached_property
    def verbatim(self) -> list[list[Verbatim]]:
        return list(map(find_verbatim, self.texts))

    @cached_property
    def quantities(self) -> list[list[Quantity]]:
        return list(map(self.language.numerals.read, self.texts))

    @cached_property
    def negations(self) -> list[list[Negation]]:
        finder, rows, types = self.language.negations, self.tokens.type_rows, self.tokens.type.tolist()
        spelt = list(map(finder.spell, rows))
        owned = (types[low:high] for low, high in pairwise(self.tokens.segment_bounds.tolist()))
        found = [list(finder.find([rows[it] for it in own], [spelt[it] for it in own])) for own in owned]
        return [[it for it in own if not self._is_copied(row, it.words)] for row, own in enumerate(found)]

    def _is_copied(self, row: int, words: range) -> bool:
        start, end = self.span(row, words.start, words.stop)
        return any(it.start <= start and end <= it.end for it in self.verbatim[row])

    def prose(self, row: int) -> str:
        """The text with NUL for whatever is copied and not translated."""
        spans = [*self.literals[row], *((it.start, it.end) for it in self.verbatim[row])]
        return blank_out(self.texts[row], sorted(spans), "\0")

    def span(self, row: int, first: int, stop: int) -> Span:
        """Of some of a text's tokens, counted from its first."""
        low = self.tokens.segment_bounds[row]
        return int(self.tokens.start[low + first]), int(self.tokens.end[low + stop - 1])


@dataclass(frozen=True)
class Pairs:
    source: Side
    target: Side
    dialects: Sequence[Dialect]
    tables: Tables | None
    glossary: Glossary
    linker: GlossLinker
    offsets: Mapping[str, float]  # by check, for a team whose translations are unusually long or short
    _shared: dict[str, Any] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.source.texts)

    def once(self, name: str, compute: Callable[[], _Value]) -> _Value:
        """For work that several checks need."""
        if name not in self._shared:
            self._shared[name] = compute()
        return cast(_Value, self._shared[name])

    @cached_property
    def is_translated(self) -> Bools:
        """Whether each translation has a letter of the target language, and is no mere copy."""
        texts, script = zip(self.source.texts, self.target.texts, strict=True), self.target.language.script
        return np.array([source != target and bool(script.search(target)) for source, target in texts], bool)

    @cached_property
    def links(self) -> GlossLinks:
        return self.linker.links(self.source.tokens, self.target.tokens)

    def partners(self, row: int) -> tuple[dict[int, set[int]], dict[int, set[int]]]:
        """For each linked token of a pair's source, and of its translation, those of the other side."""
        lows = [side.tokens.segment_bounds[row : row + 2] for side in (self.source, self.target)]
        own = slice(*np.searchsorted(self.links.source, lows[0]))
        ours, theirs = defaultdict[int, set[int]](set), defaultdict[int, set[int]](set)
        for one, other in zip(
            *((it[own] - low[0]).tolist() for it, low in zip(self.links, lows, strict=True)), strict=True
        ):
            ours[one].add(other)
            theirs[other].add(one)
        return ours, theirs
