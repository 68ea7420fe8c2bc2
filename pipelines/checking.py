"""`check`: what is wrong with anyone's translations. It changes nothing."""

from collections.abc import Mapping, Sequence
from typing import Any

from yakugo.errors import InputError
from yakugo.formats.items import MAX_REJECTED
from yakugo.jobs.check.job import CheckJob
from yakugo.jobs.job import Place
from yakugo.pipelines.resuming import run_file_job
from yakugo.transforms.check import CheckPairs

_FAILING = {None: (), "error": ("errors",), "warning": ("errors", "warnings")}


def check(
    pairs: Sequence[Place],
    *,
    out: Place,
    model: Place | None = None,
    source: str | None = None,
    target: str | None = None,
    glossaries: Sequence[Place] = (),
    columns: Mapping[str, str | int] | Sequence[tuple[str, str | int]] = (),
    fail_on: str | None = None,
    encoding: str | None = None,
    max_rejected: float = MAX_REJECTED,
    workers: int | None = None,
    beam_args: Sequence[str] = (),
    progress: bool = False,
) -> dict[str, Any]:
    """Check files, folders and globs of pairs, or resume doing so. Give `model`, or `source` and `target`.

    Returns a `status`, the totals, the report's path, and `passed`: whether no finding is as bad as `fail_on`.
    """
    if fail_on not in _FAILING:
        raise InputError(f"--fail-on is `{fail_on}`. Give error or warning.")
    named = tuple(dict(columns).items())
    job = CheckJob.of(
        pairs, model, (source, target), out, glossaries, encoding, columns=named, max_rejected=max_rejected
    )
    summary = run_file_job(job, CheckPairs, workers, beam_args, progress)
    if summary["status"] != "written":
        return summary
    return summary | {"report": job.report(), "passed": not any(summary[key] for key in _FAILING[fail_on])}
