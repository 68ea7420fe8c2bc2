"""Word alignment beside eflomal. yakugo's time includes reading and analysing the raw text; eflomal's does not."""

import os
import shutil
from collections.abc import Iterator
from dataclasses import replace

from benchmarks.harness import Bench, Row, joined_sentences, memory_row, python, ratio_row, yakugo
from yakugo.languages import language


def run(bench: Bench) -> Iterator[Row]:
    """ALIGN_PAIRS=n takes only the first n pairs. eflomal needs about ten CPU minutes for all."""
    rows = bench.kyoto[: int(os.environ.get("ALIGN_PAIRS", len(bench.kyoto)))]
    corpus = bench.write("align.tsv", ["doc\tja\ten", *map("\t".join, rows)])
    shutil.rmtree(bench.work / "align", ignore_errors=True)
    ours = yakugo("build", bench.config("align", "ja", "en", "parallel", corpus), "--only", "translations")

    sides = []
    for column, lang in enumerate(("ja", "en"), 1):
        lines: list[str] = []
        for start in range(0, len(rows), 40_000):
            tokens = language(lang).analyse([row[column] for row in rows[start : start + 40_000]])
            lines += joined_sentences(replace(tokens, sentence_bounds=tokens.segment_bounds))
        sides.append(bench.write(f"align.{lang}", lines))
    peer = python("eflomal_align", *sides)
    yield ratio_row(
        f"Word alignment of {len(rows):,} pairs, both directions, CPU time", ours.cpu, "eflomal", peer.cpu, 0.5
    )
    yield memory_row("The same", ours)
