"""The findings of `check` as JSON Lines or a workbook, and their totals."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from yakugo.formats.spreadsheet import write_xlsx
from yakugo.jobs.check.checking import ROW_BITS
from yakugo.jobs.check.job import CheckJob
from yakugo.jobs.report.digest import Digest
from yakugo.jobs.report.segments import Segment, record_segments
from yakugo.store import storage
from yakugo.store.run.outputs import SUMMARY
from yakugo.store.run.records import Tally

_WIDTHS = {"id": 10, "file": 24, "line": 7, "level": 9, "check": 13, "message": 50, "source": 60, "target": 60}
_WIDTHS |= {"in source": 20, "in target": 20, "suggestion": 30}


def finish_shard(job: CheckJob, shard: str, position: int, before: int) -> None:
    """A pair without an id has its number in the run, from 1."""
    findings = job.scratch.read(f"findings/{shard}")["findings"].to_pylist()
    departures = job.scratch.gather("departures", position)
    for row in sorted(departures.to_pylist() if departures else (), key=lambda row: row["finding"]["message"]):
        findings[row["pair"] % (1 << ROW_BITS)].append(row["finding"])

    lines, flagged, folder = [], [], job.scratch.read_note("run", "folder")
    given = job.scratch.read(f"segments/{shard}").to_pylist()
    for number, (row, own) in enumerate(zip(given, findings, strict=True), before + 1):
        pair = {"id": number if row["id"] is None else json.loads(row["id"]), "file": row["file"]}
        pair |= {"sheet": row["sheet"]} if row["sheet"] else {}
        pair |= {"line": row["line"], "source": row["source"], "target": row["target"], "findings": own}
        lines.append(json.dumps(pair, ensure_ascii=False) + "\n")
        if own:
            flagged.append(Segment(_short_name(pair, folder), number, row["line"], row["source"], row["target"], own))
    storage.write_bytes(job.scratch.path("checked", shard), "".join(lines).encode())

    digest = Digest()
    record_segments(digest, flagged)
    digest.save(job.scratch, f"shard-{shard}")
    worst = Counter(it.findings[0]["level"] for it in flagged)
    totals = {"pairs": len(given), "pairs_with_errors": worst["error"], "pairs_with_findings": len(flagged)}
    job.scratch.note("totals", shard, {"totals": totals, "checks": digest.counts["checks"]})


def _short_name(pair: dict[str, Any], folder: str) -> str:
    return str(pair["file"].removeprefix(f"{folder}/") + (f", sheet {pair['sheet']}" if "sheet" in pair else ""))


def write_findings(job: CheckJob) -> None:
    if job.out.lower().endswith(".xlsx"):
        write_xlsx(job.staged_out, "Findings", _WIDTHS, _rows(job))
        return
    with storage.open_write(job.staged_out) as file:
        file.writelines(job.scratch.files("checked"))


def _rows(job: CheckJob) -> Iterator[list[object]]:
    """One for each finding."""
    folder = job.scratch.read_note("run", "folder")
    lines = (line for data in job.scratch.files("checked") for line in data.splitlines())
    for pair in map(json.loads, (line for line in lines if not line.endswith(b'"findings": []}'))):
        for found in pair["findings"]:
            marked = [pair[side][slice(*found[f"{side}_span"] or (0, 0))] for side in ("source", "target")]
            said = [found["level"], found["check"], found["message"], pair["source"], pair["target"]]
            yield [pair["id"], _short_name(pair, folder), pair["line"], *said, *marked, found["suggestion"]]


def write_summary(job: CheckJob) -> None:
    totals = Counter({"pairs": 0, "pairs_with_errors": 0, "pairs_with_findings": 0, "errors": 0, "warnings": 0})
    checks = defaultdict[str, dict[str, int]](lambda: {"errors": 0, "warnings": 0})
    for note in job.scratch.notes("totals").values():
        totals.update(note["totals"])
        for kind, count in note["checks"].items():
            check, _, level = kind.rpartition(" ")
            checks[check][f"{level}s"] += count
            totals[f"{level}s"] += count
    summary = {
        "model": job.model or None,
        "version": job.version or None,
        "source": job.direction[0],
        "target": job.direction[1],
        **totals,
        "checks": dict(sorted(checks.items())),
        "rejects": Tally.total(job.scratch.notes("rejects").values()).rejected,
    }
    storage.write_json(job.path(SUMMARY), summary)
