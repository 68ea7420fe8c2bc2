"""The table of labels, in either direction. docs/reference/rules.md describes the format."""

from functools import cache

from yakugo.languages.base import data_rows

LANGUAGES = ("en", "ja")  # the columns


def _key(label: str) -> str:
    return label.lower().replace("’", "'").replace("-", "").replace(" ", "")


@cache
def _table(source: str) -> dict[str, tuple[str, ...]]:
    table: dict[str, tuple[str, ...]] = {}
    for row in data_rows(__package__, "labels.tsv"):
        own, other = row[:2] if source == LANGUAGES[0] else row[1::-1]
        for label in own.split("|") if row[2:] in ([], [source]) else ():
            table.setdefault(_key(label), tuple(other.split("|")))
    return table


def usual_labels(source: str, label: str) -> tuple[str, ...]:
    """Its translations, the most usual first. Case, spaces and hyphens do not count."""
    return _table(source).get(_key(label), ())
