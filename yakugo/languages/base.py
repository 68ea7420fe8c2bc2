"""What a language must provide, and the part of analysis that all languages share."""

import re
import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, cached_property, lru_cache
from importlib.resources import files
from itertools import pairwise
from typing import ClassVar, NamedTuple

import numpy as np
import pyarrow as pa

from yakugo.kernels import Bools, Ints, as_numpy
from yakugo.languages.finishing import Word, paired
from yakugo.languages.literals import blank_out, find_literals, literal_type
from yakugo.languages.negation import Negations
from yakugo.languages.normalization import normalize
from yakugo.languages.quantities import Numerals
from yakugo.languages.sentences import Role, sentence_bounds
from yakugo.languages.slots import Fitted, Slot
from yakugo.languages.tokens import Pos, Tokens, TokenType, type_table
from yakugo.store.tables import Tables


class Tokenized(NamedTuple):
    """Tokens in order, with spans in the string that was tokenised."""

    types: list[TokenType]
    type: Ints
    start: Ints
    end: Ints


class Language(ABC):
    code: ClassVar[str]
    directions: ClassVar[Mapping[tuple[str, str], str | None]]  # (source, target), and the built-in dictionary for it
    names: ClassVar[tuple[str, ...]]  # what users call it in a header row, in lower case
    script: ClassVar[re.Pattern[str]]  # one letter
    separator: ClassVar[str]  # between the words of a key
    head_final: ClassVar[bool] = True  # whether a particle follows its noun, and a verb its object
    plural_forms: ClassVar[int] = 2  # that a catalogue's message has
    ordinal_endings: ClassVar[Mapping[str, str]] = {"other": ""}  # after figures, by CLDR's plural category
    has_articles: ClassVar[bool] = False  # and a number, in which the verb agrees
    has_bunsetsu: ClassVar[bool] = False  # the parser, rewriting rules and valency patterns can read it
    has_lattices: ClassVar[bool] = False  # its words keep several analyses, among which only transfer can choose
    is_romanized: ClassVar[bool] = False  # its names are written in Latin letters by their sound
    bleu_tokenizer: ClassVar[str] = "13a"  # as sacrebleu names it
    named_forms: ClassVar[Mapping[str, str]] = {"": ""}  # the inflections that a template can ask for, by name
    frame_marks: ClassVar[re.Pattern[str]] = re.compile(r"[ ,]+$")  # what a phrase loses when it goes into a sentence
    term_starts: ClassVar[Bools]  # the parts of speech that may open a multi-word dictionary match
    term_ends: ClassVar[Bools]  # and those that may close one
    consults: ClassVar[tuple[str, ...]] = ()  # the tables that `knowing` reads

    @property
    def package(self) -> str:
        """The one that holds its `data` folder."""
        return sys.modules[type(self).__module__].__package__ or type(self).__module__

    @cached_property
    def numerals(self) -> Numerals:
        """What reads and writes its quantities."""
        return Numerals()

    @cached_property
    def negations(self) -> Negations:
        """From `negation.tsv`, if it has that file."""
        is_known = (files(self.package) / "data" / "negation.tsv").is_file()
        return Negations(data_rows(self.package, "negation.tsv") if is_known else (), self.separator, self.head_final)

    def knowing(self, tables: Tables) -> "Language":
        """The language as a model knows it, for one whose analysis needs the headwords of the dictionaries."""
        return self

    @abstractmethod
    def tokenize(self, text: str) -> Tokenized:
        """Split normalised lines, whose only white space is the space and the newline."""

    @abstractmethod
    def role(self, token: TokenType) -> Role:
        """What the token means for sentence splitting."""

    @abstractmethod
    def key(self, term: str) -> str:
        """A term as it is looked up: the forms of its tokens, joined by `separator`."""

    @abstractmethod
    def join(self, words: Iterable[str]) -> str:
        """Words and punctuation as running text."""

    def transcribe(self, token: TokenType) -> str:
        """A number in digits, or a possible name in Latin letters, to compare across languages. Else empty."""
        return token.form.replace(",", "") if token.form.isascii() and token.pos != Pos.PUNCT else ""

    def romanize(self, token: TokenType) -> str:
        """How a language in Latin letters writes a name or a number that it has no word for."""
        return token.surface

    def forms(self, term: str, pos: Pos) -> Iterable[str]:
        """A term and its inflections, among which a language model chooses."""
        return (term,)

    def base_forms(self, token: TokenType, any_reading: bool = False) -> Iterable[str]:
        """What a token may be an inflection of: as it is tagged, or in any reading."""
        return (token.lemma,)

    def fit(self, slot: Slot, term: str) -> Fitted | None:
        """A term in the place of another. None if it cannot play that part, as a verb cannot stand for a noun."""
        return Fitted(slot.lead, term)

    def rephrase(self, slot: Slot, term: str, before: Sequence[TokenType], after: Sequence[TokenType]) -> Fitted | None:
        """Like `fit`, for a term that may be unlike the old phrase, and with the rest of the sentence."""
        return self.fit(slot, term)

    def counted(self, text: str, end: int, is_one: bool) -> str:
        """With the words that agree with a count, which ends at `end`, in the singular or the plural."""
        return text

    def head_of(self, term: str) -> str:
        """The noun that can stand for a whole term."""
        return term

    def tidy(self, words: list[Word]) -> list[Word]:
        """A decoder's words as they are to be spelt."""
        return paired(words)

    def write(self, words: list[Word]) -> str:
        words = self.tidy(words)
        spaces = [*(_space_between(self, left.form, right.form) for left, right in pairwise(words)), ""]
        return "".join(word.spelling + space for word, space in zip(words, spaces, strict=False))

    def starter_entries(self) -> Iterable[tuple[str, str, str, float]]:
        """Its starter lexicon, if it has one: headword, translation, word class and probability."""
        return ()

    def function_words(self, target: str) -> dict[str, str]:
        """Fixed glosses by lemma, for words that are not chosen. An empty gloss means no counterpart."""
        return _function_words(self.package, target)

    def analyse(self, segments: Sequence[str]) -> Tokens:
        normal = normalize(segments)
        types, type_, start, end = self._tokenize_around_literals(normal.text)
        new_line = np.diff(np.searchsorted(normal.newlines, start), prepend=-1) > 0
        spaced = start > np.append(0, end[:-1]) if self.separator else np.ones(len(start), bool)
        roles = np.array([self.role(token) for token in types], np.uint8)[type_]

        start, end = normal.start[start], normal.end[end - 1]
        segment_bounds = np.searchsorted(start, normal.bounds)
        origin = np.repeat(normal.bounds[:-1].astype(np.int32), np.diff(segment_bounds))
        sentences = sentence_bounds(roles, new_line, spaced)
        return Tokens(
            type_table(types), type_.astype(np.int32), start - origin, end - origin, sentences, segment_bounds
        )

    def _tokenize_around_literals(self, text: str) -> Tokenized:
        spans = find_literals(text)
        if not spans:
            return self.tokenize(text)
        words = self.tokenize(blank_out(text, spans))
        literals, literal = distinct([text[start:end] for start, end in spans])
        starts, ends = np.array(spans).T
        places = np.searchsorted(words.start, starts)
        return Tokenized(
            [*words.types, *map(literal_type, literals)],
            np.insert(words.type, places, literal + len(words.types)),
            np.insert(words.start, places, starts),
            np.insert(words.end, places, ends),
        )


@lru_cache(maxsize=1 << 16)
def _space_between(language: Language, left: str, right: str) -> str:
    return " " * (len(language.join([left, right])) - len(left) - len(right))


def distinct(strings: list[str] | pa.Array) -> tuple[list[str], Ints]:
    """The distinct strings, and the position of each given string among them."""
    encoded = (pa.array(strings, pa.string()) if isinstance(strings, list) else strings).dictionary_encode()
    return encoded.dictionary.to_pylist(), as_numpy(encoded.indices)


def data_rows(package: str, name: str) -> list[list[str]]:
    """The tab-separated rows of a language's data file, without comments and blank lines."""
    lines = (files(package) / "data" / name).read_text(encoding="utf-8").split("\n")
    return [line.split("\t") for line in lines if line.strip() and not line.startswith("# ")]


@cache
def _function_words(package: str, target: str) -> dict[str, str]:
    rows = data_rows(package, f"function-words.{target}.tsv")
    return {word: "".join(gloss) for words, *gloss in rows for word in words.split(" ")}
