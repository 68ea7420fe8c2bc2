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
    """Lines of `word,class,lemma/lemma`, sorted: the table, and the corrections to it."""
    corrections = (line.strip() for line in _resource("lemma_overrides.csv").decode().split("\n"))
    table = gzip.decompress(_resource("lemma_lu.csv.gz")).decode().splitlines()
    return sorted(table), sorted(line for line in corrections if line and line[0] != "#")


def lemmas_of(word: str) -> dict[str, tuple[str, ...]]:
    """In lower case, by word class, such as `NOUN`."""
    found, start = {}, f"{word.lower()},"
    for lines in _tables():
        place = bisect_left(lines, start)
        while place < len(lines) and lines[place].startswith(start):
            _, word_class, lemmas = lines[place].lower().split(",")
            found[word_class.replace("modal", "aux").upper()] = tuple(lemmas.split("/"))
            place += 1
    return found
