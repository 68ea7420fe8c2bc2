"""The content words of a Japanese sentence, in English."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from yakugo.engines.labels.table import usual_verb
from yakugo.engines.transfer.ja_en.numbers import read_number
from yakugo.engines.transfer.ja_en.verbs import can_act, derived
from yakugo.engines.transfer.pieces import Piece, say
from yakugo.engines.transfer.rules import Traits, listed, rules
from yakugo.engines.transfer.source import Dictionary, Token, Word
from yakugo.languages.english.inflection import inflect
from yakugo.languages.japanese.conjugation import predicate
from yakugo.languages.japanese.names import latin_spelling, romanize_word
from yakugo.languages.quantities import Spelling
from yakugo.languages.tokens import CONTENT, Pos, TokenType
from yakugo.selection.decision import Selection

_KINDS = {Pos.VERB: "verb", Pos.ADJ: "adjective", Pos.ADV: "adverb", Pos.DET: "adjective"} | dict.fromkeys(
    (Pos.CONJ, Pos.INTJ), "opener"
)
_KATAKANA = re.compile("[ァ-ヶー]+")
_SURNAME = re.compile("[㐀-鿿々]{1,3}(?<![屋者員師士手長婦生主客達])")
_HONORIFICS = ("さん", "氏", "様", "君", "ちゃん", "殿")
NEGATIVE = ("ない", "無い", "ず")
_DENIALS = re.compile(r"not|no|never|hardly|scarcely|not at all")
_NEGATIVE_PREFIXES = ("未", "不", "非", "無")
_ADJECTIVE = re.compile("(?:un|in|im|non)[a-z-]+(?:ed|ble)")
_LIGHT = ("為る", "致す", "出来る")
_ABLE = re.compile(r"\b(?:can|be|possible)\b|able\b")
PAUSES = frozenset("、,。.?!:;…")


class Term(NamedTuple):
    text: str
    source: range
    kind: str  # noun, name, number, pronoun, verb, adjective, adverb, determiner or opener
    fixed: bool = False  # copied or from the glossary

    @property
    def piece(self) -> Piece:
        return say(self.text, self.source, self.fixed)


class TermReader:
    def __init__(self, selection: Selection, dictionary: Dictionary, is_label: bool) -> None:
        self._selection, self._dictionary, self._is_label = selection, dictionary, is_label
        self._rules = rules("japanese-grammar.tsv")

    def read(self, tokens: list[Token], at: int) -> tuple[int, Term, Traits]:
        """The content word that starts here: where it stops, its English, and what else is known of it."""
        first = tokens[at]

        def term(stop: int, text: str, kind: str, fixed: bool = False) -> Term:
            return Term(text, range(first.at, tokens[stop - 1].stop), kind, fixed)

        stop, number = _copied_run(tokens, at), read_number(tokens, at)
        if stop > (number.stop if number else at):
            text = "".join(" " * (t.spaced and t is not first) + _as_copied(t) for t in tokens[at:stop])
            return stop, term(stop, text, "name", True), {"untitled": ""} if first.is_placeholder else {}
        found = self._rules.match("start", tokens, at)
        if found and found[0] >= (number.stop if number else 0):
            self._rules.take("start", tokens, at)
            stop, traits = found
            return stop, term(stop, traits["en"], traits["is"]), traits
        if name := _foreign_name(tokens, at):
            return name[0], term(*name, "name"), {"person": ""}
        if number:
            return number.stop, term(number.stop, number.text, "number"), number.traits
        if negated := self._negated(tokens, at):
            return negated[0], term(*negated, "adjective"), {"attributive": ""}
        if _is_surname(tokens, at):
            return at + 1, term(at + 1, romanize_word(first.row._replace(pos=Pos.PROPN)), "name"), {"person": ""}

        word, stop = first.word, at + (first.word.size if first.word else 1)
        row = tokens[stop - 1].row
        kind = "adjective" if row.tag.startswith("接尾辞-形") else _KINDS.get(Pos(row.pos), "noun")
        kind = "verb" if first.binding and row.tag.startswith("動詞") else kind  # 同期する
        traits = {"sometime": ""} if "副詞可能" in row.tag else {}
        text = self._sense(word, tokens, stop) if word else (row.pos != Pos.PROPN and self._dictionary.first(row)) or ""
        misread = "人名" in row.tag and stop == at + 1 and not first.binding and text.islower()  # ビル is no building
        if misread or not text:
            text, kind = romanize_word(row), "name" if kind == "noun" else kind
            text = text[0].upper() + text[1:] if kind == "name" and row.pos != Pos.SUFFIX else text
        elif kind == "noun" and (text[0].isupper() if first.binding else text[0].isupper() and text.istitle()):
            kind = "name"
        if "サ変" in row.tag:
            traits["action"] = ""
        if self._is_label and word and not word.binding and (kind == "verb" or "action" in traits):
            text = usual_verb("ja", word.headword) or text
        if first.row.form in _NEGATIVE_PREFIXES and not first.binding and _ADJECTIVE.fullmatch(text):
            kind = "adjective"  # 未登録の
        if "人名" in row.tag:
            traits["person"] = ""
        if stop == at + 1 and not first.binding:
            traits |= listed("japanese-words.tsv").get(row.lexeme, {})
            first.absorbed = "en" in traits
            text, kind = traits.get("en", text), traits.get("is", kind)
        if word and _is_potential(row) and stop == at + 1 and not _ABLE.search(text):
            traits |= {"modal": "can", "takes-ga": ""}
        return stop, term(stop, text, kind, first.binding), traits

    def _sense(self, word: Word, tokens: list[Token], stop: int) -> str:
        """The selected word, unless it would negate a positive sentence, or gives no verb where する needs one."""
        if word.binding:
            return word.target
        if _DENIALS.fullmatch(word.target) and not any(token.row.lexeme in NEGATIVE for token in tokens):
            return next((text for text in self._ranked(word.number) if not _DENIALS.fullmatch(text)), word.target)
        if stop < len(tokens) and tokens[stop].row.lexeme in _LIGHT and "サ変" in tokens[stop - 1].row.tag:
            return next((text for text in self._ranked(word.number) if can_act(text)), word.target)
        return word.target

    def _ranked(self, word: int) -> list[str]:
        batch, probability = self._selection.batch, self._selection.probability
        return [batch.text_of(own) for own in sorted(batch.candidates(word), key=lambda own: -probability[own])]

    def _negated(self, tokens: list[Token], at: int) -> tuple[int, str] | None:
        """A word with 未, 不, 非 or 無 before it, which the dictionary does not have whole."""
        prefix = tokens[at]
        if prefix.row.pos != Pos.PREFIX or prefix.row.form not in _NEGATIVE_PREFIXES or at + 1 == len(tokens):
            return None
        if prefix.binding or tokens[at + 1].inside or not CONTENT[tokens[at + 1].row.pos]:
            return None
        stop, word, traits = self.read(tokens, at + 1)
        verb = None if word.fixed or "action" not in traits else derived(word.text, "VERB")
        return stop, f"un{inflect(verb, 'VBN')}" if verb else f"non-{word.text}"


def _is_surname(tokens: Sequence[Token], at: int) -> bool:
    """A word before an honorific is a name, though it may be a common noun too, unless it says what someone is."""
    token, row = tokens[at], tokens[at].row
    if at + 1 == len(tokens) or token.binding or tokens[at + 1].inside or row.pos != Pos.NOUN:
        return False
    title, facts = tokens[at + 1].row, listed("japanese-words.tsv").get(row.lexeme, {})
    is_titled = (title.pos == Pos.SUFFIX or title.form in ("氏", "くん")) and title.lexeme in _HONORIFICS
    is_titled |= title.form == "先生" and len(row.form) == 1
    is_compound = (
        at > 0 and tokens[at - 1].row.pos in (Pos.PREFIX, Pos.NOUN, Pos.DET) and "副詞" not in tokens[at - 1].row.tag
    )
    is_common = is_compound or "サ変" in row.tag or facts.keys() & {"person", "kin", "titled"}
    return is_titled and not is_common and bool(_SURNAME.fullmatch(row.form))


def _as_copied(token: Token) -> str:
    is_enclosed = unicodedata.category(token.text[0]) == "No"  # ②③ is not 23
    return token.text if token.row.pos == Pos.LITERAL or is_enclosed else token.row.surface


def _copied_run(tokens: Sequence[Token], first: int) -> int:
    """The end of a run of Latin text, placeholders and signs."""
    stop = first
    while stop < len(tokens) and not tokens[stop].binding:
        token = tokens[stop]
        word = tokens[stop : stop + token.word.size] if token.word else [token]
        if token.quantity and token.quantity.spelling is not Spelling.PLAIN:  # it is not copied, but written anew
            break
        if not all(part.row.surface.isascii() or part.row.pos == Pos.LITERAL for part in word):
            break
        stop += len(word)
    while stop > first and tokens[stop - 1].row.form in PAUSES:
        stop -= 1
    return stop


def _foreign_name(tokens: Sequence[Token], first: int) -> tuple[int, str] | None:
    """A name in katakana that the analyser has cut up, if JMnedict knows it and no selected word covers it."""
    stop = first
    while stop < len(tokens) and _KATAKANA.fullmatch(tokens[stop].row.surface) and not tokens[stop].binding:
        stop += 1
    run, word = tokens[first:stop], tokens[first].word
    if len(run) <= (word.size if word else 1) or all(token.word or token.inside for token in run):
        return None
    latin = latin_spelling("".join(token.row.surface for token in run))
    return (stop, latin) if latin and not (stop < len(tokens) and tokens[stop].inside) else None


def _is_potential(row: TokenType) -> bool:
    """UniDic files 読める under 読む."""
    return row.inflection.startswith("下一段") and predicate(row.lexeme, verb=True).kind.startswith(("五段", "行く"))
