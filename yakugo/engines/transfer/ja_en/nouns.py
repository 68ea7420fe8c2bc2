"""English noun phrases: order, articles and number."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from yakugo.engines.transfer.ja_en.phrases import Phrase
from yakugo.engines.transfer.ja_en.verbs import derived
from yakugo.engines.transfer.pieces import Choice, Piece, either, say
from yakugo.engines.transfer.rules import listed, rows
from yakugo.languages.english.inflection import can_be, indefinite_article, inflect

_COSTS = {place: [float(cost) for cost in costs] for place, *costs in rows("english-articles.tsv")}
_SHAPES = (("the", False), ("a", False), ("", False), ("", True), ("the", True))  # the columns of that file
_PLURAL_COST = 0.8  # after a determiner that says nothing of number


class Nominal(NamedTuple):
    pieces: list[Piece]
    persons: Sequence[str] = ("it",)  # I, it or they, for each option of `choice`
    choice: Choice | None = None
    pronoun: str = "it"  # that stands for it in another clause


def pronoun(word: str, place: str = "subject", source: range = range(0)) -> Nominal:
    facts = listed("english-words.tsv").get(word, {})
    stands = word if "object" in facts else "it"
    return Nominal([say(facts.get(place, word), source)], (facts.get("person", "it"),), None, stands)


def adverb(phrase: Phrase) -> list[Piece]:
    *before, term = phrase.terms
    text = term.text if term.fixed or term.kind != "adjective" else derived(term.text, "ADV") or term.text
    return [*(other.piece for other in before), say(text, term.source, term.fixed)]


def adjective(phrase: Phrase) -> list[Piece]:
    *before, term = phrase.terms
    text = term.text if term.fixed else derived(term.text, "ADJ") or term.text
    grades = [
        other.traits.get("grade", "JJR") for other in phrase.dependents if "grade" in other or other.case == "より"
    ]
    text = inflect(text, grades[-1]) if grades and not term.fixed else text
    degree = [say(phrase.traits["degree"])] if "degree" in phrase else []
    return [*degree, *(other.piece for other in before), say(text, term.source, term.fixed)]


def _is_simple_adjective(phrase: Phrase) -> bool:
    attributive = phrase.kind == "adjective" or "attributive" in phrase
    plain = not phrase.chain and not phrase.traits.keys() & {"negative", "modal", "nominal", "link"}
    return attributive and plain and all(d.kind == "adverb" or _is_simple_adjective(d) for d in phrase.dependents)


def _quantifies(phrase: Phrase) -> bool:
    return bool(phrase.traits.keys() & {"counted", "share"}) and phrase.kind in ("number", "adverb")


class NounWriter:
    def __init__(self, clause: Callable[[Phrase, str, Nominal | None], list[Piece]], is_label: bool) -> None:
        self._clause = clause
        self.owner = ""  # the pronoun for the subject of the clause in hand
        self._is_label = is_label

    def write(self, phrase: Phrase, place: str, dependents: list[Phrase] | None = None) -> Nominal:
        """`place` is a row of english-articles.tsv. With `dependents`, the phrase is a noun with just those."""
        if dependents is None and phrase.is_predicate and (phrase.kind != "adjective" or "nominal" in phrase):
            return Nominal(self._clause(phrase, "noun", None))
        before: list[Piece] = []  # conjuncts
        determiners: list[Piece] = []
        modifiers: list[Piece] = []
        after: list[Piece] = []
        relatives: list[Phrase] = []
        traits = dict(phrase.traits)
        for dependent in phrase.dependents if dependents is None else dependents:
            if "conjunct" in dependent or (dependent.case == "と" and "adnominal" not in dependent):
                before += [*self.write(dependent, place).pieces, say(dependent.traits.get("conjunct", "and"))]
            elif dependent.kind == "determiner" or _quantifies(dependent):
                inner = [piece for other in dependent.dependents for piece in self.adjunct(other)]
                text = dependent.traits.get("quantifier")
                own = [say(text, dependent.terms[-1].source)] if text else [term.piece for term in dependent.terms]
                determiners += inner + own + [say("of the")] * ("share" in dependent)
                traits |= {key: dependent.traits[key] for key in ("counted", "plural-form") if key in dependent}
            elif _is_simple_adjective(dependent):
                modifiers += self._attribute(dependent)
            elif dependent.is_predicate and "nominal" not in dependent:
                relatives.append(dependent)
            elif (
                dependent.traits.get("prep") == "of"
                and not determiners
                and "share" not in traits
                and self._owns(dependent)
            ):
                determiners = self._possessive(dependent)
            elif "comma" in dependent and not dependent.case and "prep" not in dependent:
                before += [*self.write(dependent, place).pieces, say(",")]
            elif dependent.case or "prep" in dependent:
                after = self.adjunct(dependent) + after
            else:
                modifiers += self.write(dependent, "bare").pieces
        if "lacking" in traits:
            determiners = [say("no")]
        graded = any("grade" in other for dependent in phrase.dependents for other in dependent.dependents)
        definite = bool(after or relatives or graded)
        core = self._core(phrase, traits, "definite" if definite and place != "bare" else place, determiners, modifiers)
        for relative in reversed(relatives):
            after += self._clause(relative, "relative", core._replace(pronoun="who" if "person" in traits else "that"))
        focus = [say(traits["focus"])] if "focus" in traits else []
        trailer = [say(traits["trailer"])] if "trailer" in traits else []
        if "neither" in traits:
            focus, before = [say("neither")], [say("nor") if piece.text == "and" else piece for piece in before]
        pieces = [*focus, *before, *core.pieces, *after, *trailer]
        return Nominal(pieces, ("they",), None, "they") if before else core._replace(pieces=pieces)

    def adjunct(self, phrase: Phrase, preposition: str | None = None) -> list[Piece]:
        """A prepositional phrase, or an adverb with whatever modifies it."""
        traits = phrase.traits
        if phrase.kind in ("adverb", "opener") or "manner" in traits:
            inner = [piece for dependent in phrase.dependents for piece in self.adjunct(dependent)]
            kept = [either(traits["prep"])] if "prep" in traits and phrase.case in ("", "から", "まで", "より") else []
            kept = [] if "adnominal" in traits and not phrase.case else kept
            return kept + [say("not")] * ("negative" in traits) + inner + adverb(phrase)
        if phrase.is_predicate and "nominal" not in traits:
            return self._clause(phrase, "subordinate", None)
        if preposition is None:
            preposition = traits.get("prep", "")
            if "adverbial" in traits and phrase.case in ("に", "で", "へ"):
                preposition = ""
            elif "time" in traits and phrase.case in ("に", ""):
                preposition = traits["time"] if phrase.case or not preposition else preposition
        place = "oblique" if preposition or "sometime" not in traits else "bare"
        return [either(preposition), *self.write(phrase, place).pieces]

    def _attribute(self, phrase: Phrase) -> list[Piece]:
        inner = [
            piece
            for other in phrase.dependents
            if "grade" not in other
            for piece in (adverb(other) if other.kind == "adverb" and not other.dependents else self._attribute(other))
        ]
        return inner + adjective(phrase)

    def _owns(self, phrase: Phrase) -> bool:
        personal = "person" in phrase or "possessive" in listed("english-words.tsv").get(phrase.terms[-1].text, {})
        return personal and all(self._owns(other) for other in phrase.dependents) and "nominal" not in phrase

    def _possessive(self, phrase: Phrase) -> list[Piece]:
        if phrase.kind == "pronoun" and "possessive" in listed("english-words.tsv").get(phrase.terms[-1].text, {}):
            return self.write(phrase, "possessive").pieces
        *pieces, last = self.write(phrase, "subject").pieces
        return [*pieces, last._replace(options=[text + ("'" if text[-2:] == "ts" else "'s") for text in last.options])]

    def _core(
        self, phrase: Phrase, traits: dict[str, str], place: str, determiners: list[Piece], modifiers: list[Piece]
    ) -> Nominal:
        *compound, head = phrase.terms
        titles = (
            [say(traits["title"])] if "title" in traits and head.kind == "name" and "untitled" not in traits else []
        )
        inner = [*modifiers, *titles, *(term.piece for term in compound)]
        if head.kind == "pronoun":
            case = place if place in ("subject", "possessive") else "object"
            found = pronoun(head.text, case, head.source)
            if head.text == "oneself" and (own := listed("english-words.tsv").get(self.owner)):
                text = own.get("possessive" if case == "possessive" else "reflexive", head.text)
                found = found._replace(pieces=[say(text, head.source)])
            return found._replace(pieces=[*determiners, *inner, *found.pieces])
        if head.kind != "noun" or not can_be(head.text, "NN"):
            stands = "he" if "person" in traits else "it"
            person = "they" if traits.get("counted") == "many" else "it"
            people = [say(inflect(traits["noun"], "NNS" if person == "they" else "NN"))] if "noun" in traits else []
            return Nominal([*determiners, *inner, head.piece, *people], (person,), None, stands)

        counted, plural = traits.get("counted"), inflect(head.text, "NNS")
        facts = listed("english-words.tsv").get(head.text, {})
        owner = listed("english-words.tsv").get(self.owner, {}).get("possessive") if self.owner != "it" else None
        if determiners or counted or place == "bare" or self._is_label:
            options = [("", False, 0.0), ("", True, _PLURAL_COST)]
        elif "kin" in traits and place not in ("definite", "new"):
            options = [(owner or "my", False, 0.0), (owner or "my", True, 2 * _PLURAL_COST)]
        elif "owned" in traits and owner and place != "definite":
            options = [(owner, False, 0.0), (owner, True, 0.2), ("the", False, 0.5), ("a", False, 0.8)]
        else:
            costs = _COSTS["mass" if "mass" in facts and place != "definite" else place]
            options = [(article, many, cost) for (article, many), cost in zip(_SHAPES, costs, strict=True)]
        if "mass" in facts or counted == "one" or (head.fixed and counted != "many") or place == "bare":
            options = [option for option in options if not option[1]]
        elif counted == "many" or (plural == head.text and re.search("[^siu]s$", head.text)) or "plural" in facts:
            options = [option for option in options if option[1]]

        choice = Choice([cost for _, _, cost in options]) if len(options) > 1 else None
        indefinite = indefinite_article(inner[0].text if inner else head.text)
        articles = Piece([indefinite if article == "a" else article for article, _, _ in options], choice)
        if "plural-form" in traits and len(determiners) == 1:
            forms = [traits["plural-form"] if many else determiners[0].text for _, many, _ in options]
            determiners = [Piece(forms, choice, determiners[0].source)]
        plural = head.text if "plural" in facts else plural
        noun = Piece([plural if many else head.text for _, many, _ in options], choice, head.source, head.fixed)
        persons = ["they" if many else "it" for _, many, _ in options]
        stands = "they" if counted == "many" else "he" if "person" in traits else "it"
        return Nominal([*(determiners or [articles]), *inner, noun], persons, choice, stands)
