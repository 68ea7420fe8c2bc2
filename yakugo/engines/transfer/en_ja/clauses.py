"""Reading English chunks as clauses, each with its head last and a particle after every phrase."""

from yakugo.engines.labels.table import usual_verb
from yakugo.engines.transfer.en_ja.chunks import Chunk, adverb, modifiers, noun_phrase
from yakugo.engines.transfer.en_ja.conjuncts import read_conjuncts
from yakugo.engines.transfer.en_ja.cursor import AUXILIARIES, VERBS, Cursor
from yakugo.engines.transfer.en_ja.ellipsis import is_ongoing, is_reduced, lacks_be
from yakugo.engines.transfer.en_ja.forms import as_adjective, as_verb
from yakugo.engines.transfer.en_ja.nouns import NounReader
from yakugo.engines.transfer.en_ja.verbs import COMMA, Clause, read_verb_group
from yakugo.engines.transfer.en_ja.words import Item
from yakugo.engines.transfer.pieces import Piece, either, rather, say
from yakugo.engines.transfer.rules import listed
from yakugo.languages.japanese.conjugation import Ending, Predicate
from yakugo.languages.literals import find_literals

_EXIST = (Predicate("ある", "ある"), Predicate("いる", "一段"))
_COPULA = (Predicate("だ", "だ"),)
_ENDINGS: dict[str, Ending] = {"te": "te", "tara": "tara", "terminal": "terminal"}


class ClauseReader:
    def __init__(self, cursor: Cursor, is_label: bool) -> None:
        self._cursor, self._is_label = cursor, is_label
        self._nouns = NounReader(cursor, lambda gap: self.clause(gap=gap))

    def clause(self, main: bool = False, gap: bool = False) -> Clause:
        """With `gap`, the subject is understood."""
        with self._cursor.within((clause := Clause()).traits):
            self._read(clause, main, gap)
        return clause

    def _read(self, clause: Clause, main: bool, gap: bool) -> None:
        cursor, traits = self._cursor, clause.traits
        asked = [] if gap else self._front(clause, main)
        moved: list[Chunk] = []
        negated, subject = cursor[1].category == "NOT", None
        if main and cursor[0].category in (*AUXILIARIES, "SEMI") and cursor[1 + negated].category == "NP":
            follows = cursor.sees((*VERBS, *AUXILIARIES, "SEMI"), 2 + negated, len(cursor))
            if cursor[0].category == "BE" or follows or cursor[1 + negated].has("nominative"):
                moved, traits["question"] = [cursor.take() for _ in range(1 + negated)], ""
        if main and is_ongoing(cursor):
            cursor.supply_be()
        elif main and self._is_label and cursor[0].category == "VBG" and cursor[1].category == "NP":
            traits["imperative"] = ""  # a heading: Creating a table
        elif not gap and not clause.subject and self._nouns.starts():
            subject = cursor[0]
            self._subject(clause, main, bool(moved))
        elif not clause.subject and traits.get("asked") == "NP" and cursor.is_finite():
            clause.subject, asked, traits["asks"] = asked, [], ""
        elif asked and cursor.opens_infinitive():  # how to swim
            cursor.take()
            clause.modals.append({"after": "conditional", "ja": "いい", "class": "いい"})
        cursor.put_back(moved)
        head = cursor[0].head
        is_modal = head.category in ("MD", "SEMI") and head.traits.get("class") != "サ変"  # but `try to` may command
        if main and not clause.subject and not moved and "there" not in traits and head.form == head.lemma:
            traits |= {"imperative": ""} if cursor.is_finite() and not is_modal else {}
        if not gap and lacks_be(cursor, clause, subject):
            cursor.supply_be()
        self._predicate(clause, asked)
        read_conjuncts(cursor, clause, lambda second: self._predicate(second, []))

    def _subject(self, clause: Clause, main: bool, is_inverted: bool) -> None:
        cursor, first = self._cursor, self._cursor[0]
        for item in first.items:
            clause.note(item.traits, "there", "marked", "animate")
        subject = self._nouns.noun(subject=not is_inverted or cursor.sees((*VERBS, "AP"), 1, len(cursor)))
        clause.subject, verb = [] if "there" in clause.traits else subject, cursor[0].head
        if first.has("singular") and not is_inverted and cursor[0].category == "VB" and verb.form == verb.lemma:
            clause.traits["past"] = ""  # he read, she put
        if main and first.has("nominative"):
            self._nouns.owner = first.head.text + "の"

    def _front(self, clause: Clause, main: bool) -> list[Piece]:
        """What comes before the subject. Returns the phrase that a question asks about."""
        cursor = self._cursor
        while True:
            chunk = cursor[0]
            if chunk.category == "WH" or (chunk.category == "NP" and chunk.has("wh")):
                if not (main and chunk.has("link") and cursor[1].category not in (*AUXILIARIES, "SEMI")):
                    return self._asked(clause)
                clause.front += self._subordinate()
            elif cursor.opens_subordinate():
                clause.front += self._subordinate()
            elif cursor.opens_infinitive():
                cursor.take()
                inner = self.clause(gap=True)
                if cursor.is_finite():
                    clause.subject = inner.say("attributive", "こと")
                    return []
                clause.front += [*inner.say("attributive", "には"), COMMA]
            elif chunk.category in ("IN", "TO"):
                clause.front += [*self._nouns.prepositional(adnominal=False), COMMA]
            elif chunk.category == "NOT" and cursor[1].category == "NP" and cursor.opens_clause(1):  # Not all fonts …
                cursor.take()
            elif chunk.category == "VBN" and cursor.sees((",",), 1, len(cursor) - 1):  # Born in Kyoto, he …
                inner = self.clause(gap=True)
                inner.traits["passive"] = ""
                clause.front += [*inner.say("te"), COMMA]
            elif chunk.category in ("RB", "UH", "CC") or (chunk.has("adverbial") and not cursor.is_finite(1)):
                item = cursor.take().head
                clause.note(item.traits, "volitional", "polite")
                opener = either(item.traits["opener"], item.source) if "opener" in item.traits else adverb(item)
                clause.front += [*noun_phrase(chunk.items[:-1]), opener, *[COMMA] * (cursor[0].category == ",")]
            elif not cursor.skip(","):
                return []

    def _asked(self, clause: Clause) -> list[Piece]:
        cursor = self._cursor
        chunk = cursor.take()
        clause.traits |= {"question": "", "asked": "RB" if chunk.has("adverbial") else "NP"}
        clause.note(chunk.head.traits, "particle")
        if chunk.head.form == "how" and cursor[0].category in ("AP", "RB"):
            return [say("どのくらい", chunk.head.source), *map(adverb, cursor.take().items)]
        if chunk.has("determines") and cursor[0].category == "NP" and cursor[0].items[0].category in ("NN", "JJ"):
            return [say(chunk.head.traits["determines"], chunk.head.source), *noun_phrase(cursor.take().items)]
        return noun_phrase(chunk.items)

    def _subordinate(self) -> list[Piece]:
        cursor = self._cursor
        traits = cursor.take().head.traits
        if is_reduced(cursor):
            cursor.supply_be()
        inner = self.clause(gap=cursor[0].category == "VBG" or cursor[0].has("unsaid"))
        if "tense" in traits:
            inner.traits.pop("past", None)
            inner.traits |= {"past": ""} if traits["tense"] == "past" else {}
        if "negative" in traits and inner.is_negative:  # unless it is not
            traits = {"link": "場合を除き"}
        inner.note(traits, "negative")
        return [*inner.say(_ENDINGS.get(traits.get("after", ""), "attributive"), traits.get("link", "")), COMMA]

    def _predicate(self, clause: Clause, asked: list[Piece]) -> None:
        verb, traits = read_verb_group(self._cursor, clause), clause.traits
        if verb is None:
            clause.near += asked
            return
        clause.source = verb.source
        if verb.category == "BE":
            clause.verbs = _EXIST[::-1] if "animate" in traits else _EXIST
        else:
            stand_in = "持つ" if verb.category == "HAVE" else "する"
            clause.verbs = (as_verb(self._sense(verb, traits) if verb.category in VERBS else stand_in),)
        if "found" in verb.traits and "passive" in traits and not verb.fixed:
            clause.verbs = (as_verb(verb.traits["found"]),)
            del traits["passive"]
        if "lasting" in verb.traits and not traits.keys() & {"negative", "imperative"}:
            traits["progressive"] = ""
        if asked and verb.category == "BE" and self._cursor[0].category not in ("AP", "NP"):
            clause.near, clause.verbs, asked = asked, _COPULA, []
        self._complements(clause, verb)
        if asked:
            is_object = traits["asked"] == "NP" and not clause.near
            clause.middle += [*asked, either("を|に|が" if is_object else traits.get("particle", ""))]

    def _sense(self, verb: Item, traits: dict[str, str]) -> str:
        """An instruction or a label has its verb in the sense that software uses."""
        if "imperative" not in traits or verb.fixed or len(verb.source) > 1:
            return verb.text
        usual = usual_verb("en", verb.lemma) if self._is_label else None
        return usual or verb.traits.get("instruction", verb.text)

    def _complements(self, clause: Clause, verb: Item) -> None:
        cursor, traits, objects = self._cursor, clause.traits, list[list[Piece]]()
        reports = "reports" in verb.traits
        while True:
            chunk, category = cursor[0], cursor[0].category
            copula = verb.category == "BE" and clause.verbs[0] in _EXIST and "there" not in traits
            if reports and len(chunk.items) > 1 and chunk.items[0].form == "that" and cursor.opens_clause():
                cursor.put_back([chunk := cursor.take()._replace(items=chunk.items[1:])])  # know that Mary went
            that = chunk.head.form == "that" and cursor.opens_clause(1)
            if that or (reports and category == "NP" and cursor.opens_clause() and not chunk.has("wh")):
                if that:
                    cursor.take()
                self._embed(clause, self.clause(), "と")
            elif category == "NP" and chunk.has("adverbial"):
                clause.middle += noun_phrase(cursor.take().items)
            elif category == "WH" and chunk.has("link") and not reports:
                clause.front += self._subordinate()
            elif chunk.head.form == "what" and not (reports or copula or objects) and cursor.opens_clause(1):
                cursor.take()
                objects.append(self.clause().say("attributive", "こと"))
            elif category == "WH" or (category == "NP" and chunk.has("wh")):
                clause.near += self.clause().say("terminal", "か")
                clause.verbs = _COPULA if copula else clause.verbs
            elif self._nouns.starts() and len(objects) < 2 and not (chunk.has("nominative") and cursor.is_finite(1)):
                if copula:
                    clause.near, clause.verbs, traits["nominal"] = self._nouns.noun(), _COPULA, ""
                else:
                    objects.append(self._nouns.noun())
                    traits |= {"object-marked": ""} if chunk.has("marked") else {}
                    traits |= {"controls": ""} if chunk.has("accusative") or chunk.has("animate") else {}
            elif category == "AP":
                head = cursor.take().head
                reports |= "reports" in head.traits
                clause.near += modifiers(chunk.items) + ([] if copula else [adverb(head)])
                if copula:
                    clause.verbs, clause.source = (as_adjective(head.text),), head.source
            elif category == "RB":
                clause.middle += _adverbial(cursor.take().head, copula)
            elif cursor.opens_infinitive() or (category == "VB" and objects):
                cursor.skip("TO")
                inner = self.clause(gap=True)
                link = "ために" if chunk.has("purpose") else _infinitive_link(clause, verb, bool(objects))
                self._embed(clause, inner, "ように" if inner.is_negative and link != "ことを" else link)
            elif category == "SC" and chunk.has("coordinates"):
                cursor.put_back([cursor.take()._replace(category="CC")])
                break
            elif cursor.opens_subordinate():
                clause.front += self._subordinate()
            elif category in ("IN", "TO"):
                pieces = self._prepositional(clause, verb, locates=copula or "there" in traits)
                _place_adjunct(clause, pieces, objects, is_governed=f"prep-{chunk.head.form}" in verb.traits)
            elif category in ("RP", "UH") or (category == "," and cursor[1].category in ("SC", "IN", "UH")):
                clause.middle += [cursor.take().head.piece]
            else:
                break
        _place(clause, objects)

    def _prepositional(self, clause: Clause, verb: Item, locates: bool) -> list[Piece]:
        """After a verb that says where something is, a place takes に and not で."""
        preposition = self._cursor[0].head
        pieces = self._nouns.prepositional(adnominal=False, governor=verb.traits | clause.traits)
        if pieces and locates and "place" in preposition.traits:
            pieces[-1] = say(preposition.traits["place"], preposition.source)
        return pieces

    def _embed(self, clause: Clause, inner: Clause, link: str) -> None:
        """A clause that `it` stands for takes its place."""
        if not clause.verbs[0].is_verb and [piece.text for piece in clause.subject] == ["それ"]:
            clause.subject = inner.say("attributive", "の")
        elif link == "ために" and "imperative" in clause.traits:
            clause.front += [*inner.say("attributive", "には"), COMMA]
        elif link == "ために" and "controls" not in clause.traits:
            clause.middle[:0] = inner.say("attributive", link)
        else:
            pieces = inner.say("terminal" if link == "と" else "attributive", link)
            (clause.near if clause.verbs[0].is_verb else clause.middle).extend(pieces)


def _adverbial(item: Item, copula: bool) -> list[Piece]:
    return [adverb(item), either(item.traits.get("place" if copula else "particle", ""))]


def _has_argument(pieces: list[Piece]) -> bool:
    return any(find_literals(piece.text) for piece in pieces)


def _place_adjunct(clause: Clause, pieces: list[Piece], objects: list[list[Piece]], is_governed: bool) -> None:
    """Before the object and its earlier adjuncts, unless a format string's arguments or `from … to` would swap."""
    if is_governed or (_has_argument(pieces) and any(map(_has_argument, objects))):
        clause.near += pieces
        clause.traits["ordered"] = ""
    elif objects and not _has_argument(pieces) and not (clause.middle and clause.middle[-1].text == "から"):
        clause.middle = pieces + clause.middle
    else:
        clause.middle += pieces


def _infinitive_link(clause: Clause, verb: Item, has_object: bool) -> str:
    if not clause.verbs[0].is_verb:
        return "のが"
    if has_object and "urges" in verb.traits:
        return "ように"
    return "ために" if has_object or "moves" in verb.traits or "passive" in clause.traits else "ことを"


def _place(clause: Clause, objects: list[list[Piece]]) -> None:
    """Objects go next to the verb. The first of two is the indirect one."""
    verb, traits = clause.verbs[0], clause.traits
    facts = listed("japanese-words.tsv").get(verb.text, {})
    if "object-marked" in traits:
        last = say("")
    elif not verb.is_verb or "takes-ga" in facts or "there" in traits:
        last = either("が|は")
    elif "ordered" in traits:
        last = say("を")
    else:
        usual = rather("を", "に|が|と") if verb.kind == "サ変" else either("を|に|が|と")
        last = either("に|を") if clause.near or "takes-ni" in facts else usual
    particles = [say("に")] * (len(objects) - 1) + [last]
    marked = [piece for noun, particle in zip(objects, particles, strict=False) for piece in (*noun, particle)]
    clause.near = marked + clause.near
