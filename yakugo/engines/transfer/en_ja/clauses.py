"""Reading English chunks as clauses, each with its head last and a particle after every phrase."""

import re
from dataclasses import replace

from yakugo.engines.labels.table import usual_labels
from yakugo.engines.transfer.en_ja.chunks import Chunk, adverb, modifiers, noun_phrase
from yakugo.engines.transfer.en_ja.cursor import AUXILIARIES, VERBS, Cursor
from yakugo.engines.transfer.en_ja.forms import as_adjective, as_verb, takes_suru
from yakugo.engines.transfer.en_ja.nouns import NounReader
from yakugo.engines.transfer.en_ja.verbs import Clause, read_verb_group
from yakugo.engines.transfer.en_ja.words import Item
from yakugo.engines.transfer.pieces import Piece, either, rather, say
from yakugo.engines.transfer.rules import listed
from yakugo.languages.japanese.conjugation import Ending, Predicate
from yakugo.languages.literals import MARK

_EXIST = (Predicate("ある", "ある"), Predicate("いる", "一段"))
_COPULA = (Predicate("だ", "だ"),)
_ENDINGS: dict[str, Ending] = {"te": "te", "tara": "tara", "terminal": "terminal"}
_COMMA = say("、")
_TAG_QUESTION = re.compile(" , (BE|HAVE|DO|MD|SEMI)( NOT)? NP ,$")


class ClauseReader:
    def __init__(self, chunks: list[Chunk], polite: bool, is_label: bool) -> None:
        tag = _TAG_QUESTION.search("".join(f" {chunk.category}" for chunk in chunks))
        self._tagged = bool(tag) and chunks[-1].head.form == "?" and chunks[-2].head.category == "PRP"
        chunks = chunks[: -tag[0].count(" ")] if tag and self._tagged else chunks
        self._cursor, self._polite = Cursor(chunks), polite
        self._nouns = NounReader(self._cursor, lambda gap: self._clause(gap=gap))
        self._asks = any(chunk.head.form == "?" for chunk in chunks[-2:])
        self._is_label = is_label and chunks[-1].head.form not in (".", "!")
        counts = any(item.category == "CD" for chunk in chunks for item in chunk.items) and len(chunks) <= 3
        self._is_ongoing = chunks[-1].head.form in ("...", "…") or counts

    def sentence(self) -> list[Piece]:
        """Clauses of equal rank, one after another."""
        cursor, pieces, fresh = self._cursor, list[Piece](), True
        link: dict[str, str] = {}
        while left := len(cursor):
            clause = self._clause(main=True)
            if len(cursor) == left:
                pieces += [*noun_phrase(cursor.take().items), *[_COMMA] * cursor.skip(",")]
                continue
            traits, commands, fresh = clause.traits, fresh, cursor.skip(",")
            if "negative" in link:  # nor is he a teacher
                traits["negative"] = traits.pop("question", "")
            link = {}
            if cursor[0].category == "CC" and cursor[1].category and clause.verbs:
                link, fresh = cursor.take().head.traits, True
                if "imperative" in traits and clause.is_negative:
                    pieces += clause.say("attributive", "で")
                else:
                    polite = self._polite and "opener" in link
                    pieces += clause.say("te" if "te" in link else "terminal", link.get("link", ""), "は", polite)
            elif "volitional" in traits:
                pieces += clause.say("volitional", polite=self._polite)
            elif self._is_label and traits.get("negative") == "NP" and not clause.verbs and "marked" not in traits:
                pieces += [*clause.subject, *clause.middle, say("なし")]
            elif "imperative" in traits and self._asks:
                pieces += clause.say("terminal", "か", polite=True)
            elif "imperative" in traits and self._is_label:
                *others, verb = clause.say()
                pieces += [*others, verb._replace(options=[_as_label(text) for text in verb.options])]
            elif "imperative" in traits and commands:
                pieces += clause.say("request")
            elif clause.verbs and self._asks and ("question" in traits or not cursor):
                pieces += clause.say("terminal", "か", "は", polite=True)
            elif clause.verbs and "question" in traits:
                pieces += clause.say("terminal", "か", "は", self._polite)
            else:
                pieces += clause.say("terminal", "ね" * (self._tagged and not cursor), "は", self._polite)
            pieces += [_COMMA] * bool(cursor)
        return pieces

    def _clause(self, main: bool = False, gap: bool = False) -> Clause:
        """With `gap`, the subject is understood."""
        clause, outer = Clause(), self._cursor.traits
        self._cursor.traits = clause.traits
        self._read(clause, main, gap)
        self._cursor.traits = outer
        return clause

    def _read(self, clause: Clause, main: bool, gap: bool) -> None:
        cursor, traits = self._cursor, clause.traits
        asked = [] if gap else self._front(clause, main)
        moved: list[Chunk] = []
        negated = cursor[1].category == "NOT"
        if main and cursor[0].category in (*AUXILIARIES, "SEMI") and cursor[1 + negated].category == "NP":
            follows = cursor.sees((*VERBS, *AUXILIARIES, "SEMI"), 2 + negated, len(cursor))
            if cursor[0].category == "BE" or follows or cursor[1 + negated].has("nominative"):
                moved, traits["question"] = [cursor.take() for _ in range(1 + negated)], ""
        if main and self._is_ongoing and cursor[0].category == "VBG":  # Saving changes...
            cursor.supply_be()
        elif main and self._is_label and cursor[0].category == "VBG" and cursor[1].category == "NP":
            traits["imperative"] = ""  # a heading: Creating a table
        if not gap and not clause.subject and "imperative" not in traits and self._nouns.starts():
            first = cursor[0]
            for item in first.items:
                clause.note(item.traits, "there", "marked", "animate")
            subject = self._nouns.noun(subject=not moved or cursor.sees((*VERBS, "AP"), 1, len(cursor)))
            clause.subject = [] if "there" in traits else subject
            if (
                first.has("singular")
                and not moved
                and cursor[0].category == "VB"
                and cursor[0].head.form == cursor[0].head.lemma
            ):
                traits["past"] = ""  # he read, she put
            if main and first.has("nominative"):
                self._nouns.owner = first.head.text + "の"
            is_message = cursor[0].has("found") or takes_suru(cursor[0].head.text.removesuffix("する"))
            if (
                first.items[0].form in ("no", "none")
                and "animate" not in traits
                and is_message
                and self._is_bare_participle()
            ):
                cursor.supply_be()  # No results found, but No taxi stopped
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
        if not gap and self._lacks_be(clause):
            cursor.supply_be()
        self._predicate(clause, asked)

    def _is_bare_participle(self) -> bool:
        cursor = self._cursor
        is_passive = not cursor[0].has("intransitive") and cursor[1].category != "NP"
        return cursor[0].category in ("VBN", "VBD") and is_passive

    def _lacks_be(self, clause: Clause) -> bool:
        """Not found; No longer available; No data available."""
        chunk, denied = self._cursor[0], "negative" in clause.traits
        if chunk.category == "NOT":
            return (
                self._cursor[1].category != "VB"
                or self._cursor[1].head.form != self._cursor[1].head.lemma
                or bool(clause.subject)
            )
        if chunk.category == "AP":
            return denied or chunk.denies
        return denied and not clause.subject and self._is_bare_participle()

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
                inner = self._clause(gap=True)
                if cursor.is_finite():
                    clause.subject = inner.say("attributive", "こと")
                    return []
                clause.front += [*inner.say("attributive", "には"), _COMMA]
            elif chunk.category in ("IN", "TO"):
                clause.front += [*self._nouns.prepositional(adnominal=False), _COMMA]
            elif chunk.category == "NOT" and cursor[1].category == "NP" and cursor.opens_clause(1):  # Not all fonts …
                cursor.take()
            elif chunk.category == "VBN" and cursor.sees((",",), 1, len(cursor) - 1):  # Born in Kyoto, he …
                inner = self._clause(gap=True)
                inner.traits["passive"] = ""
                clause.front += [*inner.say("te"), _COMMA]
            elif chunk.category in ("RB", "UH", "CC") or (chunk.has("adverbial") and not cursor.is_finite(1)):
                item = cursor.take().head
                clause.note(item.traits, "volitional")
                opener = either(item.traits["opener"], item.source) if "opener" in item.traits else adverb(item)
                clause.front += [*noun_phrase(chunk.items[:-1]), opener, *[_COMMA] * (cursor[0].category == ",")]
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
        traits = self._cursor.take().head.traits
        cursor = self._cursor
        adverbs = cursor[0].category in ("RB", "NOT")
        if cursor[adverbs].category in ("VBN", "VBD", "AP") and not cursor.is_finite(adverbs + 1):  # if not set
            cursor.supply_be()
        inner = self._clause(gap=cursor[0].category == "VBG" or cursor[0].has("unsaid"))
        if "tense" in traits:
            inner.traits.pop("past", None)
            inner.traits |= {"past": ""} if traits["tense"] == "past" else {}
        if "negative" in traits and inner.is_negative:  # unless it is not
            traits = {"link": "場合を除き"}
        inner.note(traits, "negative")
        return [*inner.say(_ENDINGS.get(traits.get("after", ""), "attributive"), traits.get("link", "")), _COMMA]

    def _predicate(self, clause: Clause, asked: list[Piece], joins: bool = True) -> None:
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
        if joins:
            self._conjuncts(clause)
        if asked:
            is_object = traits["asked"] == "NP" and not clause.near
            clause.middle += [*asked, either("を|に|が" if is_object else traits.get("particle", ""))]

    def _sense(self, verb: Item, traits: dict[str, str]) -> str:
        """An instruction or a label has its verb in the sense that software uses."""
        if "imperative" not in traits or verb.fixed or len(verb.source) > 1:
            return verb.text
        usual = usual_labels("en", verb.lemma) if self._is_label else ()
        return next((text for text in usual if takes_suru(text) or as_verb(text).text == text), None) or (
            verb.traits.get("instruction", verb.text)
        )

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
                self._embed(clause, self._clause(), "と")
            elif category == "NP" and chunk.has("adverbial"):
                clause.middle += noun_phrase(cursor.take().items)
            elif category == "WH" and chunk.has("link") and not reports:
                clause.front += self._subordinate()
            elif chunk.head.form == "what" and not (reports or copula or objects) and cursor.opens_clause(1):
                cursor.take()
                objects.append(self._clause().say("attributive", "こと"))
            elif category == "WH" or (category == "NP" and chunk.has("wh")):
                clause.near += self._clause().say("terminal", "か")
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
                inner = self._clause(gap=True)
                link = "ために" if chunk.has("purpose") else _infinitive_link(clause, verb, bool(objects))
                self._embed(clause, inner, "ように" if inner.is_negative and link != "ことを" else link)
            elif category == "SC" and chunk.has("coordinates"):
                cursor.put_back([cursor.take()._replace(category="CC")])
                break
            elif cursor.opens_subordinate():
                clause.front += self._subordinate()
            elif category in ("IN", "TO"):
                pieces = self._prepositional(clause, verb, locates=copula or "there" in traits)
                if (
                    _has_argument(pieces) and any(map(_has_argument, objects))
                ) or f"prep-{chunk.head.form}" in verb.traits:
                    clause.near += pieces  # after the object, so that arguments keep their order
                    traits["ordered"] = ""
                elif objects and not _has_argument(pieces) and not (clause.middle and clause.middle[-1].text == "から"):
                    clause.middle = pieces + clause.middle
                else:
                    clause.middle += pieces
            elif category in ("RP", "UH") or (category == "," and cursor[1].category in ("SC", "IN", "UH")):
                clause.middle += [cursor.take().head.piece]
            else:
                break
        _place(clause, objects)

    def _conjuncts(self, clause: Clause) -> None:
        """Further verb phrases with the same subject. One without a tense of its own shares the auxiliaries."""
        cursor, traits = self._cursor, clause.traits
        while size := self._opens_conjunct(clause):
            link = [cursor.take() for _ in range(size)][-1].head
            shares = cursor[0].category in ("VB", "VBN", "VBG", "AP") or (
                cursor[0].category == "VBD" and "passive" in traits
            )
            if cursor[0].category == "AP":
                cursor.supply_be()
            second, cursor.traits = Clause(), {}
            second.traits = cursor.traits
            self._predicate(second, [], joins=False)
            cursor.traits = traits
            traits |= {"or": ""} if link.form == "or" else {}
            _join(clause, second, (shares and link.form != "but") or link.form == "nor")

    def _opens_conjunct(self, clause: Clause) -> int:
        """The number of chunks that join it: a conjunction, a comma in a list, or both."""
        cursor, is_list = self._cursor, self._cursor[0].category == ","
        size = 1 + (is_list and cursor[1].category == "CC")
        link, following = cursor[size - 1], cursor[size].category
        if link.category == ",":
            later = next((at for at in range(2, len(cursor)) if cursor[at].category == "CC"), 0)
            listed_verbs = later and following in ("VB", "VBN") and cursor[later + 1].category == following
            return int(bool(listed_verbs) and (later <= 3 or clause.is_negative) and cursor[0].head.form == ",")
        if link.category != "CC" or (
            is_list and not clause.earlier and not (clause.is_negative and link.head.form == "or")
        ):
            return 0
        if following == "AP":
            return size * (
                not clause.verbs[0].is_verb
                and (link.head.form != "but" or clause.is_negative)
                and "opener" in link.head.traits
            )
        if link.head.form in ("or", "nor"):
            return size * (following in VERBS)
        return size * (link.has("te") and (cursor.is_finite(size) or following in VERBS))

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
            clause.front += [*inner.say("attributive", "には"), _COMMA]
        elif link == "ために" and "controls" not in clause.traits:
            clause.middle[:0] = inner.say("attributive", link)
        else:
            pieces = inner.say("terminal" if link == "と" else "attributive", link)
            (clause.near if clause.verbs[0].is_verb else clause.middle).extend(pieces)


def _adverbial(item: Item, copula: bool) -> list[Piece]:
    return [adverb(item), either(item.traits.get("place" if copula else "particle", ""))]


def _as_label(verb: str) -> str:
    return verb.removesuffix("する") if len(verb) > 3 and not verb.endswith("にする") else verb


def _has_argument(pieces: list[Piece]) -> bool:
    return any(MARK.search(piece.text) for piece in pieces)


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


def _join(clause: Clause, second: Clause, shares: bool) -> None:
    """Two verbs with one subject. The clause goes on with the second, which carries the tense."""
    traits = clause.traits
    if shares and not second.is_negative:
        first = Clause([], [], clause.middle, clause.near, clause.verbs, clause.source)
        first.note(traits, "passive")
        shared = [] if first.middle or first.near or not (clause.is_negative or "or" in traits) else second.near
        if shared and second.verbs and second.verbs[0].is_verb:  # open or delete the file
            (clause.earlier[0] if clause.earlier else first).near[:0], second.near = shared, []
        clause.earlier.append(first)
        clause.middle = second.front + second.middle
    else:
        first = replace(clause, front=[], subject=[], traits={key: "" for key in traits if key != "past"})
        pieces = first.say("terminal", "か") if traits.pop("or", None) is not None else first.say("te")
        clause.middle = [*pieces, _COMMA, *second.front, *second.middle]
        clause.earlier, clause.modals = [], second.modals
        for key in ("negative", "partial", "passive", "progressive"):
            traits.pop(key, None)
        traits |= second.traits
    clause.near, clause.verbs, clause.source = second.near, second.verbs, second.source
