"""The check `number`: each quantity keeps its value, its unit and its limit."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from yakugo.checks.check import Finding, Level
from yakugo.checks.pairs import Pairs
from yakugo.languages.negation import Force
from yakugo.languages.quantities import Kind, Quantity, Spelling

_MINUTES = {"second": Decimal(1) / 60, "minute": 1, "hour": 60, "day": 1440, "week": 10_080}
_MEASURES = {unit: ("minutes", size) for unit, size in _MINUTES.items()} | {
    "month": ("months", 1),
    "year": ("months", 12),
}
_DURATIONS = frozenset(_MEASURES)
_SMALL = 2  # up to here, languages often do without the numeral: a, each, both


class _Part(NamedTuple):
    """One value of a quantity, as a date has three."""

    value: Decimal
    readings: frozenset[object]
    quantity: Quantity

    @property
    def is_figure(self) -> bool:
        return self.quantity.spelling in (Spelling.PLAIN, Spelling.FIGURES)


def _parts(quantities: list[Quantity]) -> list[_Part]:
    parts = []
    for quantity in quantities:
        for place, value in enumerate(quantity.values):
            if value is None or (quantity.kind is Kind.TIME and place and not value):
                continue
            readings: set[object] = {value}
            if place == 0 or quantity.kind in (Kind.FRACTION, Kind.TIME):
                readings.update(quantity.also)
            if measure := _MEASURES.get(quantity.unit):
                readings.add((measure[0], round(value * measure[1], 3)))
            parts.append(_Part(value, frozenset(readings), quantity))
    return parts


def _unmatched(ours: list[_Part], theirs: list[_Part]) -> list[_Part]:
    """The quantities that have a part without a counterpart."""
    held = frozenset().union(*(part.readings for part in theirs))
    lacking = (it for it in ours if it.quantity.spelling is not Spelling.HINT and it.readings.isdisjoint(held))
    return list({part.quantity.start: part for part in lacking}.values())


def check_number(pairs: Pairs) -> Iterator[tuple[int, Finding]]:
    for row, found in enumerate(zip(pairs.source.quantities, pairs.target.quantities, strict=True)):
        if any(found) and pairs.target.texts[row].strip():
            yield from ((row, finding) for finding in _compare(pairs, row, *map(_parts, found)))


def _compare(pairs: Pairs, row: int, ours: list[_Part], theirs: list[_Part]) -> Iterator[Finding]:
    def finding(level: Level, message: str, one: _Part | None, other: _Part | None) -> Finding:
        spans = [part and (part.quantity.start, part.quantity.end) for part in (one, other)]
        texts = [
            side.texts[row][slice(*span or (0, 0))]
            for side, span in zip((pairs.source, pairs.target), spans, strict=True)
        ]
        right = (
            pairs.target.language.numerals.write(one.quantity) if one and one.value != (other and other.value) else None
        )
        return Finding("number", level, message.format(*texts), spans[0], spans[1], right)

    lost, added = _unmatched(ours, theirs), _unmatched(theirs, ours)
    reads_words = pairs.source.language.numerals.reads_words and pairs.target.language.numerals.reads_words
    for one, other in zip(lost, added, strict=False):
        yield finding("error", "“{}” has become “{}”.", one, other)
    for one in lost[len(added) :]:
        is_sure = reads_words and one.is_figure and abs(one.value) > _SMALL
        if is_sure or one.value not in (0, 1):
            yield finding("error" if is_sure else "warning", "“{}” is not in the translation.", one, None)
    for other in added[len(lost) :]:
        is_sure = reads_words and other.is_figure and abs(other.value) > _SMALL
        if is_sure or other.value not in (0, 1):
            yield finding("error" if is_sure else "warning", "“{1}” is not in the source.", None, other)

    for one in ours:
        same = [other for other in theirs if other.value == one.value and other.quantity.spelling is not Spelling.HINT]
        if one.quantity.kind is not Kind.NUMBER or not same or any(it.quantity.kind is not Kind.NUMBER for it in same):
            continue
        units = [set(part.quantity.unit.split("|")) - {""} for part in (one, *same)]
        if all(units) and all(units[0].isdisjoint(unit) for unit in units[1:]):
            is_loose = any(unit <= {"time", "degree"} for unit in units)
            yield finding("warning" if is_loose else "error", "“{}” has another unit in the translation.", one, same[0])
        if level := _limit_level(pairs, row, one.quantity.limit, {it.quantity.limit for it in same}):
            yield finding(level, "The limit on “{}” is not the same in the translation.", one, same[0])


def _limit_level(pairs: Pairs, row: int, limit: str, limits: set[str]) -> Level | None:
    """A negation turns a limit round: `must not exceed 5` is 5以下."""
    if not limit or limit in limits:
        return None
    if any(it.force is Force.PLAIN for side in (pairs.source, pairs.target) for it in side.negations[row]):
        return None
    if "" in limits:
        numerals = pairs.target.language.numerals
        return "warning" if numerals.reads_words and not numerals.limits.search(pairs.target.texts[row]) else None
    return "warning" if any(other[0] == limit[0] for other in limits) else "error"
