"""Choosing words and translating sentences with a full model of the Kyoto corpus."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import Bench, Row, Usage, memory_row, python, ratio_row, two_workers_row, yakugo
from yakugo.languages import language

_WORD_SENTENCES = 150_000


def run(bench: Bench) -> Iterator[Row]:
    model, out = bench.kyoto_model(), bench.work / "translated"

    def translate(document: Path, mode: str, workers: int) -> Usage:
        shutil.rmtree(out, ignore_errors=True)
        return yakugo("translate", document, "--model", model, "--out", out, "--mode", mode, "--workers", workers)

    unseen = bench.japanese("kyoto/dev.tsv")
    translate(bench.write("warm-up.txt", unseen[:50]), "sentence", 1)  # builds this machine's indexes
    document = bench.write("words.txt", [row[1] for row in bench.kyoto[:_WORD_SENTENCES]])
    one, two = translate(document, "words", 1), translate(document, "words", 2)
    peer = python("mecab", "lemmas", document)
    yield ratio_row(f"`words` on {_WORD_SENTENCES:,} sentences, one worker", one.wall, "a fugashi pass", peer.wall, 8)
    yield two_workers_row("The same with two workers", one, two)

    sentences = translate(bench.write("sentences.txt", unseen), "sentence", 1)
    rate = len(language("ja").analyse(unseen)) / sentences.cpu
    yield Row(
        "`sentence` on dev.tsv, start-up included",
        f"{sentences.cpu:.1f} CPU s",
        "",
        f"{rate:,.0f} words a CPU second",
        "≥ 1,500",
        rate >= 1500,
    )
    yield memory_row("`words` and `sentence`", one, sentences)

    explained = min(yakugo("explain", unseen[0], "--model", model).wall for _ in range(3))
    yield Row("`explain`, once warm", f"{explained:.1f} s", "", f"{explained:.1f} s", "< 2 s", explained < 2)
