"""LemmInflect's table of lemmas. Its own reader parses all 80,000 rows before the first answer, and copies each one."""

import gzip
from bisect import bisect_left
from functools import cache
from importlib.metadata import distribution
from pathlib import Path


def _resource(name: str) -> bytes:
    return Path(str(distribution("lemminflect").locate_file(f"lemminflect/resources/{name}"))).read_bytes()


@cache
def _tables() -> tuple[list[str], list[str]]:
    """Lines of `word,class,lemma/lemma`, sorted by word: the table, and the corrections to it."""
    corrections = (line.strip() for line in _resource("lemma_overrides.csv").decode().split("\n"))
    return (
        gzip.decompress(_resource("lemma_lu.csv.gz")).decode().splitlines(),
        sorted((line for line in corrections if line and line[0] != "#"), key=_word),
    )


def _word(line: str) -> str:
    return line.partition(",")[0]


def lemmas_of(form: str) -> dict[str, tuple[str, ...]]:
    """By word class, such as `NOUN`, for a form in lower case."""
    found = {}
    for lines in _tables():
        place = bisect_left(lines, form, key=_word)
        while place < len(lines) and _word(lines[place]) == form:
            _, word_class, lemmas = lines[place].lower().split(",")
            found[word_class.replace("modal", "aux").upper()] = tuple(lemmas.split("/"))
            place += 1
    return found
