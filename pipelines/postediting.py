"""`postedit`: another system's translation, with its word choices corrected."""

from collections.abc import Mapping, Sequence
from typing import Any

from yakugo.formats.items import MAX_REJECTED
from yakugo.jobs.job import Place
from yakugo.jobs.postedit import EditJob
from yakugo.pipelines.resuming import run_file_job
from yakugo.terminology.settings import DEFAULTS, Thresholds
from yakugo.transforms.postedit import PostEdit


def postedit(
    pairs: Place,
    *,
    model: Place,
    out: Place,
    glossaries: Sequence[Place] = (),
    min_confidence: float | None = DEFAULTS.min_confidence,
    min_count: int = DEFAULTS.min_count,
    columns: Mapping[str, str | int] | Sequence[tuple[str, str | int]] = (),
    encoding: str | None = None,
    max_rejected: float = MAX_REJECTED,
    workers: int | None = None,
    beam_args: Sequence[str] = (),
    progress: bool = False,
) -> dict[str, Any]:
    """Correct a file of pairs, or resume doing so. Returns a `status`, the totals and the report's path."""
    thresholds = Thresholds(min_confidence, min_count)
    settings = {"max_rejected": max_rejected, "thresholds": thresholds, "columns": tuple(dict(columns).items())}
    job = EditJob.begin([pairs], model, out, glossaries, encoding, mode="words", **settings)
    summary = run_file_job(job, PostEdit, workers, beam_args, progress)
    summary.pop("documents", None)
    return summary | {"report": job.report()} if summary["status"] == "written" else summary
