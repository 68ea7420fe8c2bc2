"""The segments that need review, worst first, with the words that their findings point at."""

from collections.abc import Iterable, Iterator
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from yakugo.jobs.report.digest import LIMITS, Digest, Finding

_FINDINGS = 8  # shown for one segment
_WHOLE = 400  # characters; a longer stretch loses its middle
_EDGE = 120


class Segment(NamedTuple):
    document: str
    number: int
    line: int | None
    source: str
    translation: str
    findings: list[dict[str, Any]]  # errors first
    quality: float | None = None


def record_segments(digest: Digest, flagged: Iterable[Segment]) -> None:
    """Segments with errors come first. Then the quality decides, or else the number of findings."""
    worst: dict[str, tuple[list[Any], Segment]] = {}
    for segment in flagged:
        levels = [found["level"] for found in segment.findings]
        digest.counts["found"].update(segments=1)
        digest.counts["checks"].update(f"{found['check']} {found['level']}" for found in segment.findings)
        digest.counts["terms"].update(found["message"] for found in segment.findings if found["check"] == "term")
        badness = [-levels.count("error"), -len(levels)] if segment.quality is None else [round(segment.quality, 4)]
        order, subject = ["error" not in levels, *badness, segment.document, segment.number], _subject(segment)
        if subject not in worst or order < worst[subject][0]:
            worst[subject] = order, segment
    first = sorted(worst.items(), key=lambda item: item[1][0])[: LIMITS["segments"]]
    digest.add("segments", (Finding(order, subject, _shown(segment)) for subject, (order, segment) in first))


def _subject(segment: Segment) -> str:
    return f"{segment.source[:_WHOLE]}\n{segment.translation[:_WHOLE]}"


def _shown(segment: Segment) -> dict[str, Any]:
    findings = segment.findings[:_FINDINGS]
    return {
        "document": segment.document,
        "line": segment.line,
        "quality": segment.quality,
        "source": list(_pieces(segment.source, [(it["level"], it["source_span"]) for it in findings])),
        "translation": list(_pieces(segment.translation, [(it["level"], it["target_span"]) for it in findings])),
        "findings": [
            {name: (it[name] or "")[: _WHOLE + 1] for name in ("check", "level", "message", "suggestion")}
            for it in findings
        ],
        "more": len(segment.findings) - len(findings),
    }


def _pieces(text: str, marks: list[tuple[str, list[int] | None]]) -> Iterator[tuple[str, str]]:
    """Stretches of text, each with the worst level that marks it, if any. A mark on all of it would say nothing."""
    spans = [(level, span[0], span[1]) for level, span in marks if span and span[1] - span[0] < len(text)]
    cuts = sorted({0, len(text), *(cut for _, start, end in spans for cut in (start, end))})
    stretches = [
        (min((level for level, start, end in spans if start <= low and high <= end), default=""), text[low:high])
        for low, high in pairwise(cuts)
    ]
    for level, group in groupby(stretches, lambda stretch: stretch[0]):
        piece = "".join(stretch for _, stretch in group)
        yield piece if len(piece) <= _WHOLE else f"{piece[:_EDGE]} … {piece[-_EDGE:]}", level
