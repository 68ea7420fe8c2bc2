"""`yakugo terms`."""

from typing import Annotated

import typer

from yakugo.pipelines.commands import ModelOption, counted, warn
from yakugo.pipelines.commands.glossary import FormatOption, ListOption, print_left_out
from yakugo.pipelines.commands.pipeline_command import Summary, pipeline_command


def _warn(summary: Summary, out: str) -> None:
    if not summary["terms"]:
        warn("no term is attested well enough. Add bilingual text, or lower --min-count and --min-confidence.")


@pipeline_command(warnings=_warn)
def terms(
    summary: Summary,
    model: ModelOption,
    out: ListOption,
    format: FormatOption = None,
    min_count: Annotated[int, typer.Option(min=1, help="List only terms that occur this often.")] = 3,
    min_confidence: Annotated[float, typer.Option(min=0, max=1, help="List only translations this sure.")] = 0.5,
) -> None:
    """Learn a bilingual term list from a model's corpora."""
    print(f"Listed {counted(summary['terms'], 'term')} in {out}, best first.")
    print_left_out(summary)
