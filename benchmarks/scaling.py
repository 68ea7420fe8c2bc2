"""How a monolingual `build` follows the number of workers and the size of its input."""

import shutil
from collections.abc import Iterator

import numpy as np

from benchmarks.harness import Bench, Row, Usage, in_turns, memory_row, ratio_row, two_workers_row, yakugo

_LARGE = 45_000_000  # characters: Kyoto's Japanese, then statutes, then news


def run(bench: Bench) -> Iterator[Row]:
    texts = bench.japanese("kyoto/train.tsv.gz", "japanese/law.tsv.gz", "japanese/news.tsv.gz")
    total = np.cumsum(list(map(len, texts)))

    def build(characters: int, workers: int) -> Usage:
        corpus = bench.write("scaling.txt", texts[: np.searchsorted(total, characters)])
        shutil.rmtree(bench.work / "scaling", ignore_errors=True)
        return yakugo("build", bench.config("scaling", "en", "ja", "monolingual", corpus), "--workers", workers)

    build(1000, 1)  # converts JMdict, if this machine has not yet
    small, large, alone = in_turns(lambda: build(_LARGE // 10, 2), lambda: build(_LARGE, 2), lambda: build(_LARGE, 1))
    yield two_workers_row("Monolingual `build` on 45M characters with two workers", alone, large)
    yield ratio_row("`build` on 45M characters", large.wall, "4.5M", small.wall, 11)
    yield memory_row("The same", large, alone)
