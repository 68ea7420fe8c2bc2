"""Finding a user's terms in text, however they are inflected, capitalised or hyphenated."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

import numpy as np

from yakugo.languages.base import Language
from yakugo.languages.tokens import CONTENT, Pos, Tokens, TokenType, pos_set
from yakugo.models.lexicon.matching import Matches

_JOINERS = frozenset("-‐・")
_JOINER = re.compile(r"(?<=\S) ?[-‐・] ?(?=\S)")
_IGNORED = frozenset(("'", "'s", "the", "a", "an", "–", ",", "/", "&", "and"))  # inside an approved form
_ASIDE = re.compile(r"\s*[(（][^()（）]*[)）]")
_ESSENTIAL = CONTENT | pos_set(Pos.NUM, Pos.PREFIX, Pos.SUFFIX, Pos.LITERAL, Pos.SYM)


class Spotter:
    """For a source text. The parts of a term may be spaced, hyphenated or parted by formatting."""

    def __init__(self, keys: Iterable[tuple[str, int]], language: Language) -> None:
        """Keys made by `Language.key`, each with the number of its term."""
        self._language, self._terms = language, dict[str, list[int]]()
        for key, term in keys:
            for spelling in {_JOINER.sub(language.separator, key), _JOINER.sub("", key)}:
                self._terms.setdefault(spelling, []).append(term)
        self._sorted = sorted(self._terms)
        self._is_prefix = lru_cache(maxsize=1 << 16)(self._opens_a_key)

    def find_all(self, tokens: Tokens, across_tags: bool = True) -> Matches:
        """Every match within a sentence. Of those on the same tokens, the likeliest reading comes first."""
        found = list(dict.fromkeys(self._search(tokens, across_tags))) if self._terms else []
        return Matches(*np.array(found, np.int32).reshape(-1, 3).T.copy())

    def _spellings(self, token: TokenType) -> Iterable[str]:
        bases = (*self._language.base_forms(token), token.lexeme)
        return (*bases, token.form) if token.pos == Pos.VERB else (token.form, *bases)

    def _may_skip(self, token: TokenType) -> bool:
        return token.form in _JOINERS

    def _opens_a_key(self, text: str) -> bool:
        place = bisect_left(self._sorted, text)
        return place < len(self._sorted) and self._sorted[place].startswith(text)

    def _search(self, tokens: Tokens, across_tags: bool) -> Iterator[tuple[int, int, int]]:
        rows, separator, is_prefix = tokens.type_rows, self._language.separator, self._is_prefix
        spellings = [tuple(dict.fromkeys(self._spellings(row))) for row in rows]
        skipped = [self._may_skip(row) or (across_tags and _is_formatting(row)) for row in rows]
        opens = np.array([any(map(is_prefix, own)) for own in spellings], bool)
        firsts, types = np.flatnonzero(opens[tokens.type]), tokens.type.tolist()
        limits = tokens.sentence_bounds[tokens.sentence[firsts] + 1]
        touches = np.append(tokens.start[1:] == tokens.end[:-1], False).tolist()
        for first, limit in zip(firsts.tolist(), limits.tolist(), strict=True):
            stems, closed = [""], list[str]()  # the words so far: with a separator after them, and without
            for at in range(first, limit):
                is_gap = skipped[types[at]] and at > first
                texts = [stem + spelling for stem in stems for spelling in spellings[types[at]]]
                yield from ((first, at + 1, term) for text in texts for term in self._terms.get(text, ()))
                following = [text + separator for text in texts if is_prefix(text + separator)]
                if is_gap:  # e-mail, <b>work</b>space
                    following += stems + closed * touches[at]
                closed = list(filter(is_prefix, texts)) if separator and touches[at] else []
                stems = list(dict.fromkeys(following))
                if not stems and not closed:
                    break


class FormSpotter(Spotter):
    """For a translation, where any doubt counts in its favour: `benefit` is a use of `The Benefits (monthly)`."""

    def __init__(self, forms: Sequence[str], language: Language) -> None:
        self._language = language
        tokens = language.analyse([_ASIDE.sub("", form) or form for form in forms])
        keys = [{language.key(form), *self._cores(tokens.of_segment(term))} for term, form in enumerate(forms)]
        super().__init__(((key, term) for term, own in enumerate(keys) for key in own if key), language)

    def _cores(self, own: list[TokenType]) -> list[str]:
        """Without the function words that open it or a closing auxiliary (する), in each word's likely spellings."""
        places = [place for place, token in enumerate(own) if _ESSENTIAL[token.pos]]
        while places and own[-1].pos in (Pos.AUX, Pos.PUNCT):
            own = own[:-1]
        own = own[1:] if places and places[0] and own[0].form in (*_IGNORED, "to") else own
        words = [token for token in own if not self._may_skip(token)]
        bases = [min(self._spellings(token), key=len) if self._language.separator else token.form for token in words]
        join = self._language.separator.join
        return [join(token.form for token in words), join(bases), join([*bases[:-1], *(t.lemma for t in words[-1:])])]

    def _spellings(self, token: TokenType) -> Iterable[str]:
        """Not a variant spelling: サーバー is not the approved サーバ."""
        standard = (token.lexeme,) if token.pos == Pos.VERB else ()
        return (token.form, *self._language.base_forms(token, any_reading=True), *standard)

    def _may_skip(self, token: TokenType) -> bool:
        return token.form in _JOINERS or token.form in _IGNORED


def _is_formatting(token: TokenType) -> bool:
    """A tag that stands alone may be a word, such as a variable."""
    return token.pos == Pos.LITERAL and token.surface[0] == "<" and not token.surface.endswith("/>")
