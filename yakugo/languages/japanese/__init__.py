"""Japanese."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from types import MappingProxyType

from yakugo.languages.base import Language, Tokenized, data_rows
from yakugo.languages.japanese.conjugation import conjugate, predicate
from yakugo.languages.japanese.fitting import fit, rephrase
from yakugo.languages.japanese.morphemes import tokenize
from yakugo.languages.japanese.names import romanize_word
from yakugo.languages.japanese.numerals import JapaneseNumerals
from yakugo.languages.japanese.romaji import numeral_value, romanize
from yakugo.languages.normalization import normalize_term
from yakugo.languages.sentences import Role
from yakugo.languages.slots import Fitted, Slot
from yakugo.languages.tokens import CONTENT, Pos, TokenType, pos_set

_ROLES = {
    "補助記号-句点": Role.STOP,
    "補助記号-読点": Role.PAUSE,
    "補助記号-括弧開": Role.OPEN,
    "補助記号-括弧閉": Role.CLOSE,
}


class Japanese(Language):
    code = "ja"
    directions = MappingProxyType({("ja", "en"): "jmdict"})
    names = ("ja", "jp", "jpn", "japanese", "日本語", "和文", "和訳", "日", "япон")
    script = re.compile(r"[ぁ-ヿ㐀-鿿ｦ-ﾟ]")
    separator, plural_forms, bleu_tokenizer = "", 1, "ja-mecab"
    has_bunsetsu, is_romanized = True, True
    named_forms = MappingProxyType(
        {form: form for form in ("", "te", "past", "negative", "polite", "continuative", "attributive")}
    )
    frame_marks = re.compile(r"[。、 ]+$")
    term_starts = CONTENT | pos_set(Pos.PREFIX, Pos.NUM, Pos.PRON, Pos.DET)
    term_ends = CONTENT | pos_set(Pos.SUFFIX, Pos.NUM)

    @cached_property
    def numerals(self) -> JapaneseNumerals:
        return JapaneseNumerals(data_rows(__name__, "quantities.tsv"))

    def tokenize(self, text: str) -> Tokenized:
        return tokenize(text)

    def role(self, token: TokenType) -> Role:
        return Role.DEPENDENT if token.pos in (Pos.ADP, Pos.PART, Pos.AUX) else _ROLES.get(token.tag, Role.PLAIN)

    def transcribe(self, token: TokenType) -> str:
        if token.pos == Pos.NUM and (value := numeral_value(token.form)) is not None:
            return str(value)
        is_nominal = token.pos in (Pos.NOUN, Pos.PROPN, Pos.PREFIX, Pos.SUFFIX, Pos.SYM)
        return super().transcribe(token) or (is_nominal and romanize(token.reading or token.surface)) or ""

    def key(self, term: str) -> str:
        return normalize_term(term).replace(" ", "").lower()

    def join(self, words: Iterable[str]) -> str:
        """No spaces, except where Latin words or placeholders would run together."""
        pieces: list[str] = []
        for word in filter(None, words):
            if pieces and _is_latin_word(pieces[-1]) and _is_latin_word(word):
                pieces.append(" ")
            pieces.append(word)
        return "".join(pieces)

    def romanize(self, token: TokenType) -> str:
        return (token.pos == Pos.NUM and self.transcribe(token)) or romanize_word(token)

    def forms(self, term: str, pos: Pos) -> Iterable[str]:
        if pos not in (Pos.VERB, Pos.ADJ):
            return (term,)
        word = predicate(term, verb=pos == Pos.VERB)
        plain = (conjugate(word, ending) for ending in ("terminal", "attributive", "continuative", "te"))
        return [term, *plain, conjugate(word, past=True), conjugate(word, negative=True)]

    def fit(self, slot: Slot, term: str) -> Fitted | None:
        return fit(slot, term)

    def rephrase(self, slot: Slot, term: str, before: Sequence[TokenType], after: Sequence[TokenType]) -> Fitted | None:
        return rephrase(slot, term, before, after)


def _is_latin_word(word: str) -> bool:
    return word.isascii() and any(character.isalnum() for character in word)
