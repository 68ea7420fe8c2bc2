"""Negations in analysed text: the words that make one, and the words that it is about."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum
from itertools import accumulate
from typing import NamedTuple

from yakugo.languages.tokens import CONTENT, Pos, TokenType

NEGATOR = "¬"  # stands for any negator in the patterns
_REACH = 60  # tokens of a scope
_LIGHT_DEPTH = 3  # words that one Japanese predicate may span: 削除することができない


class Force(Enum):
    PLAIN = "plain"  # not, ない: a translation needs a negation too
    LEXICAL = "lexical"  # invalid, 未, fail: it usually has one
    IDIOM = "idiom"  # not only, ませんか, prevent: it often has one
    HINT = "hint"  # few, 難しい: it may have one
    NONE = "none"  # なければならない


class Negation(NamedTuple):
    """Places count the tokens that were searched."""

    force: Force
    words: range
    predicates: tuple[int, ...]
    scope: range


class Negations:
    def __init__(self, rows: Iterable[Sequence[str]], separator: str, head_final: bool) -> None:
        """Rows of a name and a pattern. The names are those of `Force`, `negator`, `light`, `boundary` and `joint`."""
        patterns: dict[str, list[str]] = {}
        for name, pattern in rows:
            patterns.setdefault(name, []).append(pattern)
        joined = {name: "|".join(own) for name, own in patterns.items()}
        self._negator, self._light, self._boundary, self._joint = (
            re.compile(joined.get(name, "(?!)")).fullmatch for name in ("negator", "light", "boundary", "joint")
        )
        forces = [Force.NONE, Force.IDIOM, Force.PLAIN, Force.LEXICAL, Force.HINT]
        any_ = "|".join(f"(?P<{force.value}>{joined.get(force.value, '(?!)')})" for force in forces)
        self._cue = re.compile(rf"(?<!\S)(?:{any_})(?!\S)" if separator else any_)
        self._separator, self._head_final = separator, head_final
        self.is_known = "negator" in joined

    def spell(self, token: TokenType) -> str:
        """The token as the patterns see it."""
        if token.pos == Pos.LITERAL:
            return "_"
        return NEGATOR if self._negator(f"{token.form}/{token.lexeme}/{token.tag}") else token.form

    def find(self, tokens: Sequence[TokenType], spelt: Sequence[str]) -> Iterator[Negation]:
        starts: list[int] = []
        for found in self._cue.finditer(self._separator.join(spelt)):
            starts = starts or list(accumulate((len(word) + len(self._separator) for word in spelt), initial=0))
            words = range(bisect_right(starts, found.start()) - 1, bisect_right(starts, found.end() - 1))
            force = Force(found.lastgroup)
            if force is Force.LEXICAL and tokens[words.start].pos == Pos.PREFIX and words.stop < len(tokens):
                yield Negation(force, words, (words.stop,), range(words.start, words.stop + 1))
            elif force is Force.LEXICAL and self._head_final:
                yield Negation(force, words, (), self._before(tokens, words)[1])
            elif force is not Force.NONE:
                yield Negation(force, words, *(self._before if self._head_final else self._after)(tokens, words))

    def _is_boundary(self, token: TokenType) -> bool:
        return bool(self._boundary(f"{token.form}/{token.tag}"))

    def _before(self, tokens: Sequence[TokenType], words: range) -> tuple[tuple[int, ...], range]:
        predicates, first = list[int](), words.start
        while first > max(words.start - _REACH, 0) and not (predicates and self._is_boundary(tokens[first - 1])):
            first -= 1
            is_open = len(predicates) < _LIGHT_DEPTH and all(self._light(tokens[at].lexeme) for at in predicates)
            predicates += [first] * bool(is_open and CONTENT[tokens[first].pos])
        return tuple(predicates), range(first, words.stop)

    def _after(self, tokens: Sequence[TokenType], words: range) -> tuple[tuple[int, ...], range]:
        """The next word that means something, and any verb that `or` joins to it."""
        predicates, stop = list[int](), words.stop
        while stop < min(words.stop + _REACH, len(tokens)) and not self._is_boundary(tokens[stop]):
            token = tokens[stop]
            is_open = all(self._light(tokens[at].lexeme) or tokens[at].pos == Pos.ADV for at in predicates)
            if CONTENT[token.pos] and (is_open or (token.pos == Pos.VERB and self._joint(tokens[stop - 1].form))):
                predicates.append(stop)
            stop += 1
        return tuple(predicates), range(words.start, stop)
