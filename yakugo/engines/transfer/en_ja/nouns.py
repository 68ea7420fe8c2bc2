"""Noun phrases and prepositional phrases. Whatever follows an English noun goes before the Japanese one."""

import re
from collections.abc import Callable

from yakugo.engines.transfer.en_ja.chunks import noun_phrase
from yakugo.engines.transfer.en_ja.cursor import AUXILIARIES, Cursor
from yakugo.engines.transfer.en_ja.verbs import Clause
from yakugo.engines.transfer.pieces import Piece, either, say
from yakugo.engines.transfer.rules import Traits

_UNSAID_UNITS = (("(in|since) [12][0-9]{3}", "年"), ("at (1[0-2]|[1-9])", "時"))


class NounReader:
    def __init__(self, cursor: Cursor, clause: Callable[[bool], Clause]) -> None:
        """`clause` reads one, and is told whether its subject is understood."""
        self._cursor, self._clause = cursor, clause
        self.owner = ""  # the possessive of the sentence's subject, which Japanese leaves unsaid

    def prepositional(self, adnominal: bool, governor: Traits | None = None, subject: bool = False) -> list[Piece]:
        """Nothing for a preposition that is stranded. `governor` has the traits of the verb and its clause."""
        cursor, governor = self._cursor, governor or {}
        item = cursor.take().head
        traits, head = item.traits, cursor[0].head
        verb = cursor[cursor[0].category in ("NOT", "RB")]
        if verb.head.form.endswith("ing") and verb.category != "NP" and "gerund" in traits:
            inner = self._clause(True)
            inner.traits |= {"past": ""} if traits.get("tense") == "past" else {}
            inner.traits |= {"negative": ""} if "negates" in traits else {}
            link = traits.get("gerund-adnominal", traits["gerund"].rstrip("にで") + "の")
            return inner.say("attributive", link if adnominal else traits["gerund"])
        if not self.starts() and cursor[0].category != "AP":
            return []
        if cursor[0].items[0].form == "no" and len(cursor[0].items) > 1 and "lacking" in traits:  # with no name
            cursor.drop_determiner()
            return [*self.noun(subject), say("のない" if adnominal else "なしで", item.source)]
        denies = cursor[0].denies
        phrase = " ".join([item.form, *(word.text for word in cursor[0].items)])
        timely = cursor[0].has("time") or (head.category == "CD" and "unit" not in head.traits)
        noun = self.noun(subject) + [say(unit) for pattern, unit in _UNSAID_UNITS if re.fullmatch(pattern, phrase)]
        if "duration" in head.traits and "duration" in traits:
            particles = traits.get("taken", traits["duration"]) if "past" in governor else traits["duration"]
            particles = particles or head.traits["duration"]
            return [*noun, say(particles.removesuffix("に") + "の" if adnominal else particles, item.source)]
        role = "time" if timely else "passive" if "passive" in governor else "ja"
        particles = governor.get(f"prep-{item.form}") or traits.get(role, traits.get("ja", item.text))
        if adnominal:
            particles = traits.get("adnominal") or particles.partition("|")[0].removesuffix("に") + "の"
        elif denies:  # 誰にも
            noun[-1] = say(noun[-1].text.removesuffix("も"), noun[-1].source, noun[-1].fixed)
            particles = traits.get("denied", particles.partition("|")[0]) + "も"
        return [*noun, either(particles, item.source)]

    def starts(self) -> bool:
        return self._cursor[0].category in ("NP", "VBG") or self._cursor[0].head.form in ("being", "having", "doing")

    def noun(self, subject: bool = False) -> list[Piece]:
        """With its modifiers. Before the verb, every prepositional phrase is one."""
        cursor = self._cursor
        if cursor[0].category not in ("NP", "AP"):
            return self._clause(True).say("attributive", "こと")
        head = cursor.take()
        pieces = noun_phrase([item for item in head.items if item.text != self.owner or item is head.head])
        common = head.head.category != "PRP" or head.has("indefinite")
        while True:
            chunk, following = cursor[0], cursor[1]
            if cursor.opens_infinitive() and (head.has("indefinite") or head.denies or "governs" in head.head.traits):
                cursor.take()
                pieces = self._clause(True).say("attributive") + pieces
            elif chunk.category in ("IN", "TO") and following.category in ("NP", "VBG"):
                if cursor.opens_subordinate() or not (chunk.has("clings") or (subject and common)):
                    return pieces
                pieces = self.prepositional(adnominal=True, subject=subject) + pieces
            elif common and (relative := self._relative(subject)):
                pieces = relative + pieces
            elif following.category == "NP" and self._continues_list(subject):
                cursor.take()
                if (
                    chunk.head.form == "but"
                    and cursor.traits.get("negative") == "NOT"
                    and "opener" in chunk.head.traits
                ):
                    del cursor.traits["negative"]  # not A but B
                    return [*pieces, say("ではなく", chunk.head.source), *self.noun(subject)]
                pieces += [either(chunk.head.traits.get("ja", "、"), chunk.head.source), *self.noun(subject)]
                if chunk.has("marked") and not pieces[-1].text.endswith("も"):
                    cursor.traits["marked" if subject else "object-marked"] = ""
                    pieces.append(say("も"))
                return pieces
            elif chunk.category in (",", "CC") and following.category == "NOT" and cursor[2].category == "NP":
                if cursor.opens_clause(2) and not subject:
                    return pieces
                with cursor.within({}):  # A, not B
                    cursor.take(), cursor.take()
                    pieces = [*self.noun(subject), say("ではなく", following.head.source), *pieces]
            elif chunk.category == "," and following.category == "CC" and cursor[2].category == "NP":
                if cursor.opens_clause(2) and not subject:
                    return pieces
                cursor.take()
            else:
                return pieces

    def _relative(self, subject: bool) -> list[Piece]:
        """A relative clause or a participle, if one comes next."""
        cursor = self._cursor
        apart = cursor[0].category == ","
        ahead = apart + (cursor[apart].category in ("IN", "TO"))  # the house in which
        if cursor[ahead].has("relative") and (cursor.is_finite(ahead + 1) or cursor.opens_clause(ahead + 1)):
            for _ in range(ahead + 1):
                cursor.take()
            pieces = self._clause(cursor.is_finite()).say("attributive")
            if apart and subject:
                cursor.skip(",")
            return pieces
        category = cursor[0].category
        if category == "NOT" and cursor[1].category in ("VBN", "VBD", "IN", "AP", "RB"):
            if subject and not cursor.sees((*AUXILIARIES, "SEMI", "VBZ"), 2, len(cursor)):
                return []
            cursor.supply_be()  # files not in the list
            return self._clause(True).say("attributive")
        if cursor[0].has("nominative") and cursor.is_finite(1):
            return self._clause(False).say("attributive")
        if category in ("VBN", "VBG") and (not subject or cursor.sees((*AUXILIARIES, "VBZ", "VBD"), 1, len(cursor))):
            inner = self._clause(True)
            inner.traits |= {"passive": ""} if category == "VBN" else {"progressive": ""}
            return inner.say("attributive")
        return []

    def _continues_list(self, subject: bool) -> bool:
        cursor = self._cursor
        if cursor[0].category == "CC":
            return subject or not cursor.opens_clause(1)
        return cursor[0].category == "," and cursor[2].category in (",", "CC") and (subject or not cursor.is_finite(3))
