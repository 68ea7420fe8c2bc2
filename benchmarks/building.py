"""A full model of the Kyoto corpus, built by one worker and by two. The `translation` benchmark goes on to use it."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Bench, Row, Usage, memory_row, two_workers_row, yakugo

_WARM_UP = 12_000  # pairs: enough for every step to run, and so compile its kernels


def run(bench: Bench) -> Iterator[Row]:
    def build(name: str, corpus: Path, workers: int) -> Usage:
        shutil.rmtree(bench.work / name, ignore_errors=True)
        return yakugo("build", bench.config(name, "ja", "en", "parallel", corpus), "--workers", workers)

    build("warm-up", bench.write("warm-up.tsv", ["doc\tja\ten", *map("\t".join, bench.kyoto[:_WARM_UP])]), 2)
    one, two = (build("kyoto-ja-en", bench.data / "kyoto" / "train.tsv.gz", workers) for workers in (1, 2))
    yield two_workers_row("Parallel `build`, every table, with two workers", one, two)
    yield memory_row("The same", one, two)
