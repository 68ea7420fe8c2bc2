"""The tables of labels, in either direction. docs/reference/rules.md describes their format."""

import re
from functools import cache
from typing import NamedTuple

from yakugo.languages.base import data_rows

LANGUAGES = ("en", "ja")  # the columns


class Framed(NamedTuple):
    """A label that is a common verb with a common noun."""

    frame: str  # in the target language, with {noun} for the noun
    noun: str  # as the source has it
    usual: tuple[str, ...]  # the noun's translations


def _key(label: str) -> str:
    return label.lower().replace("’", "'").replace("-", "").replace(" ", "")


def _sides(row: list[str], source: str) -> list[str]:
    return row[:2] if source == LANGUAGES[0] else row[1::-1]


@cache
def _table(name: str, source: str, without: str = "") -> dict[str, tuple[str, ...]]:
    """A third column names the only source language of its row, or a mark by which `without` leaves it out."""
    table: dict[str, tuple[str, ...]] = {}
    for row in data_rows(__package__, name):
        own, other = _sides(row, source)
        if {*LANGUAGES, without}.difference([source]).isdisjoint(row[2:]):
            for label in own.split("|"):
                table.setdefault(_key(label), tuple(other.split("|")))
    return table


@cache
def _frames(source: str) -> list[tuple[re.Pattern[str], str]]:
    sides = (_sides(row, source) for row in data_rows(__package__, "frames.tsv"))
    return [(re.compile(re.sub(r"\{(\w+)\}", r"(?P<\1>.+?)", own), re.I), other) for own, other in sides]


def usual_verb(source: str, verb: str, without: str = "") -> str | None:
    table = _table("verbs.tsv", source, without)
    return next(iter(table.get(_key(verb)) or table.get(_key(verb).removesuffix("する"), ())), None)


def usual_labels(source: str, label: str) -> tuple[str, ...]:
    """Its translations, the most usual first. Case, spaces and hyphens do not count."""
    verb = usual_verb(source, label) if label.endswith("する") else None
    return _table("labels.tsv", source).get(_key(label), (verb.capitalize(),) if verb else ())


def framed(source: str, label: str) -> Framed | None:
    for pattern, frame in _frames(source):
        if found := pattern.fullmatch(label):
            adjacent = found.end("verb") + 1 == found.start("noun")
            verb = usual_verb(source, found["verb"], without="noun" if adjacent else "")
            usual = usual_labels(source, found["noun"]) or usual_labels(source, found["noun"].removesuffix("s"))
            if verb and usual:
                return Framed(frame.replace("{verb}", verb), found["noun"], usual)
    return None
