"""`yakugo postedit`."""

import os
from typing import Annotated

import typer

from yakugo.pipelines.commands import ModelOption, counted, warn
from yakugo.pipelines.commands.check import column_names
from yakugo.pipelines.commands.pipeline_command import Summary, pipeline_command, rejects_beside_file
from yakugo.terminology.settings import DEFAULTS

_COLUMN = "FIELD=NAME, or FIELD=N from 1: the column of a language, `id` or `doc`, as in en=draft. Repeatable."


def _warn(summary: Summary, out: str) -> None:
    if summary.get("recoded"):
        warn(f"{out} is UTF-8, since the input's encoding lacks a character of an edit.")
    rejects_beside_file(summary, out)


@pipeline_command("glossaries", "encoding", "max_rejected", warnings=_warn)
def postedit(
    summary: Summary,
    pairs: Annotated[str, typer.Argument(help="TSV, CSV, XLSX, XLIFF, PO or TMX; or JSON Lines: {id?, doc?, ja, en}.")],
    model: ModelOption,
    out: Annotated[str, typer.Option(help="The corrected file, in the same format; or .jsonl, with the edits.")],
    min_confidence: Annotated[
        float | None,
        typer.Option(min=0, max=1, help="Apply the corpus's suggestions that are surer than this. Default: none."),
    ] = DEFAULTS.min_confidence,
    min_count: Annotated[
        int, typer.Option(min=1, help="Bring in only words that the corpus uses this often.")
    ] = DEFAULTS.min_count,
    columns: Annotated[
        list[str], typer.Option("--column", callback=column_names, help=_COLUMN, show_default=False)
    ] = [],  # noqa: B006
) -> None:
    """Correct the word choices of another system's translation."""
    segments = counted(summary["segments"], "segment")
    print(f"Made {counted(summary['edits'], 'edit')} in {summary['edited']:,} of {segments}, and wrote {out}.")
    if summary["suggestions"]:
        print(f"  Left {counted(summary['suggestions'], 'suggestion')} from the corpus for you to judge.")
    if "recoded" in summary:
        print(f"  The edits, suggestions and findings of each pair are in {out}.jsonl")
    print(f"  Review them in {os.path.join(os.path.dirname(out), os.path.basename(summary['report']))}")
