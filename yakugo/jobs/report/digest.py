"""A summary of part of a run. Its size is bounded, and merging gives the same result however the run was cut."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from yakugo.store.run.scratch import Scratch

# How many findings of each kind the page holds.
LIMITS = {
    "segments": 300,
    "crashes": 50,
    "edits": 300,
    "suggestions": 300,
    "missing": 200,
    "doubtful": 50,
    "inconsistent": 100,
    "unknown": 300,
    "unmatched": 100,
    "rejects": 200,
}


class Finding(NamedTuple):
    order: list[Any]  # the smallest comes first; no two findings of a run are equal in it
    subject: str  # only the first finding about a subject is kept
    fields: dict[str, Any]


@dataclass
class Digest:
    counts: defaultdict[str, Counter[str]] = field(default_factory=lambda: defaultdict(Counter))
    findings: defaultdict[str, list[Finding]] = field(default_factory=lambda: defaultdict(list))

    def add(self, kind: str, findings: Iterable[Finding]) -> None:
        first: dict[str, Finding] = {}
        for finding in sorted([*self.findings[kind], *findings], key=lambda finding: finding.order):
            first.setdefault(finding.subject, finding)
        self.findings[kind] = list(first.values())[: LIMITS[kind]]

    def save(self, scratch: Scratch, name: str) -> None:
        scratch.note("digests", name, {"counts": self.counts, "findings": self.findings})

    @classmethod
    def merged(cls, scratch: Scratch) -> Self:
        """All saved digests, which are never all held at once."""
        total = cls()
        for saved in map(json.loads, scratch.files("notes/digests")):
            for topic, counts in saved["counts"].items():
                total.counts[topic].update(counts)
            for kind, findings in saved["findings"].items():
                total.add(kind, map(Finding._make, findings))
        return total
