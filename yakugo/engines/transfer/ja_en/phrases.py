"""Japanese as a tree of phrases: content words in English, with the meaning of their particles and auxiliaries."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from yakugo.engines.labels.table import usual_labels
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
from yakugo.models.syntax.bunsetsu import Bunsetsu
from yakugo.selection.decision import Selection

_KINDS = {Pos.VERB: "verb", Pos.ADJ: "adjective", Pos.ADV: "adverb", Pos.DET: "adjective"} | dict.fromkeys(
    (Pos.CONJ, Pos.INTJ), "opener"
)
_FUNCTION = (Pos.ADP, Pos.AUX, Pos.PART)
_KATAKANA = re.compile("[ァ-ヶー]+")
_SURNAME = re.compile("[㐀-鿿々]{1,3}(?<![屋者員師士手長婦生主客達])")
_HONORIFICS = ("さん", "氏", "様", "君", "ちゃん", "殿")
_NEGATIVE = ("ない", "無い", "ず")
_DENIALS = re.compile(r"not|no|never|hardly|scarcely|not at all")
_NEGATIVE_PREFIXES = ("未", "不", "非", "無")
_ADJECTIVE = re.compile("(?:un|in|im|non)[a-z-]+(?:ed|ble)")
_LIGHT = ("為る", "致す", "出来る")
_ABLE = re.compile(r"\b(?:can|be|possible)\b|able\b")
_APART = frozenset(("prep", "sometime", "copula", "verbal", "adverbial"))
_CLAUSAL = ("join", "link", "quote", "nominal", "question")
_PAUSES = frozenset("、,。.?!:;…")


class Term(NamedTuple):
    text: str
    source: range
    kind: str  # noun, name, number, pronoun, verb, adjective, adverb, determiner or opener
    fixed: bool = False  # copied or from the glossary

    @property
    def piece(self) -> Piece:
        return say(self.text, self.source, self.fixed)


@dataclass(eq=False)
class Phrase:
    terms: list[Term]
    traits: Traits
    state: str  # which rules may follow: after a noun (n), verb (v), adjective (a) or case particle (c)
    last: Token  # that is not punctuation
    chunk: int = -1
    closed: bool = False  # to further content words
    chain: list[str] = field(default_factory=list)  # verbs that govern its own, innermost first: `want to`
    roles: dict[int, str] = field(default_factory=dict)  # from a valency pattern, by chunk
    dependents: list["Phrase"] = field(default_factory=list)

    def __contains__(self, trait: str) -> bool:
        return trait in self.traits

    @property
    def kind(self) -> str:
        return "verb" if "verbal" in self else self.terms[-1].kind

    @property
    def case(self) -> str:
        return self.traits.get("case", "")

    @property
    def is_predicate(self) -> bool:
        return self.kind in ("verb", "adjective") or "copula" in self

    @property
    def start(self) -> int:
        return self.terms[0].source.start


class PhraseReader:
    def __init__(
        self,
        selection: Selection,
        chunks: Bunsetsu,
        roles: dict[int, dict[int, str]],
        dictionary: Dictionary,
        is_label: bool,
    ) -> None:
        self._selection, self._is_label = selection, is_label
        self._chunk: list[int] = chunks.of_token.tolist()
        self._head: list[int] = chunks.head.tolist()
        self._roles, self._dictionary, self._rules = roles, dictionary, rules("japanese-grammar.tsv")

    def read(self, tokens: list[Token]) -> Phrase | None:
        """The root."""
        phrases: list[Phrase] = []
        at = 0
        while at < len(tokens):
            token, phrase = tokens[at], phrases[-1] if phrases else None
            if phrase and self._may_end(phrase, token) and (ending := self._rules.take(phrase.state, tokens, at)):
                at = ending[0]
                _add_ending(phrase, ending[1], tokens[at - 1])
            elif token.row.form in _PAUSES and not token.word:
                at += 1
                if phrase:
                    phrase.closed = True
                    phrase.traits |= {"question": ""} if token.row.form == "?" else {"comma": ""}
            elif token.row.pos in _FUNCTION and not token.word and not self._rules.match("start", tokens, at):
                at += 1
                if phrase:
                    phrase.closed = True
                if phrase and token.row.lexeme in _NEGATIVE and token.row.pos == Pos.AUX:  # no rule has expressed it
                    phrase.traits |= {"negative": ""} | ({} if phrase.is_predicate else {"copula": ""})
            else:
                at = self._add_term(phrases, tokens, at)
        for phrase in phrases:
            _settle(phrase)
        self._attach(phrases)
        return phrases[-1] if phrases else None

    @staticmethod
    def _may_end(phrase: Phrase, token: Token) -> bool:
        """許可なく is `without leave`, but あまりなく is a predicate."""
        return "comma" not in phrase and not (phrase.kind == "adverb" and token.row.lexeme == "無い")

    def _add_term(self, phrases: list[Phrase], tokens: list[Token], at: int) -> int:
        stop, term, traits = self._term(tokens, at)
        first, last, phrase = tokens[at], tokens[stop - 1], phrases[-1] if phrases else None
        if not term.text:
            return stop
        state = {"verb": "v", "adjective": "a"}.get(term.kind, "n") if last.row.inflection else "n"
        continues = phrase and not phrase.closed and self._chunk[phrase.last.at] == self._chunk[first.at]
        if phrase and continues and phrase.state == "n" and phrase.kind not in ("opener", "determiner", "pronoun"):
            phrase.terms.append(term)
            kept = {key: value for key, value in phrase.traits.items() if key in ("wh", "counted")}
            phrase.traits, phrase.state, phrase.last = kept | traits, state, last
            phrase.traits.pop("grade", None)
        else:
            phrases.append(phrase := Phrase([term], dict(traits), state, last))
        phrase.chunk = self._chunk[last.at]
        phrase.roles = self._roles.get(first.word.number, {}) if first.word else {}
        return stop

    def _term(self, tokens: list[Token], at: int) -> tuple[int, Term, Traits]:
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
            text = next(iter(usual_labels("ja", word.headword)), text).lower()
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
        if _DENIALS.fullmatch(word.target) and not any(token.row.lexeme in _NEGATIVE for token in tokens):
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
        stop, word, traits = self._term(tokens, at + 1)
        verb = None if word.fixed or "action" not in traits else derived(word.text, "VERB")
        return stop, f"un{inflect(verb, 'VBN')}" if verb else f"non-{word.text}"

    def _attach(self, phrases: list[Phrase]) -> None:
        """By the parser's heads. A phrase that needs a predicate passes over nouns."""
        holder = {
            chunk: number
            for number, phrase in enumerate(phrases)
            for chunk in range(self._chunk[phrase.start], self._chunk[phrase.last.at] + 1)
        }
        heads = [len(phrases) - 1] * len(phrases)
        for number in range(len(phrases) - 2, -1, -1):
            phrase, own = phrases[number], self._chunk[phrases[number].last.at]
            head = number + 1 if holder[own] > number else holder.get(self._head[own], len(phrases) - 1)
            if _pairs(phrase, phrases[number + 1]):
                heads[number] = number + 1
                phrase.traits.pop("topic", None)
                phrase.traits.setdefault("conjunct", "and")
                continue
            while head < len(phrases) - 1 and _passes_over(phrase, phrases[head]):
                head = heads[head]
            heads[number] = head
        for phrase, head in zip(phrases[:-1], heads, strict=False):
            phrases[head].dependents.append(phrase)


def _pairs(phrase: Phrase, following: Phrase) -> bool:
    """酒もたばこも, 英語だけでなく中国語も"""
    are_nouns = all(
        own.kind in ("noun", "name", "pronoun") and not own.case and not own.traits.keys() & _APART
        for own in (phrase, following)
    )
    return are_nouns and "also" in following and ("also" in phrase or phrase.traits.get("conjunct") == "but also")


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


def _passes_over(phrase: Phrase, head: Phrase) -> bool:
    """Case needs a predicate. A topic belongs to a main clause, or to a quotation unless it names the speaker."""
    if "adnominal" in phrase or (phrase.case == "と" and not head.is_predicate and "topic" not in phrase):
        return False
    if not head.is_predicate or "manner" in head:
        if "manner" in phrase and not head.is_predicate:
            return True
        return bool(phrase.case or phrase.traits.keys() & {"topic", "link", "join", "prep", "purpose", "quote"})
    if head.kind == "adjective" and not head.traits.keys() & _CLAUSAL:  # it stands before a noun
        return phrase.case in ("を", "で", "と") or "topic" in phrase or (phrase.case == "に" and "person" in phrase)
    if "topic" not in phrase or "also" in phrase or phrase.case or "join" in head:
        return False
    return "quote" not in head or (phrase.kind == "pronoun" and phrase.terms[-1].text in ("I", "we"))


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
    while stop > first and tokens[stop - 1].row.form in _PAUSES:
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


def _add_ending(phrase: Phrase, traits: Traits, last: Token) -> None:
    own = phrase.traits
    if "chain" in traits:
        if "modal" in own and own.pop("modal") == "can":
            phrase.chain.append("be able to")
        phrase.chain.append(traits["chain"])
    if "negative" in traits and "negative" in own and traits.get("modal") == "must":  # 高くなくてはならない
        traits = {"modal": "must"}
        del own["negative"]
    if "negative" in traits and own.get("modal") == "must" and "negative" not in own:  # なければならないわけではない
        del own["modal"]
        phrase.chain.append("have to")
    if "modal" in traits and own.get("modal") == "can" and traits["modal"] != "can":
        phrase.chain.append("be able to")
    if "negative" in own and ("chain" in traits or "negative" in traits):
        own["inner-negative"] = own.pop("negative")
    if "passive" in traits and "modal" not in traits and own.get("modal") == "can":  # then it was no potential
        del own["modal"]
    if traits.keys() & {"past", "polite"} and "please" not in own:  # くれ was no command
        own.pop("imperative", None)
    if "progressive" in traits and phrase.chain:
        traits = {}
    if "adnominal" in traits and phrase.case:
        traits = {"adnominal": ""}
    own |= traits
    phrase.state, phrase.last, phrase.closed = traits.get("then", phrase.state), last, True


def _settle(phrase: Phrase) -> None:
    """Add what the last word's conjugation says, where no particle follows it."""
    row, own = phrase.last.row, phrase.traits
    form = row.inflection.partition(" ")[2]
    if phrase.kind in ("adjective", "adverb") and "copula" not in own and phrase.case in ("に", "と"):
        own["manner"] = own.pop("case")
        own.pop("prep", None)
    elif not phrase.is_predicate or own.keys() & {"link", "join", "purpose", "quote", "nominal", "prep"}:
        return
    elif row.form == "な" and phrase.last.at == phrase.terms[-1].source.stop and row.tag.endswith("終助詞"):
        own |= {"imperative": "", "negative": ""} if phrase.kind == "verb" and "exists" not in own else {}
    elif form.startswith("命令形"):
        own["imperative"] = ""
    elif form.startswith("意志推量形") and row.lexeme not in ("だ", "です") and phrase.kind == "verb":
        own["volitional"] = ""
    elif form.startswith("連用形"):
        adverbial = phrase.kind == "adjective" and "comma" not in own and not phrase.closed
        own |= {"manner": ""} if adverbial else {"join": "and", "tenseless": ""}
