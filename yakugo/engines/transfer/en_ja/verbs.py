"""A clause in Japanese order, and reading the English verb group that gives its tense, voice and modality."""

from dataclasses import dataclass, field

from yakugo.engines.transfer.en_ja.chunks import adverb
from yakugo.engines.transfer.en_ja.cursor import AUXILIARIES, VERBS, Cursor
from yakugo.engines.transfer.en_ja.forms import finite
from yakugo.engines.transfer.en_ja.words import Item
from yakugo.engines.transfer.pieces import Piece, either, say
from yakugo.engines.transfer.rules import Traits
from yakugo.languages.english.inflection import inflect
from yakugo.languages.japanese.conjugation import Ending, Predicate

COMMA = say("、")
_PAST = frozenset(("was", "were", "had", "did"))
_EXPERIENCE = {"after": "past", "ja": "ことがある", "class": "ある"}
_AND_THE_LIKE = {"after": "past", "ja": "りする", "class": "サ変"}


@dataclass
class Clause:
    front: list[Piece] = field(default_factory=list)
    subject: list[Piece] = field(default_factory=list)
    middle: list[Piece] = field(default_factory=list)
    near: list[Piece] = field(default_factory=list)  # what stands next to the verb
    verbs: tuple[Predicate, ...] = ()  # options; none in a fragment
    source: range = range(0)
    traits: Traits = field(default_factory=dict)
    modals: list[Traits] = field(default_factory=list)  # innermost first
    earlier: list["Clause"] = field(default_factory=list)  # verb phrases that share its auxiliaries

    @property
    def is_negative(self) -> bool:
        return "negative" in self.traits or any("denies" in modal for modal in self.modals)

    def note(self, traits: Traits, *names: str) -> None:
        """Take over those of the named traits that a word has."""
        self.traits |= {name: traits[name] for name in names if name in traits}

    def say(
        self, ending: Ending = "terminal", after: str = "", marker: str = "が", polite: bool = False
    ) -> list[Piece]:
        """`after` follows the verb, and `marker` the subject."""
        if "negative" in self.traits and not self.verbs:  # No such file
            self.verbs = (Predicate("ある", "ある"),)
        marker = "が" if self.traits.keys() & {"asks", "partial"} else marker
        marker = "" if "marked" in self.traits or not self.verbs else marker
        subject = [*self.subject, say(marker)] if self.subject else []
        spread = bool(self.earlier and self.verbs) and self.is_negative and self.verbs[0].is_verb
        modals = [_AND_THE_LIKE] * spread + self.modals
        forms = [finite(verb, self.traits, modals, ending, polite) for verb in self.verbs]
        earlier = [piece for other in self.earlier for piece in self._conjunct(other, spread)]
        if after.startswith(("か", "なら")) and not after.startswith("から") and "past" not in self.traits:
            forms = [form.removesuffix("だ") for form in forms]
        elif ending == "attributive" and not after.startswith(("の", "こと")):  # 学生のとき, not 学生なとき
            forms = [
                form[:-1] + "である" if form.endswith("な") and "nominal" in self.traits else form for form in forms
            ]
        verb = either([form + after for form in forms], self.source) if forms else say(after)
        return [*self.front, *subject, *earlier, *self.middle, *self.near, verb]

    def _conjunct(self, other: "Clause", spread: bool) -> list[Piece]:
        """One negation covers them all: 開いたり削除したりしない."""
        if spread:
            other.traits["past"] = ""
            return other.say("terminal", "り")
        if self.is_negative:
            other.traits["negative"] = ""
            return [*other.say("continuative"), COMMA]
        return other.say("terminal", "か") if "or" in self.traits else [*other.say("te"), COMMA]


def _is_participle(item: Item) -> bool:
    return item.form.endswith("ing") or (item.category == "VB" and inflect(item.lemma, "VBN") == item.form)


def read_verb_group(cursor: Cursor, clause: Clause) -> Item | None:
    """Returns the main verb, and notes the rest in the clause."""
    traits, verb, perfect, ever = clause.traits, None, False, False
    while verb is None or verb.category in (*AUXILIARIES, "SEMI"):
        category, item = cursor[0].category, cursor[0].head
        after_be = verb is not None and verb.category == "BE"
        if category == "NOT":
            pass  # the cursor notes it
        elif category == "RB" and (verb or cursor.is_finite()):
            ever |= item.form in ("never", "ever")
            clause.middle += [adverb(item)]
        elif category in (*AUXILIARIES, "SEMI", *VERBS):
            if after_be and category in (*AUXILIARIES, "VB", "VBZ") and not _is_participle(item):
                break
            if item.form in _PAST or "past" in item.traits or (category in ("VBD", "VBN") and verb is None):
                traits["past"] = ""
            if verb and "unsaid" in verb.traits and category != "SEMI" and "found" not in item.traits:
                traits["progressive"] = ""
            if after_be and category != "SEMI":
                traits["progressive" if item.form.endswith("ing") else "passive"] = ""
            perfect |= verb is not None and verb.category == "HAVE" and category != "SEMI"
            if category in ("MD", "SEMI"):
                clause.modals.insert(0, item.traits)
                clause.note(item.traits, "question")
            verb = item
        else:
            break
        cursor.take()
    if perfect and ever:
        clause.modals.insert(0, _EXPERIENCE)
    elif perfect and "negative" in traits and not clause.modals:
        traits["progressive"] = ""
    elif perfect and "progressive" not in traits and not (verb and "lasting" in verb.traits):
        traits["past"] = ""
    return verb
