"""English."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cached_property
from types import MappingProxyType

from yakugo.languages.base import Language, Tokenized, data_rows
from yakugo.languages.english.counting import counted
from yakugo.languages.english.finishing import respelt, with_sides
from yakugo.languages.english.inflection import fit, head_noun, inflect
from yakugo.languages.english.lexicon import bases_of, is_word
from yakugo.languages.english.numerals import EnglishNumerals
from yakugo.languages.english.phrases import rephrase
from yakugo.languages.english.tagging import tokenize
from yakugo.languages.english.words import form_of, split_words
from yakugo.languages.finishing import Word, paired
from yakugo.languages.normalization import normalize_term
from yakugo.languages.sentences import Role
from yakugo.languages.slots import Fitted, Slot
from yakugo.languages.tokens import CONTENT, Pos, TokenType, pos_set

_ROLES = {
    **dict.fromkeys(".!?", Role.STOP),
    **dict.fromkeys(",;:", Role.PAUSE),
    **dict.fromkeys("([“", Role.OPEN),
    **dict.fromkeys(")]”", Role.CLOSE),
}
_INFLECTIONS = {Pos.NOUN: ("NNS",), Pos.VERB: ("VBD", "VBZ", "VBN", "VBG")}
_NUMBER = re.compile(r"[\d,.]*\d")
_NUMBER_WORDS = {word: digits for digits, words in data_rows(__name__, "numbers.tsv") for word in words.split()}
_ATTACHES_LEFT = re.compile(r"[-/.,;:!?%)\]”]+|'(?:s|re|ve|ll|d|m)?|n't")
_ATTACHES_RIGHT = frozenset("-/([“$")


class English(Language):
    code = "en"
    directions = MappingProxyType({("en", "ja"): "jmdict"})
    names = ("en", "eng", "english", "英語", "英文", "英訳", "英", "англи")
    script = re.compile(r"[A-Za-z]")
    separator = " "
    head_final, has_articles = False, True
    named_forms = MappingProxyType(
        {"": "", "plural": "NNS", "s": "VBZ", "past": "VBD", "participle": "VBN", "ing": "VBG"}
    )
    ordinal_endings = MappingProxyType({"one": "st", "two": "nd", "few": "rd", "other": "th"})
    frame_marks = re.compile(r"^(?:[Tt]he|[Aa]n?) |[ ,]+$|(?<=[a-z]{4})\.$| \.$")
    term_starts = CONTENT | pos_set(Pos.NUM, Pos.ADP)
    term_ends = CONTENT | pos_set(Pos.NUM, Pos.PART)

    @cached_property
    def numerals(self) -> EnglishNumerals:
        return EnglishNumerals(data_rows(__name__, "quantities.tsv"))

    def tokenize(self, text: str) -> Tokenized:
        return tokenize(text)

    def role(self, token: TokenType) -> Role:
        return Role.DEPENDENT if token.surface.islower() else _ROLES.get(token.form, Role.PLAIN)

    def transcribe(self, token: TokenType) -> str:
        if digits := _NUMBER.match(token.form):
            return digits[0].replace(",", "")
        if token.pos != Pos.AUX and token.form in _NUMBER_WORDS:
            return _NUMBER_WORDS[token.form]
        if token.pos in (Pos.PROPN, Pos.LITERAL) or (CONTENT[token.pos] and not is_word(token.form)):
            return unicodedata.normalize("NFD", token.form).encode("ascii", "ignore").decode()
        return ""

    def key(self, term: str) -> str:
        if term.isascii() and term.replace(" ", "").isalpha():
            return " ".join(term.lower().split())
        return " ".join(map(form_of, split_words(" " + normalize_term(term))))

    def join(self, words: Iterable[str]) -> str:
        pieces: list[str] = []
        for word in filter(None, words):
            if pieces and pieces[-1] not in _ATTACHES_RIGHT and not _ATTACHES_LEFT.fullmatch(word):
                pieces.append(" ")
            pieces.append(word)
        return "".join(pieces)

    def forms(self, term: str, pos: Pos) -> Iterable[str]:
        tags = _INFLECTIONS.get(pos, ()) if pos == Pos.VERB or term.islower() else ()
        return [term, *(inflect(term, tag) for tag in tags)]

    def base_forms(self, token: TokenType, any_reading: bool = False) -> Iterable[str]:
        return (token.lemma, *bases_of(token.form, any_reading))

    def fit(self, slot: Slot, term: str) -> Fitted | None:
        return fit(slot, term)

    def rephrase(self, slot: Slot, term: str, before: Sequence[TokenType], after: Sequence[TokenType]) -> Fitted | None:
        return rephrase(slot, term, before, after)

    def counted(self, text: str, end: int, is_one: bool) -> str:
        return counted(text, self.analyse([text]), end, is_one)

    def head_of(self, term: str) -> str:
        return head_noun(term).lower()

    def tidy(self, words: list[Word]) -> list[Word]:
        return respelt(paired(with_sides(words)))
