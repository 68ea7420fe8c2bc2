"""English clauses: the order of subject, verb and the rest."""

from yakugo.engines.transfer.ja_en.nouns import Nominal, NounWriter, adjective, pronoun
from yakugo.engines.transfer.ja_en.phrases import Phrase
from yakugo.engines.transfer.ja_en.roles import Roles, asks, assign_roles, has_subject, is_adverbial
from yakugo.engines.transfer.ja_en.verbs import Group, as_verb, conjugate
from yakugo.engines.transfer.pieces import Choice, Piece, either, say
from yakugo.engines.transfer.rules import listed
from yakugo.models.syntax.patterns import OBJECT, SUBJECT, prepositions

_FEATURES = frozenset(("past", "negative", "inner-negative", "passive", "progressive", "perfect"))
_STATED = frozenset(("past", "polite", "progressive", "passive", "modal", "question", "exists", "volitional"))
_UNSAID = {"I": 0.0, "it": 0.3, "he": 0.8, "we": 1.0}  # the cost of each as the subject that Japanese leaves out


def _unsaid(phrase: Phrase) -> Nominal:
    if "subject" in phrase:
        return pronoun(phrase.traits["subject"])
    if phrase.kind != "verb" or "passive" in phrase:
        costs = {"it": 0.0, "you" if "question" in phrase else "I": 0.6}
    else:
        costs = {"you": 0.0} if "question" in phrase or phrase.traits.get("modal") == "should" else _UNSAID
    choice = Choice(list(costs.values()))
    return Nominal([Piece(list(costs), choice)], [pronoun(word).persons[0] for word in costs], choice, "")


def _presents(phrase: Phrase, roles: Roles) -> bool:
    """Whether the clause takes `there is`. 本は机にある does not: it says where a known thing is."""
    if "exists" not in phrase or roles.objects or roles.subject is None:
        return False
    return "topic" not in roles.subject or not roles.adjuncts


def _preposition(phrase: Phrase, adjunct: Phrase, follows_verb: bool) -> str | None:
    """From the valency pattern or the verb. None leaves it to the adjunct's own particle."""
    framed, placed = phrase.roles.get(adjunct.chunk), not is_adverbial(adjunct)
    supplied = follows_verb and phrase.terms[-1].text.rpartition(" ")[2] in prepositions()  # think of
    if framed in (SUBJECT, OBJECT) or (supplied and placed and adjunct.case in ("に", "へ", "と")):
        return ""
    if framed is None and placed and adjunct.case == "に":
        voice = next((key for key in ("passive", "exists") if key in phrase), "bare" if follows_verb else "")
        return adjunct.traits.get(f"prep-{voice}")
    return framed


def _settle_root(root: Phrase, is_label: bool) -> None:
    """What an ending means where the sentence stops at it."""
    traits = root.traits
    if "te" in root and "comma" in root and not has_subject(root):  # 待って。
        traits["imperative"] = ""
    elif "favour" in root and "question" in root and "past" not in root:  # 開けてくれない？
        del traits["negative"]
        traits |= {"modal": "could", "subject": "you"}
    elif traits.get("purpose") == "without":  # 泣かないで。
        traits |= {"negative": ""} if has_subject(root) else {"negative": "", "imperative": ""}
    elif (
        traits.keys() & {"elliptic", "quote"} and "negative" in root and not traits.keys() & {"question", "past"}
    ):  # 行かないと。
        del traits["negative"]
        traits["modal"] = "must"
    elif "action" in root and not root.is_predicate and any(other.case == "を" for other in root.dependents):
        traits |= {"verbal": "", "imperative": ""}  # ファイルを保存
    elif is_label and root.kind == "verb" and not (has_subject(root) or traits.keys() & _STATED or root.chain):
        traits["imperative"] = ""


def _under_negation(phrase: Phrase) -> None:
    """What a negative predicate does to the words that depend on it."""
    for other in phrase.dependents:
        if "listed" in other and "listed" in phrase and "negative" not in other:  # 開けたり閉めたりしない
            other.traits |= {key: phrase.traits[key] for key in ("negative", "modal") if key in phrase}
        elif "also" in other and other.kind == "number" and other.traits.get("counted") == "one":  # 一台も
            other.terms[-1] = other.terms[-1]._replace(text="not a single")
            phrase.traits["moved"] = other.traits.pop("also")
        elif other.terms[-1].text == "never" and any("only" in own for own in phrase.dependents):  # 誰も決して
            other.terms[-1] = other.terms[-1]._replace(text="ever")
        elif "denied" in other and len(other.terms) == 1 and "question" not in phrase:  # もう is `anymore`
            other.terms[0] = other.terms[0]._replace(text=other.traits["denied"])
        elif "also" in other and any(own.traits.get("conjunct") == "and" and "also" in own for own in other.dependents):
            other.traits |= {"neither": "", "only": ""}


def _again(subject: Nominal) -> Nominal:
    return pronoun(subject.pronoun) if subject.pronoun else subject


class ClauseWriter:
    def __init__(self, contracted: bool, is_label: bool) -> None:
        self._contracted, self._is_label, self._nouns = contracted, is_label, NounWriter(self.clause, is_label)

    def sentence(self, root: Phrase | None) -> list[Piece]:
        if root is None:
            return []
        if self._is_label and "ongoing" in root and ("action" in root or root.kind == "verb"):  # 保存中
            root.traits["verbal"] = ""
            return self.clause(root, "VBG", None)
        _settle_root(root, self._is_label)
        stated = any(other.case == "が" or "topic" in other or "join" in other for other in root.dependents)
        inflected = root.closed or root.dependents or root.kind == "verb"
        if (root.is_predicate and "manner" not in root and inflected) or (stated and root.kind != "opener"):
            pieces = self.clause(root, "main", None)
        elif root.kind in ("adverb", "opener", "adjective") or "prep" in root:
            pieces = self._nouns.adjunct(root) if "manner" in root or root.kind != "adjective" else adjective(root)
        else:
            pieces = self._nouns.write(root, "heading").pieces
        return [*pieces, say("?")] if "question" in root else pieces

    def clause(self, phrase: Phrase, mode: str, outer: Nominal | None) -> list[Piece]:
        """`outer` is the subject of the clause above, or the noun that a relative clause modifies.

        The mode is main, subordinate, shared (its subject has been said), relative, noun, or VB or VBG.
        """
        if "negative" in phrase:
            _under_negation(phrase)
        traits, roles = phrase.traits, assign_roles(phrase)
        there = _presents(phrase, roles)
        mode, lead, own = self._opening(phrase, roles, mode, outer, there)
        outer = None if "subject" in traits and mode != "shared" else outer
        subject = own or (outer if outer and mode == "shared" else _again(outer) if outer else _unsaid(phrase))
        said = subject.pieces if own or mode in ("main", "subordinate") else []
        if own and mode in ("VB", "VBG", "shared"):
            said, mode = ([say("for"), *said], mode) if mode == "VB" else (said, mode.replace("shared", "subordinate"))

        front = [piece for other in roles.openers for piece in (*self._nouns.adjunct(other), say(","))]
        for topic in roles.topics:
            front += [say("as for"), *self._nouns.write(topic, "oblique").pieces, say(",")]
        back: list[Piece] = []
        for other in roles.linked:
            pieces = self._linked(other, phrase, subject if mode not in ("imperative", "VB") else pronoun("you"))
            if mode == "main" and ("comma" in other or "first" in other):
                front += [*pieces, say(",")]
            else:
                back += pieces
        inverted = mode == "main" and "question" in traits
        for other in roles.joined:
            if "tenseless" in other and "past" in traits:
                other.traits["past"] = ""
            join = other.traits.get("join", "and")
            if mode in ("imperative", "VB", "VBG") and not has_subject(other) and join == "and":
                lead += [*self.clause(other, mode, subject), say(join)]
            elif has_subject(other) or inverted or there or mode not in ("main", "subordinate", "shared"):
                pieces = [*self.clause(other, "subordinate", None), say(","), say(join)]
                (front if mode == "main" else lead).extend(pieces)
            else:
                lead += [*said, *self.clause(other, "shared", subject), *[say(",")] * (join != "and"), say(join)]
                if join != "and" and mode != "shared":
                    subject = _again(subject)
                said = subject.pieces if join != "and" and mode != "shared" else []

        self._nouns.owner = subject.pronoun if own or outer else "you" if mode == "imperative" else ""
        asked, early, rest = self._complements(phrase, roles, subject)
        if roles.subject and asks(roles.subject) and not there:
            inverted = False
        elif mode == "subordinate" and "question" in traits and not asked:
            lead.insert(0, say("whether"))
        operator, verb = self._verb(phrase, roles, subject, mode, inverted)
        if there:
            said, verb = [say("there")], verb + said
        if phrase.kind != "verb" and ("wh" in traits or any(map(asks, roles.modifiers))):
            asked, verb = asked + verb[2:], verb[:2]
        middle = [operator, *said] if inverted else [*said, operator]
        return [*front, *lead, *asked, *middle, *early, *verb, *rest, *back]

    def _opening(
        self, phrase: Phrase, roles: Roles, mode: str, outer: Nominal | None, there: bool
    ) -> tuple[str, list[Piece], Nominal | None]:
        """The mode that a clause is written in, the words that introduce it, and its own subject if that is said."""
        traits, lead = phrase.traits, list[Piece]()
        if mode == "noun":
            mode, lead = ("subordinate", [say("that")]) if roles.subject or "past" in traits else ("VBG", [])
            if "prep" in traits and lead:
                lead = [say("the fact that")]
        self._nouns.owner = ""
        own = self._nouns.write(roles.subject, "new" if there else "subject") if roles.subject else None
        if mode == "relative" and outer:
            lead = [say("that" if own else outer.pronoun)]
            mode = "subordinate" if own else "shared"
        commands = (
            mode in ("main", "shared") and traits.keys() & {"imperative", "volitional"} and "question" not in traits
        )
        if commands and (own is None or own.pronoun in ("you", "we") or "imperative" in traits):
            lead = [*own.pieces, say(",")] if own and own.pronoun not in ("you", "we") else []
            if mode == "main":
                lead += [say("let's")] if "volitional" in traits else [say("please")] * ("please" in traits)
            mode, own = "imperative" if "imperative" in traits else "VB", None
        elif "volitional" in traits:
            traits |= {"modal": "shall", "subject": "we"} if "question" in traits else {"modal": "will"}
        return mode, lead, own

    def _linked(self, phrase: Phrase, above: Phrase, subject: Nominal) -> list[Piece]:
        if (word := phrase.traits.get("purpose")) and (
            word == "without" or not has_subject(phrase)
        ):  # to go, without going
            return [say(word), *self.clause(phrase, "VB" if word.endswith("to") else "VBG", subject)]
        inherited = subject if phrase.kind == "verb" else None
        if "tenseless" in phrase and "past" in above:
            phrase.traits["past"] = ""
        return [either(phrase.traits.get("link", "so that")), *self.clause(phrase, "subordinate", inherited)]

    def _complements(
        self, phrase: Phrase, roles: Roles, subject: Nominal
    ) -> tuple[list[Piece], list[Piece], list[Piece]]:
        """What goes to the front of a question, what goes before the verb, and what follows it."""
        asked, early, rest, late = list[Piece](), list[Piece](), list[Piece](), list[Piece]()
        if "adverb" in phrase and all(other.terms[-1].text != phrase.traits["adverb"] for other in roles.adjuncts):
            early.append(say(phrase.traits["adverb"]))
        for other in roles.objects:
            if other.kind == "adjective" and "nominal" not in other:
                pieces = [piece for inner in other.dependents for piece in self._nouns.adjunct(inner)]
                pieces += adjective(other)
            else:
                place = "new" if "exists" in phrase or "becomes" in phrase else "object"
                pieces = self._nouns.write(other, place).pieces
            (asked if asks(other) else rest).extend(pieces)
        for other in reversed(roles.adjuncts):
            if "manner" in other and "becomes" in phrase and not other.dependents:
                rest += adjective(other)
                continue
            pieces = self._nouns.adjunct(other, _preposition(phrase, other, not rest))
            facts = listed("english-words.tsv").get(other.terms[-1].text, {})
            if asks(other):
                asked += pieces
            elif "early" in facts or (
                phrase.kind == "adjective" and other.kind == "adverb" and "sometime" not in other
            ):
                early = pieces + early
            else:
                (late if other.traits.keys() & {"sometime", "time"} else rest).extend(pieces)
            if "future" in other and not phrase.traits.keys() & {"modal", "past", "imperative"} and not phrase.chain:
                phrase.traits["modal"] = "will"
            if "negates" in facts:
                phrase.traits.pop("negative", None)
        late += self._complement_clauses(roles, subject)
        if "moved" in phrase or any("only" in other for other in phrase.dependents):
            phrase.traits.pop("negative", None)
        paired = any(
            "also" in own or own.traits.get("conjunct") == "but also"
            for other in phrase.dependents
            for own in other.dependents
        )
        if any("also" in other for other in phrase.dependents) and "negative" not in phrase and not paired:
            early.append(say("also"))
        return asked, early, rest + late

    def _complement_clauses(self, roles: Roles, subject: Nominal) -> list[Piece]:
        pieces = list[Piece]()
        if roles.extraposed:
            tensed = has_subject(roles.extraposed) or "past" in roles.extraposed
            pieces += [
                say("that" if tensed else "to"),
                *self.clause(roles.extraposed, "subordinate" if tensed else "VB", None),
            ]
        for other in roles.quoted:
            if "volitional" in other or "imperative" in other:
                pieces += [say("to"), *self.clause(other, "VB", subject)]
            else:
                that = [either("that|")] * ("quote" in other and "question" not in other)
                pieces += [*that, *self.clause(other, "subordinate", subject if other.kind == "verb" else None)]
        return pieces

    def _verb(
        self, phrase: Phrase, roles: Roles, subject: Nominal, mode: str, inverted: bool
    ) -> tuple[Piece, list[Piece]]:
        """The first auxiliary, and the rest of the verb group, with the complement if the verb is `be`."""
        *compound, term = phrase.terms
        source, fixed, complement = term.source, False, [other.piece for other in compound]
        if "exists" in phrase:
            verb = "have" if roles.objects else "be"
        elif "quoting" in phrase and roles.quoted:
            verb = phrase.traits["quoting"]
        elif phrase.kind == "verb":
            verb, fixed = term.text if term.kind == "verb" else as_verb(term.text, term.fixed), term.fixed
        else:
            verb, source = "be", range(0)
            if phrase.kind == "adjective":
                complement = adjective(phrase)
            else:
                complement = self._nouns.write(phrase, "new", roles.modifiers).pieces
        if "causative" in phrase and phrase.kind == "verb":
            causee = (
                self._nouns.write(roles.causee, "object").pieces
                if roles.causee
                else [say("to")] * ("passive" in phrase)
            )
            complement = [*causee, say(verb if fixed else verb.removeprefix("be "), source, fixed), *complement]
            verb, source, fixed = "make", range(0), False
        group = Group(verb, tuple(phrase.chain), phrase.traits.get("modal", ""), _FEATURES & frozenset(phrase.traits))
        if mode == "imperative":
            forms, choice = [conjugate(group, "VB", False, False)], None
            forms = [(forms[0][0] and ("don't" if self._contracted else "do not"), *forms[0][1:])]
        elif mode in ("VB", "VBG"):
            forms, choice = [conjugate(group, mode, False, False)], None
        else:
            forms = [conjugate(group, person, inverted, self._contracted) for person in subject.persons]
            choice = subject.choice
        operator, between, main = zip(*forms, strict=True)
        return Piece(operator, choice), [Piece(between, choice), Piece(main, choice, source, fixed), *complement]
