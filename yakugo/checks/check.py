"""The interface of a check. Checks are found in the group `yakugo.checks`."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import Literal, NamedTuple

import pyarrow as pa

from yakugo.checks.pairs import Pairs, Span
from yakugo.languages.base import data_rows
from yakugo.registry import Registry

Level = Literal["error", "warning"]


class Finding(NamedTuple):
    check: str
    level: Level  # an error is nearly always a fault; a warning is worth a look
    message: str
    source_span: Span | None = None
    target_span: Span | None = None
    suggestion: str | None = None  # what to write in the translation


FINDING = pa.struct(
    [
        *((name, pa.string()) for name in Finding._fields[:3]),
        *((name, pa.list_(pa.int32())) for name in Finding._fields[3:5]),
        ("suggestion", pa.string()),
    ]
)

Check = Callable[[Pairs], Iterable[tuple[int, Finding]]]  # each finding with the row of its pair

CHECKS = Registry[Check]("yakugo.checks", "check")


@cache
def weights_in(name: str) -> list[dict[str, float]]:
    """Each column of a file of fitted weights, by feature."""
    features, *columns = zip(*data_rows(__package__, name), strict=True)
    return [dict(zip(features, map(float, column), strict=True)) for column in columns]


def errors(findings: Iterable[Finding]) -> int:
    return sum(finding.level == "error" for finding in findings)
