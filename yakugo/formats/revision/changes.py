"""The edits of one translation, and how they fall on the pieces that a file spells it in."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from yakugo.formats.documents.nodes import Characters, Node
from yakugo.formats.placeholders import placeholders_in, split
from yakugo.formats.xml import escape


class Change(NamedTuple):
    line: int
    given: str  # the translation as its reader gave it
    edits: Sequence[tuple[int, int, str]]  # start, end and new text, in order; none touches a placeholder


Changes = dict[tuple[int | str, ...], Change]  # by the reader's `PLACE`. A writer takes out those that it has made


def between_tags(start: int, old: str, new: str) -> list[tuple[int, int, str]] | None:
    """An edit as edits of the text between its placeholders. None if it would lose, add or reorder any."""
    olds, news = (split(text, placeholders_in(text)) for text in (old, new))
    if olds[1::2] != news[1::2]:
        return None
    bounds = pairwise(accumulate(map(len, olds), initial=start))
    return [(*span, after) for span, before, after in zip(bounds, olds, news, strict=True) if before != after]


def spliced(pieces: Sequence[str], change: Change) -> list[str] | None:
    """The pieces, edited. None unless they spell the translation, but for its white space and placeholders.

    New text goes into the piece where the old text started.
    """
    text = "".join(pieces)
    place = _places(text, change.given)
    if place is None:
        return None
    letters, owner = list(text), [number for number, piece in enumerate(pieces) for _ in piece]
    for start, end, new in change.edits:
        inside = [place[at] for at in range(start, end) if at in place]
        if inside:
            letters[inside[0] : inside[-1] + 1] = [new, *[""] * (inside[-1] - inside[0])]
        elif start - 1 in place:
            letters[place[start - 1]] += new
        elif end in place:
            letters[place[end]] = new + letters[place[end]]
        else:
            return None
    edited = [""] * len(pieces)
    for number, letter in zip(owner, letters, strict=True):
        edited[number] += letter
    return edited


def _places(text: str, given: str) -> Mapping[int, int] | None:
    """Where in `text` each character of `given` is."""
    place, at, start = {}, 0, 0
    for number, piece in enumerate(split(given, placeholders_in(given))):
        if number % 2 == 0 or text[at:].lstrip().startswith(piece):  # the second is text that only looks like a tag
            for offset, letter in enumerate(piece, start):
                while not letter.isspace() and text[at : at + 1].isspace():
                    at += 1
                if text[at : at + 1] == letter or (letter.isspace() and text[at : at + 1].isspace()):
                    place[offset], at = at, at + 1
                elif not letter.isspace():
                    return None
        start += len(piece)
    return None if text[at:].strip() else place


Leaf = tuple[Node, int]  # some characters, as an element and a place among its children


def set_text(leaf: Leaf, text: str, newline: str) -> None:
    """A CDATA section stays one."""
    node, place = leaf
    old = node.children[place]
    if text != old.text:
        is_section = old.raw.replace(newline, "\n") == f"<![CDATA[{old.text}]]>" and "]]>" not in text
        raw = f"<![CDATA[{text}]]>" if is_section else escape(text).replace("\r", "&#13;")
        node.children[place] = Characters(raw.replace("\n", newline), text)
