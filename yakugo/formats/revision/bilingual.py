"""Edits in tables, gettext catalogues, XLIFF and TMX. Each function spells out the whole file."""

import re
from collections.abc import Iterator

from yakugo.formats.delimited import Row
from yakugo.formats.documents.nodes import Characters, Node, read_nodes, with_attribute
from yakugo.formats.documents.po import as_fuzzy
from yakugo.formats.documents.table import cell_spans, spelt_cell, spelt_rows
from yakugo.formats.documents.xliff import reopened
from yakugo.formats.inline_codes import Code, code_of
from yakugo.formats.lines import Text
from yakugo.formats.po import quote, read_entries, spelt_lines
from yakugo.formats.revision.changes import Change, Changes, Leaf, set_text, spliced

_SUBSTATE = re.compile(r"""\ssubState\s*=\s*("[^"]*"|'[^']*')""")


def revise_table(text: Text, changes: Changes) -> Iterator[str]:
    by_line = {change.line: place for place, change in changes.items()}
    for row, raw, dialect in spelt_rows(text, columns=2):
        place = by_line.get(row.line) if row else None
        column = int(place[-1]) if place else 0
        if place and isinstance(row, Row) and (edited := spliced([row.cells[column]], changes[place])):
            start, end = cell_spans(raw, column + 1, dialect)[-1]
            del changes[place]
            yield raw[:start] + spelt_cell(edited[0], row.cells[column], raw[start:end], dialect, text.newline)
            yield raw[end:]
        else:
            yield raw


def revise_po(text: Text, changes: Changes) -> Iterator[str]:
    """A string keeps its lines. An edited entry becomes fuzzy."""
    for entry in read_entries(text):
        before = len(changes)
        for number, keyword in enumerate(entry.translations):
            if change := changes.get((entry.line, number)):
                lines = spelt_lines(entry, keyword, text)
                edited = spliced(list(lines.values()), change)
                for (place, old), new in zip(lines.items(), edited or (), strict=bool(edited)):
                    raw = entry.lines[place]
                    entry.lines[place] = (
                        raw if new == old else raw[: raw.index('"')] + quote(new) + raw.rpartition('"')[2]
                    )
                if edited:
                    del changes[entry.line, number]
        yield "".join(as_fuzzy(entry, entry.lines, text.newline) if len(changes) < before else entry.lines)


def revise_xliff(text: Text, changes: Changes) -> Iterator[str]:
    """An edited unit awaits review again."""
    for unit, number in _units(text, "trans-unit", "segment"):
        if isinstance(unit, Node) and (target := unit.child("target")):
            marks = (it for it in _inner(target) if it.name == "mrk" and it.attributes.get("mtype") == "seg")
            parts = {(number,): target} | {(number, mark.attributes.get("mid", "")): mark for mark in marks}
            if [place for place, node in parts.items() if _edit(node, place, changes, text)]:
                start = reopened(unit)
                unit.start = start if start == unit.start else _SUBSTATE.sub("", start)
                if unit.name == "trans-unit":
                    target.start = with_attribute(target.start, "state", "needs-review-translation")
        yield unit if isinstance(unit, str) else unit.raw


def revise_tmx(text: Text, changes: Changes) -> Iterator[str]:
    for unit, number in _units(text, "tu"):
        if isinstance(unit, Node):
            for side, segment in enumerate([it for it in _inner(unit) if it.name == "seg"]):
                _edit(segment, (number, side), changes, text)
        yield unit if isinstance(unit, str) else unit.raw


def _units(text: Text, *names: str) -> Iterator[tuple[Node | str, int]]:
    """The file in order. Units are counted from 1, as their readers count them."""
    number = 0
    for node in read_nodes(text, lambda node: node.name in names):
        is_unit = isinstance(node, Node) and node.name in names
        number += is_unit
        yield node if is_unit or isinstance(node, str) else node.start, number


def _inner(parent: Node) -> Iterator[Node]:
    for child in parent.children:
        if isinstance(child, Node):
            yield child
            yield from _inner(child)


def _leaves(parent: Node) -> Iterator[Leaf]:
    """Its text, without what its codes hold."""
    for place, child in enumerate(parent.children):
        if isinstance(child, Characters):
            yield parent, place
        elif code_of(child.name, child.attributes)[0] is Code.SPAN:
            yield from _leaves(child)


def _edit(node: Node, place: tuple[int | str, ...], changes: Changes, text: Text) -> Change | None:
    leaves = list(_leaves(node)) if place in changes else []
    edited = leaves and spliced([parent.children[at].text for parent, at in leaves], changes[place])
    if not edited:
        return None
    for leaf, new in zip(leaves, edited, strict=True):
        set_text(leaf, new, text.newline)
    return changes.pop(place)
