"""Chained collocations against a suffix array, and how their time grows with the text."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from benchmarks.harness import Bench, Row, Usage, memory_row, python, ratio_row, yakugo

_MORE_TEXT = ("japanese/law.tsv.gz", "japanese/news.tsv.gz", "tatoeba/train.tsv.gz")  # Kyoto has 16.4M characters


def _first(characters: int, lines: Iterable[str]) -> Iterator[str]:
    for line in lines:
        yield line[:characters]
        characters -= len(line)
        if characters <= 0:
            return


def run(bench: Bench) -> Iterator[Row]:
    lines = bench.japanese("kyoto/train.tsv.gz", *_MORE_TEXT)

    def text(characters: int) -> Path:
        return bench.write(f"ja-{characters}.txt", list(_first(characters, lines)))

    def extract(path: Path) -> Usage:
        return yakugo("collocations", path, "--lang", "ja", "--out", bench.work / "collocations", "--max-parts", 1)

    extract(text(100_000))  # compiles the kernels
    thesis = text(8_920_000)
    ours, peer = extract(thesis), python("suffix_array", thesis)
    yield ratio_row("Chained collocations, 8.92M characters", ours.wall, "pydivsufsort and LCP", peer.wall, 5)
    small, large = extract(text(4_500_000)), extract(text(45_000_000))
    yield ratio_row("Chained collocations, 45M characters", large.wall, "yakugo on 4.5M", small.wall, 12)
    yield memory_row("Chained collocations, 45M characters", large)
