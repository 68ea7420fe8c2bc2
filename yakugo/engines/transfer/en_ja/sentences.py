"""The clauses of a sentence, one after another, each with the ending that its mood needs."""

import re

from yakugo.engines.transfer.en_ja.chunks import Chunk, noun_phrase
from yakugo.engines.transfer.en_ja.clauses import ClauseReader
from yakugo.engines.transfer.en_ja.cursor import Cursor
from yakugo.engines.transfer.en_ja.verbs import COMMA, Clause
from yakugo.engines.transfer.pieces import Piece, say
from yakugo.engines.transfer.rules import Traits

_TAG_QUESTION = re.compile(" , (BE|HAVE|DO|MD|SEMI)( NOT)? NP ,$")


class SentenceWriter:
    def __init__(self, chunks: list[Chunk], polite: bool, is_label: bool) -> None:
        tag = _TAG_QUESTION.search("".join(f" {chunk.category}" for chunk in chunks))
        self._tagged = bool(tag) and chunks[-1].head.form == "?" and chunks[-2].head.category == "PRP"
        chunks = chunks[: -tag[0].count(" ")] if tag and self._tagged else chunks
        self._cursor, self._polite = Cursor(chunks), polite
        self._asks = any(chunk.head.form == "?" for chunk in chunks[-2:])
        self._is_label = is_label and chunks[-1].head.form not in (".", "!")
        self._reader = ClauseReader(self._cursor, self._is_label)

    def write(self) -> list[Piece]:
        cursor, pieces, fresh, link = self._cursor, list[Piece](), True, Traits()
        while left := len(cursor):
            clause = self._reader.clause(main=True)
            if len(cursor) == left:
                pieces += [*noun_phrase(cursor.take().items), *[COMMA] * cursor.skip(",")]
                continue
            if "negative" in link:  # nor is he a teacher
                clause.traits["negative"] = clause.traits.pop("question", "")
            commands, fresh, link = fresh, cursor.skip(","), {}
            if cursor[0].category == "CC" and cursor[1].category and clause.verbs:
                link, fresh = cursor.take().head.traits, True
                pieces += self._linked(clause, link)
            else:
                pieces += (self._is_label and not self._asks and _as_label(clause)) or self._ended(clause, commands)
            pieces += [COMMA] * bool(cursor)
        return pieces

    def _linked(self, clause: Clause, link: Traits) -> list[Piece]:
        if "imperative" in clause.traits and clause.is_negative:
            return clause.say("attributive", "で")
        polite = self._polite and "opener" in link
        return clause.say("te" if "te" in link else "terminal", link.get("link", ""), "は", polite)

    def _ended(self, clause: Clause, commands: bool) -> list[Piece]:
        """`commands` says that the clause stands where an imperative can."""
        traits, is_last = clause.traits, not self._cursor
        if "volitional" in traits:
            return clause.say("volitional", polite=self._polite)
        if "imperative" in traits and commands and not self._asks:
            return clause.say("request")
        if clause.verbs and self._asks and (traits.keys() & {"question", "imperative"} or is_last):
            return clause.say("terminal", "か", "は", polite=True)
        if clause.verbs and "question" in traits:
            return clause.say("terminal", "か", "は", self._polite)
        return clause.say("terminal", "ね" * (self._tagged and is_last), "は", self._polite)


def _as_label(clause: Clause) -> list[Piece]:
    """ファイルを保存, 枠線なし; nothing if the clause is a statement."""
    traits = clause.traits
    if traits.get("negative") == "NP" and not clause.verbs and "marked" not in traits:
        return [*clause.front, *clause.subject, say("なし")]
    if "imperative" not in traits or "polite" in traits:
        return []
    *others, verb = clause.say()
    return [*others, verb._replace(options=[re.sub("(?<=.[^に])する$", "", text) for text in verb.options])]
