"""Japanese as a tree of phrases: content words in English, with the meaning of their particles and auxiliaries."""

from dataclasses import dataclass, field

from yakugo.engines.transfer.ja_en.terms import NEGATIVE, PAUSES, Term, TermReader
from yakugo.engines.transfer.rules import Traits, rules
from yakugo.engines.transfer.source import Token
from yakugo.languages.tokens import Pos
from yakugo.models.syntax.bunsetsu import Bunsetsu

_FUNCTION = (Pos.ADP, Pos.AUX, Pos.PART)
_APART = frozenset(("prep", "sometime", "copula", "verbal", "adverbial"))
_CLAUSAL = ("join", "link", "quote", "nominal", "question")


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
    def __init__(self, chunks: Bunsetsu, roles: dict[int, dict[int, str]], terms: TermReader) -> None:
        self._chunk: list[int] = chunks.of_token.tolist()
        self._head: list[int] = chunks.head.tolist()
        self._roles, self._terms, self._rules = roles, terms, rules("japanese-grammar.tsv")

    def read(self, tokens: list[Token]) -> Phrase | None:
        """The root."""
        phrases: list[Phrase] = []
        at = 0
        while at < len(tokens):
            token, phrase = tokens[at], phrases[-1] if phrases else None
            if phrase and self._may_end(phrase, token) and (ending := self._rules.take(phrase.state, tokens, at)):
                at = ending[0]
                _add_ending(phrase, ending[1], tokens[at - 1])
            elif token.row.form in PAUSES and not token.word:
                at += 1
                if phrase:
                    phrase.closed = True
                    phrase.traits |= {"question": ""} if token.row.form == "?" else {"comma": ""}
            elif token.row.pos in _FUNCTION and not token.word and not self._rules.match("start", tokens, at):
                at += 1
                if phrase:
                    phrase.closed = True
                if phrase and token.row.lexeme in NEGATIVE and token.row.pos == Pos.AUX:  # no rule has expressed it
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
        stop, term, traits = self._terms.read(tokens, at)
        first, last, phrase = tokens[at], tokens[stop - 1], phrases[-1] if phrases else None
        if not term.text:
            return stop
        state = {"verb": "v", "adjective": "a"}.get(term.kind, "n") if last.row.inflection else "n"
        continues = phrase and not phrase.closed and self._chunk[phrase.last.at] == self._chunk[first.at]
        if phrase and continues and phrase.state == "n" and phrase.kind not in ("opener", "determiner", "pronoun"):
            counts = term.kind == "number" and "counted" in traits and "mere" not in traits
            if counts and phrase.kind == "noun" and not phrase.traits.keys() & {"sometime", "counted"}:  # ファイル3件
                phrase.terms.insert(0, term)
                traits = {"counted": traits["counted"]}
            else:
                phrase.terms.append(term)
            kept = {key: value for key, value in phrase.traits.items() if key in ("wh", "counted")}
            phrase.traits, phrase.state, phrase.last = kept | traits, state, last
            phrase.traits.pop("grade", None)
        else:
            phrases.append(phrase := Phrase([term], dict(traits), state, last))
        phrase.chunk = self._chunk[last.at]
        phrase.roles = self._roles.get(first.word.number, {}) if first.word else {}
        return stop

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


def _add_ending(phrase: Phrase, traits: Traits, last: Token) -> None:
    own = phrase.traits
    if "chain" in traits:
        if "modal" in own and own.pop("modal") == "can":
            phrase.chain.append("be able to")
        phrase.chain.append(traits["chain"])
    if "negative" in traits and "negative" in own and traits.get("modal") == "must":  # 高くなくてはならない
        traits = {"modal": "must"}
        del own["negative"]
    if traits.keys() & {"negative", "modal"} and own.get("modal") == "must" and "negative" not in own:  # will have to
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
