"""Prints a table for each set: `yakugo check`'s checks without a model, and pofilter on the same pairs."""

import argparse
import random
import time
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path

from benchmarks.checks.faults import FAULTS
from benchmarks.files import read_po, read_tsv
from yakugo.checks.checker import Checker
from yakugo.languages.directives import Dialect

Pair = tuple[str, str, Dialect]
Judge = Callable[[Sequence[Pair]], list[dict[str, bool]]]  # for each pair, the checks that fail, and whether gravely

# The checks were developed on training files, and on the other half of the two sets that have none.
_SETS = {
    "messages": ("en", "ja", "messages/dev.po", False),
    "tagged": ("en", "ja", "tagged/dev.tsv", True),
    "municipal": ("ja", "en", "municipal/dev.tsv", True),
    "tatoeba ja→en": ("ja", "en", "tatoeba/dev.tsv", False),
    "tatoeba en→ja": ("en", "ja", "tatoeba/dev.tsv", False),
}


def _pairs(path: Path, source: str, target: str, is_halved: bool) -> list[Pair]:
    rows = read_po(path) if path.suffix == ".po" else read_tsv(path)
    return [
        (row[source], row[target], Dialect.C if "c-format" in row.get("flags", "").split() else Dialect.UNKNOWN)
        for row in rows
        if not is_halved or zlib.crc32(row[source].encode()) % 2
    ]


def _yakugo(source: str, target: str) -> Judge:
    checker = Checker(source, target)

    def judge(pairs: Sequence[Pair]) -> list[dict[str, bool]]:
        found = checker.check(checker.pairs(*zip(*pairs, strict=True)))
        return [{it.check: it.level == "error" for it in reversed(own)} for own in found]

    return judge


def _pofilter(target: str) -> Judge:
    """Its standard checks. Those that it calls critical or functional count as errors."""
    from translate.filters import checks, decorators  # of the `bench` extra
    from translate.storage.po import pounit

    checker = checks.StandardChecker(checks.CheckerConfig(targetlanguage=target), excludefilters=["spellcheck"])

    def judge_one(pair: Pair) -> dict[str, bool]:
        unit = pounit(pair[0])
        unit.target = pair[1]
        found = checker.run_filters(unit, categorised=True)
        return {name: failure["category"] >= decorators.Category.FUNCTIONAL for name, failure in found.items()}

    return lambda pairs: list(map(judge_one, pairs))


def _shares(found: Sequence[dict[str, bool]]) -> str:
    """Of the pairs with an error, and with any finding."""
    counts = sum(any(own.values()) for own in found), sum(map(bool, found))
    return " / ".join(f"{100 * count / len(found):.1f}" for count in counts)


def _row(judge: Judge, pairs: list[Pair], target: str, is_ours: bool) -> list[str]:
    """A fault is found if a check fails that did not before, or fails more gravely. Ours must be the right check."""
    judge(pairs[:20])
    started, before = time.process_time(), judge(pairs)
    cells = [f"{len(pairs) / (time.process_time() - started):,.0f}", _shares(before)]
    for plant, names in FAULTS.values():
        chance = random.Random(0)
        planted = {row: text for row, pair in enumerate(pairs) if (text := plant(pair[1], target, chance))}
        after = judge([(pairs[row][0], text, pairs[row][2]) for row, text in planted.items()]) if planted else []
        new = [
            {
                name: grave
                for name, grave in own.items()
                if before[row].get(name) != grave and (name in names or not is_ours)
            }
            for row, own in zip(planted, after, strict=True)
        ]
        cells.append(f"{_shares(new)} ({len(new)})" if new else "")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.checks", description=__doc__)
    parser.add_argument("--data", type=Path, required=True, help="the corpora; see docs/reference/benchmarks.md")
    data = parser.parse_args().data
    print("Percent of pairs with an error / with any finding, and the number of faults planted.\n")
    print(" | ".join(["| Set", "Tool", "Pairs a CPU second", "People's translations", *FAULTS]), "|")
    print("|---" * (4 + len(FAULTS)) + "|")
    for name, (source, target, path, is_halved) in _SETS.items():
        pairs = _pairs(data / path, source, target, is_halved)
        for tool, judge in (("yakugo", _yakugo(source, target)), ("pofilter", _pofilter(target))):
            print(" | ".join([f"| {name} ({len(pairs):,})", tool, *_row(judge, pairs, target, tool == "yakugo")]), "|")


if __name__ == "__main__":
    main()
