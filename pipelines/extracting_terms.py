"""`terms`: a bilingual term list, learned from a model's corpora."""

import os
from collections.abc import Sequence
from typing import Any

from yakugo.formats.glossaries import format_for
from yakugo.jobs.job import Place
from yakugo.jobs.terms import MIN_CONFIDENCE, MIN_COUNT, TermsJob
from yakugo.pipelines.resuming import run_file_job
from yakugo.transforms.terms import ExtractTerms


def terms(
    *,
    model: Place,
    out: Place,
    format: str | None = None,
    min_count: int = MIN_COUNT,
    min_confidence: float = MIN_CONFIDENCE,
    workers: int | None = None,
    beam_args: Sequence[str] = (),
    progress: bool = False,
) -> dict[str, Any]:
    """List the terms of a model's bilingual text, best first, or resume doing so. Returns a `status` and the totals."""
    settings = {"format": format_for(os.fspath(out), format), "min_count": min_count, "min_confidence": min_confidence}
    job = TermsJob.begin((), model, out, (), None, mode="words", **settings)
    return run_file_job(job, ExtractTerms, workers, beam_args, progress)
