"""Verb phrases that have one subject, and may share its auxiliaries and its negation: do not open or delete it."""

from collections.abc import Callable
from dataclasses import replace

from yakugo.engines.transfer.en_ja.cursor import VERBS, Cursor
from yakugo.engines.transfer.en_ja.verbs import COMMA, Clause

_NEAR = 3  # chunks from a comma to the conjunction that ends a list of bare verbs


def read_conjuncts(cursor: Cursor, clause: Clause, read: Callable[[Clause], None]) -> None:
    """`read` reads one verb phrase."""
    while clause.verbs and (size := _link_size(cursor, clause)):
        link, opening = [cursor.take() for _ in range(size)][-1].head.form, cursor[0].category
        is_tenseless = opening in ("VB", "VBN", "VBG", "AP") or (opening == "VBD" and "passive" in clause.traits)
        if opening == "AP":
            cursor.supply_be()
        with cursor.within((second := Clause()).traits):
            read(second)
        clause.traits |= {"or": ""} if link == "or" else {}
        shares = ((is_tenseless and link != "but") or link == "nor") and not second.is_negative
        (_share if shares else _follow)(clause, second)
        clause.near, clause.verbs, clause.source = second.near, second.verbs, second.source


def _link_size(cursor: Cursor, clause: Clause) -> int:
    """The number of chunks that join another verb phrase: a conjunction, a comma in a list, or both."""
    size = 1 + (cursor[0].category == "," and cursor[1].category == "CC")
    link, following = cursor[size - 1], cursor[size].category
    if link.head.form == ",":
        last = next((at for at in range(2, len(cursor)) if cursor[at].category == "CC"), 0)
        is_list = bool(last) and following in ("VB", "VBN") and cursor[last + 1].category == following
        return int(is_list and (last <= _NEAR or clause.is_negative))
    is_denied_list = clause.is_negative and link.head.form == "or"
    if link.category != "CC" or (size == 2 and not (clause.earlier or is_denied_list)):
        return 0
    if following == "AP":
        is_described = not clause.verbs[0].is_verb
        return size * (is_described and link.has("opener") and (link.head.form != "but" or clause.is_negative))
    if link.head.form in ("or", "nor"):
        return size * (following in VERBS)
    return size * (link.has("te") and (cursor.is_finite(size) or following in VERBS))


def _share(clause: Clause, second: Clause) -> None:
    """The second has no tense of its own. Its object is that of the first too, if that has none."""
    first = Clause([], [], clause.middle, clause.near, clause.verbs, clause.source)
    first.note(clause.traits, "passive")
    clause.earlier.append(first)
    is_bare = not (first.middle or first.near) and (clause.is_negative or "or" in clause.traits)
    if is_bare and second.verbs and second.verbs[0].is_verb:
        clause.earlier[0].near[:0], second.near = second.near, []
    clause.middle = second.front + second.middle


def _follow(clause: Clause, second: Clause) -> None:
    """Each has its own auxiliaries, and the second carries the tense."""
    traits = clause.traits
    first = replace(clause, front=[], subject=[], traits={key: "" for key in traits if key != "past"})
    pieces = first.say("terminal", "か") if "or" in traits else first.say("te")
    clause.middle, clause.earlier, clause.modals = [*pieces, COMMA, *second.front, *second.middle], [], second.modals
    for key in ("or", "negative", "partial", "passive", "progressive"):
        traits.pop(key, None)
    traits |= second.traits
