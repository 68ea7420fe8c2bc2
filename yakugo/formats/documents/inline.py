"""Running text with inline markup, as segments with placeholders and back again."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from yakugo.formats import icu
from yakugo.formats.documents import Segment
from yakugo.formats.documents.slots import Piece, Slot, filled, joined, line_ends, raw_of
from yakugo.formats.placeholders import free_numbers, is_wide, mend
from yakugo.languages.directives import Dialect

_MAX_DEPTH = 50  # of nested pairs; deeper ones are marks
_LETTER = re.compile(r"[^\W\d_]")
_BREAKS = re.compile(r"([\r\n\t]+)")
_PLAIN = re.compile(r"(\S(?:[^\r\n\t]*\S)?)")  # a line or a cell, without its margins
_AMONG_WORDS = re.compile(r"[\s(]\0[\s.,;)]|[ぁ-ん、「]\0[をがのにはで」]")
_WHITE = " \t\r\n"
_SPACES = re.compile(f"[{_WHITE}]+")


class Kind(Enum):
    TEXT = auto()
    OPEN = auto()
    CLOSE = auto()
    WORD = auto()  # stands for a word: code, a variable
    MARK = auto()  # keeps its order among the marks, and its place at either end of a segment
    PICTURE = auto()  # a word where it stands among words, as in `Click ⚙ to open`, and else a mark
    SILENT = auto()  # may split a word, so the translator never sees it; it moves to the end of its pair or segment
    BREAK = auto()  # ends a segment


class Part(NamedTuple):
    kind: Kind
    piece: Piece  # a slot if it has text of its own, as an image has its description; empty for translated text
    text: str = ""  # of TEXT; other kinds may keep here what their format needs to spell them
    name: str = ""  # the same in the two halves of a pair

    @property
    def raw(self) -> str:
        return raw_of(self.piece)


Spell = Callable[[list[Part]], str]


def spelling(escape: Callable[[str], str]) -> Spell:
    return lambda parts: "".join([part.raw or escape(part.text) for part in parts])


def text_parts(raw: str, decode: Callable[[str], str] = str) -> list[Part]:
    """White space at the ends is set apart, so that it stays as it was written."""
    start, end = len(raw) - len(raw.lstrip(_WHITE)), len(raw.rstrip(_WHITE))
    pieces = (raw[:start], raw[start:end], raw[end:]) if end else (raw,)
    return [Part(Kind.TEXT, piece, decode(piece)) for piece in pieces if piece]


def line_parts(text: str, escape: Callable[[str], str] = str) -> list[Part]:
    """For text in which line ends and tabs count."""
    pieces = enumerate(_BREAKS.split(text))
    return [Part(Kind.BREAK if place % 2 else Kind.TEXT, escape(piece), piece) for place, piece in pieces if piece]


def plain(text: str) -> Piece:
    """Text without markup, a segment for each line. It needs none of the work of `content`."""
    if _BREAKS.search(text) and icu.parse(text):  # its choices span lines
        return Slot(text, [Segment(0, text)], next)
    pieces, segments, places, line = _PLAIN.split(text), [], [], 0
    for place in range(1, len(pieces), 2):
        line += line_ends(pieces[place - 1])
        if _LETTER.search(pieces[place]):
            segments.append(Segment(line, pieces[place], dialect=_dialect(len(pieces) > 3)))
            places.append(place)

    def fill(translations: Iterator[str]) -> str:
        translated = pieces.copy()
        for place in places:
            translated[place] = _one_line(next(translations))
        return "".join(translated)

    return Slot(text, segments, fill) if segments else text


def _dialect(is_divided: bool) -> Dialect:
    return Dialect.FRAGMENT if is_divided else Dialect.UNKNOWN


def _one_line(translation: str) -> str:
    return _BREAKS.sub(" ", translation).strip()


def merged(kind: Kind, parts: Iterable[Part]) -> Part:
    return Part(kind, joined(part.piece for part in parts))


class _Stretch(NamedTuple):
    """The parts from `start` to `stop` as one segment."""

    start: int
    stop: int
    segment: Segment
    margins: tuple[str, str]  # white space that is not sent
    members: dict[str, list[int]]  # the parts that each placeholder stands for; under "", those that go last


def content(given: Sequence[Part], spell: Spell, is_ordered: bool = False) -> Piece:
    """`spell` writes the parts once any have changed. Until then the file's own spelling stands.

    If it `is_ordered`, no part may move past another.
    """
    parts, stretches = list[Part](), list[_Stretch]()
    breaks = [place for place, part in enumerate(given) if part.kind is Kind.BREAK]
    for start, stop in zip([0, *(place + 1 for place in breaks)], [*breaks, len(given)], strict=True):
        first = len(parts)
        partner = _pair_up(given[start:stop], parts)
        stretches += filter(None, [_stretch(parts, *_trim(parts, first, partner), partner)])
        parts += given[stop : stop + 1]
    whole = joined(part.piece for part in parts)
    if not stretches:
        return whole
    raw, segments, line, counted = raw_of(whole), [], 0, 0
    dialect = Dialect.ORDERED if is_ordered else _dialect(bool(breaks))
    for stretch in stretches:
        line += line_ends("".join(part.raw for part in parts[counted : stretch.start]))
        segments.append(stretch.segment._replace(line=line, dialect=dialect))
        counted = stretch.start

    def fill(translations: Iterator[str]) -> str:
        texts = [next(translations) for _ in stretches]
        current = [
            part._replace(piece=filled(part.piece, translations)) if isinstance(part.piece, Slot) else part
            for part in parts
        ]
        result, done = list[Part](), 0
        for stretch, text in zip(stretches, texts, strict=True):
            if text != stretch.segment.text:
                result += [*current[done : stretch.start], *_rearranged(current, stretch, text, is_ordered)]
                done = stretch.stop
        return spell(result + current[done:]) if done else "".join(part.raw for part in current)

    return Slot(raw, segments + (whole.segments if isinstance(whole, Slot) else []), fill)


def _pair_up(given: Sequence[Part], parts: list[Part]) -> dict[int, int]:
    """Appends to `parts`, and says where each pair closes.

    An empty pair is one mark. Half a pair is a mark too, and then so is every pair around it, since only marks are
    sure to keep their order.
    """
    first, stack, partner = len(parts), list[int](), {}
    for part in given:
        if part.kind is Kind.OPEN and len(stack) < _MAX_DEPTH:
            stack.append(len(parts))
        elif part.kind is Kind.CLOSE and stack and parts[stack[-1]].name == part.name:
            if stack[-1] == len(parts) - 1:
                part = merged(Kind.MARK, (parts.pop(stack.pop()), part))
            else:
                partner[stack.pop()] = len(parts)
        elif part.kind in (Kind.OPEN, Kind.CLOSE):
            stack.clear()
        parts.append(part)
    paired = {*partner, *partner.values()}
    for place in range(first, len(parts)):
        if parts[place].kind in (Kind.OPEN, Kind.CLOSE) and place not in paired:
            parts[place] = parts[place]._replace(kind=Kind.MARK)
    return partner


def _trim(parts: list[Part], start: int, partner: dict[int, int]) -> tuple[int, int]:
    """Leaves out what the translator need not see: white space and marks at the ends, and pairs around the whole."""

    def is_margin(part: Part) -> bool:
        return part.kind in (Kind.MARK, Kind.PICTURE, Kind.SILENT) or (part.kind is Kind.TEXT and not part.text.strip())

    stop = len(parts)
    while start < stop:
        if is_margin(parts[start]):
            start += 1
        elif is_margin(parts[stop - 1]):
            stop -= 1
        elif partner.get(start) == stop - 1:
            start, stop = start + 1, stop - 1
        else:
            break
    return start, stop


def _stretch(parts: list[Part], start: int, stop: int, partner: dict[int, int]) -> _Stretch | None:
    words = "".join(part.text for part in parts[start:stop] if part.kind is Kind.TEXT)
    if not _LETTER.search(words):
        return None
    numbers, pieces, members = free_numbers(words), [], {"": list[int]()}
    closings, shown = [""], list[str]()
    for place in range(start, stop):
        kind = parts[place].kind
        if kind is Kind.TEXT:
            pieces.append(parts[place].text)
            continue
        if kind is Kind.SILENT:
            name = closings[-1]
        elif kind is Kind.CLOSE:
            name = closings.pop()
        elif kind is Kind.OPEN:
            # Pairs that hold the same text, such as a link and its underlining, share a placeholder.
            name = (
                shown[-1] if partner.get(place - 1) == partner[place] + 1 and place > start else f"<g{next(numbers)}>"
            )
            closings.append(name.replace("<", "</"))
        else:
            is_word = kind is Kind.WORD or (kind is Kind.PICTURE and _is_among_words(parts, place))
            name = f"<{'x' if is_word else 'm'}{next(numbers)}/>"
        members.setdefault(name, []).append(place)
        if kind is not Kind.SILENT and shown[-1:] != [name]:
            shown.append(name)
            pieces.append(name)
    text = _unwrapped("".join(pieces))
    margins = text[: len(text) - len(text.lstrip())], text[len(text.rstrip()) :]
    return _Stretch(start, stop, Segment(0, text.strip(), tuple(shown)), margins, members)


def _is_among_words(parts: list[Part], place: int) -> bool:
    before, after = (part.text if part.kind is Kind.TEXT else "" for part in (parts[place - 1], parts[place + 1]))
    return bool(_AMONG_WORDS.fullmatch(f"{before[-1:]}\0{after[:1]}"))


def _unwrapped(text: str) -> str:
    """A line end is a space, except in Japanese."""

    def space(found: re.Match[str]) -> str:
        if not line_ends(found[0]):
            return found[0]
        around = text[found.start() - 1 : found.start()] + text[found.end() : found.end() + 1]
        return "" if len(around) == 2 and all(map(is_wide, around)) else " "

    return _SPACES.sub(space, text) if line_ends(text) else text


def _rearranged(parts: list[Part], stretch: _Stretch, translation: str, is_ordered: bool) -> Iterator[Part]:
    pieces = mend(_one_line(translation), stretch.segment.placeholders)
    if is_ordered:
        pieces[1::2] = stretch.segment.placeholders
    pieces[0] = stretch.margins[0] + pieces[0]
    pieces[-1] += stretch.margins[1]
    for place, piece in enumerate([*pieces, ""]):
        if place % 2:
            yield from (parts[member] for member in stretch.members[piece])
        elif piece:
            yield Part(Kind.TEXT, "", piece)
