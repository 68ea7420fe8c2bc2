"""The check `number`: each quantity keeps its value, its unit and its limit."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from yakugo.checks.check import Finding, Level
from yakugo.checks.pairs import Pairs
from yakugo.languages.negation import Force
from yakugo.languages.quantities import Kind, Quantity, Spelling

_MINUTES: dict[str, Decimal | int] = {"second": Decimal(1) / 60, "minute": 1, "hour": 60, "day": 1440, "week": 10_080}
_MEASURES = {unit: ("minutes", size) for unit, size in _MINUTES.items()} | {
    "month": ("months", 1),
    "year": ("months", 12),
    "decade": ("months", 120),
}
_SMALL = 2  # up to here, languages often do without the numeral: a, each, both


class _Part(NamedTuple):
    """One value of a quantity, as a date has three."""

    value: Decimal
    readings: frozenset[object]
    quantity: Quantity

    @property
    def is_hint(self) -> bool:
        return self.quantity.spelling is Spelling.HINT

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
            if place == 0 or quantity.kind is Kind.FRACTION:
                readings.update(quantity.also)
            elif quantity.kind is Kind.TIME and value > 30:
                readings.add(60 - value)  # ten to three
            if quantity.limit and quantity.kind is Kind.NUMBER:  # more than three is four or more
                readings.add((quantity.limit[0], value + {"<": -1, ">": 1}.get(quantity.limit, 0)))
            if measure := _MEASURES.get(quantity.unit):
                readings.add((measure[0], round(value * measure[1], 3)))
            parts.append(_Part(value, frozenset(readings), quantity))
    return parts


def _left_over(ours: list[_Part], theirs: list[_Part]) -> tuple[list[_Part], list[_Part]]:
    """After pairing off equal values, and then other readings. Hints take their turn last."""
    ours, theirs = (sorted(parts, key=lambda it: it.is_hint) for parts in (ours, theirs))
    for is_exact in (True, False):
        for one in ours.copy():
            equal = (it for it in theirs if (it.value == one.value if is_exact else it.readings & one.readings))
            if other := next(equal, None):
                ours.remove(one)
                theirs.remove(other)
    return ours, theirs


def _lacking(left: list[_Part], others: list[_Part]) -> list[_Part]:
    """One part of each quantity whose value the other side has nowhere."""
    held = frozenset[object]().union(*(part.readings for part in others))
    return list({it.quantity.start: it for it in left if not it.is_hint and it.readings.isdisjoint(held)}.values())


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

    left, extra = _left_over(ours, theirs)
    lost, added = _lacking(left, theirs), _lacking(extra, ours)
    reads_words = pairs.source.language.numerals.reads_words and pairs.target.language.numerals.reads_words
    if not (lost and added):  # a value that is there twice may still have changed, as 5〜7 to 7〜7
        spare = [
            [
                it
                for it in own
                if it.is_figure or (it.value <= 1 and not it.quantity.also and it.quantity.kind is Kind.NUMBER)
            ]
            for own in (left, extra)
        ]
        if added or lost:
            lost, added = (
                lost or [it for it in spare[0] if added[0].is_figure][:1],
                added or [it for it in spare[1] if it.is_figure][:1],
            )
        elif all(figures := [[it for it in own if it.is_figure] for own in spare]):
            lost, added = figures[0][:1], figures[1][:1]
    for one, other in zip(lost, added, strict=False):
        yield finding("error" if reads_words or one.is_figure else "warning", "“{}” has become “{}”.", one, other)
    for part in [*lost[len(added) :], *added[len(lost) :]]:
        if part.value not in (0, 1):
            side = pairs.source if part in lost else pairs.target
            is_name = re.search(r"[A-Za-z]-?\Z", side.texts[row][: part.quantity.start][-2:])  # COVID-19
            level: Level = (
                "error" if reads_words and part.is_figure and abs(part.value) > _SMALL and not is_name else "warning"
            )
            if part in lost:
                yield finding(level, "“{}” is not in the translation.", part, None)
            else:
                yield finding(level, "“{1}” is not in the source.", None, part)

    for one in ours:
        same = [other for other in theirs if other.value == one.value and other.quantity.spelling is not Spelling.HINT]
        if one.quantity.kind is not Kind.NUMBER or not same or any(it.quantity.kind is not Kind.NUMBER for it in same):
            continue
        units = [set(part.quantity.unit.split("|")) - {""} for part in (one, *same)]
        if all(units) and all(units[0].isdisjoint(unit) for unit in units[1:]):
            is_loose = any(unit <= {"time", "degree"} for unit in units)
            yield finding("warning" if is_loose else "error", "“{}” has another unit in the translation.", one, same[0])
        if gravity := _limit_level(pairs, row, one.quantity.limit, {it.quantity.limit for it in same}):
            yield finding(gravity, "The limit on “{}” is not the same in the translation.", one, same[0])


def _limit_level(pairs: Pairs, row: int, limit: str, limits: set[str]) -> Level | None:
    """A negation turns a limit round: `must not exceed 5` is 5以下."""
    if not limit or limit in limits:
        return None
    if any(
        it.force in (Force.PLAIN, Force.IDIOM) for side in (pairs.source, pairs.target) for it in side.negations[row]
    ):
        return None
    if "" in limits:
        numerals = pairs.target.language.numerals
        return "warning" if numerals.reads_words and not numerals.limits.search(pairs.target.texts[row]) else None
    return "warning" if any(other[0] == limit[0] for other in limits) else "error"
