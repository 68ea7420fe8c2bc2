"""What may be a term: the noun compounds of analysed text, and how rare their words are in the general language."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from importlib.resources import files
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from yakugo.formats.frequencies import GENERAL_FREQUENCIES
from yakugo.kernels import Ints
from yakugo.languages import language
from yakugo.languages.base import Language, data_rows
from yakugo.languages.tokens import NOUNS, Pos, Tokens, TokenType

Run = tuple[int, int]  # a first token, and the one after the last
Partners = Mapping[int, Iterable[int]]  # for each linked token, those of the other side

# Each token gets a letter: noun, modifier, suffix, hyphen, `of`, a verb that makes a verb of the noun before it, a
# numeral that is written as one word with what follows it (二項演算子, 8代将軍), or none of them.
_COMPOUND = re.compile(r"d[nms]*|([nm](?:-?[nms])*(?<=[ns])(?!v))")
_JOINERS = ("of", "'s")
_TRIVIAL = re.compile(r"[-\s・]")
_UNLISTED = 1e-6  # the share of running text that a word has if the reference lacks it
_NEXT_WORD = 0.1  # the share of its rarest word's uses that a compound is taken to have, for each further word


@cache
def general_words(code: str) -> frozenset[str]:
    """Those that do the work of grammar, or belong to no field."""
    package, name = language(code).package, "general-words.txt"
    rows = data_rows(package, name) if (files(package) / "data" / name).is_file() else []
    return frozenset(word for (line,) in rows for word in line.split())


def rarity(sides: Iterable[tuple[str, Sequence[str]]]) -> float:
    """-log10 of a term's share of general text: the mean over its languages, each given with the term's words."""
    found = []
    for code, words in sides:
        if code in GENERAL_FREQUENCIES:
            shares = GENERAL_FREQUENCIES[code]()
            composed = min(shares.get(word, _UNLISTED) for word in words) * _NEXT_WORD ** (len(words) - 1)
            found.append(-math.log10(max(shares.get("".join(words), composed), _UNLISTED * _NEXT_WORD)))
    return sum(found) / len(found) if found else -math.log10(_UNLISTED)


def weirdness(count: int, size: int, sides: Iterable[tuple[str, Sequence[str]]]) -> float:
    """log10 of a term's share of a text over its share of general text (Ahmad, Gillam and Tostevin)."""
    return math.log10(count / max(size, count)) + rarity(sides)


def folded(term: str) -> str:
    """Capitals, spaces, hyphens and middle dots make no other term."""
    return _TRIVIAL.sub("", term.lower())


def partners_of(ours: Ints, theirs: Ints) -> Partners:
    partners = defaultdict[int, list[int]](list)
    for one, other in zip(ours.tolist(), theirs.tolist(), strict=True):
        partners[one].append(other)
    return partners


def _letter(token: TokenType, own: Language) -> str:
    if token.form == "-" or token.form in _JOINERS:
        return "-" if token.form == "-" else "o"
    if token.pos == Pos.AUX and token.tag.startswith("動詞"):
        return "v"
    if token.pos == Pos.NUM and not own.separator:
        return "d"
    is_adverbial = token.tag.endswith("副詞可能") and token.lemma in general_words(own.code)  # 場合, 実行中
    if not token.form.isalpha() or is_adverbial:
        return " "
    if NOUNS[token.pos] or token.pos == Pos.SUFFIX:
        return "n" if NOUNS[token.pos] else " " if token.inflection else "s"
    modifies = token.pos in (Pos.ADJ, Pos.PREFIX) and not token.inflection
    return "m" if modifies or token.tag == "VBN" else " "


class Rendering(NamedTuple):
    run: Run
    is_whole: bool  # and not a piece of a longer compound


class Compounds:
    """The longest runs of nouns, with their modifiers and affixes, in some text."""

    def __init__(self, tokens: Tokens, own: Language) -> None:
        self.tokens, self.language = tokens, own
        self._words = [tokens.type_rows[row] for row in tokens.type.tolist()]
        letters = np.array([ord(_letter(row, own)) for row in tokens.type_rows], np.uint8)[tokens.type]
        letters[1:][(letters[1:] == ord("-")) & (tokens.start[1:] > tokens.end[:-1])] = ord(" ")  # a dash or an option
        self._letters = letters.tobytes().decode()
        sentences = pairwise(tokens.sentence_bounds.tolist())
        self.runs = [it.span() for bounds in sentences for it in _COMPOUND.finditer(self._letters, *bounds) if it[1]]
        self._run_of = {token: run for run in self.runs for token in range(*run)}
        self._phrase_of = dict(self._phrases())

    def _phrases(self) -> Iterator[tuple[int, int]]:
        """Each token of a compound, with a number that is shared across the `of` in `bill of lading`."""
        number, end = 0, -1
        for first, stop in self.runs:
            number, end = number + (self._letters[end:first] != "o"), stop
            yield from ((token, number) for token in range(first, stop))

    def parts(self, run: Run, longest: int) -> Iterator[Run]:
        """The compounds that a compound holds, itself included, of up to so many tokens."""
        for first in range(*run):
            for stop in range(first + 1, min(first + longest, run[1]) + 1):
                edges = self._letters[max(first - 1, run[0])] + self._letters[min(stop, run[1] - 1)]
                if self._letters[first] in "nm" and self._letters[stop - 1] in "ns" and "-" not in edges:
                    yield first, stop

    def words(self, run: Run) -> list[str]:
        """Their forms, with the last as a lemma."""
        *inner, last = self._words[slice(*run)]
        return [*(word.form for word in inner if word.form != "-"), last.lemma]

    def key(self, run: Run) -> str:
        return folded("".join(self.words(run)))

    def spelt(self, run: Run) -> str:
        """As written, but for a capital that no name explains."""
        words = self._words[slice(*run)]
        is_own = self.language.script.match
        return self.language.join(
            it.form if it.pos != Pos.PROPN and it.surface.istitle() and is_own(it.form) else it.surface for it in words
        )

    def span(self, run: Run) -> tuple[int, int]:
        return int(self.tokens.start[run[0]]), int(self.tokens.end[run[1] - 1])

    def may_be_term(self, run: Run) -> bool:
        key = self.key(run)
        return len(key) > 1 and bool(self.language.script.search(key)) and key not in general_words(self.language.code)

    def rendering(self, run: Run, other: "Compounds", ours: Partners, theirs: Partners, grow: bool) -> Rendering | None:
        """The one compound of the translation that all the words of a run are linked into, and no other words are.

        To `grow` is to take in the rest of that compound, as far as its words have no links.
        """
        links = sorted(
            (other._phrase_of[partner], partner, token)
            for token in range(*run)
            for partner in ours.get(token, ())
            if partner in other._phrase_of
        )
        needed, found = {token for token in range(*run) if self._letters[token] in "nm"}, {}
        for _, group in groupby(links, lambda link: link[0]):
            _, partners, linked = zip(*group, strict=True)
            low, high = partners[0], partners[-1] + 1
            between = (at for at in range(low, high) if at not in partners and other._letters[at] in "nm")
            if not needed <= set(linked) or any(at in theirs or not grow for at in between):
                continue
            first, stop = other._run_of[low][0], other._run_of[high - 1][1]
            low = first if grow and not any(at in theirs for at in range(first, low)) else low
            high = stop if grow and not any(at in theirs for at in range(high, stop)) else high
            if other._letters[low] in "nm" and other._letters[high - 1] in "ns":
                found[other.key((low, high))] = Rendering((low, high), (low, high) == (first, stop))
        return found.popitem()[1] if len(found) == 1 else None
