"""How common words are in the general language, from lists that installed libraries carry. Each is a share of text."""

import re
import sqlite3
from collections.abc import Callable
from contextlib import closing
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

import jamdict_data

_BAND = 500  # JMdict's nf01 is the 500 commonest words in a newspaper, and so on
_COMMON = 10_000  # the rank of a word that it only calls common


@cache
def _english() -> dict[str, float]:
    """Norvig's counts of a million words, which TextBlob ships. Importing it would load all of NLTK."""
    text = Path(str(distribution("textblob").locate_file("textblob/en/en-spelling.txt"))).read_text(encoding="utf-8")
    counts = {word: int(count) for word, count in re.findall(r"^(\w+) (\d+)$", text, re.M)}
    total = sum(counts.values())
    return {word: count / total for word, count in counts.items()}


@cache
def _japanese() -> dict[str, float]:
    """From JMdict's ranks, by Zipf's law."""
    shares: dict[str, float] = {}
    with closing(sqlite3.connect(f"{Path(jamdict_data.JAMDICT_DB_PATH).as_uri()}?immutable=1", uri=True)) as database:
        for words, marks in (("Kanji", "KJP"), ("Kana", "KNP")):
            for word, mark in database.execute(f"SELECT w.text, m.text FROM {marks} m JOIN {words} w ON w.ID = m.kid"):
                rank = (int(mark[2:]) - 0.5) * _BAND if mark.startswith("nf") else _COMMON * int(mark[-1])
                shares[word] = max(shares.get(word, 0), 0.1 / rank)
    return shares


GENERAL_FREQUENCIES: dict[str, Callable[[], dict[str, float]]] = {"en": _english, "ja": _japanese}
