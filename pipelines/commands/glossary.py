"""`yakugo glossary`."""

from typing import Annotated

import typer

from yakugo.pipelines.commands import InputsArgument, ModelOption, counted
from yakugo.pipelines.commands.pipeline_command import Summary, pipeline_command, rejects_beside_file

ListOption = Annotated[str, typer.Option(help="The list: a .csv, .tsv, .xlsx or .tbx file.")]
FormatOption = Annotated[
    str | None, typer.Option(help="csv, tsv, xlsx, tbx; or deepl or google, for two columns. Default: by --out.")
]


def print_left_out(summary: Summary) -> None:
    if summary["left_out"]:
        print(f"  Left out {summary['left_out']:,} that repeat a term, or that the format cannot hold.")


@pipeline_command("method", "glossaries", "encoding", "fields", "max_rejected", warnings=rejects_beside_file)
def glossary(
    summary: Summary,
    inputs: InputsArgument,
    model: ModelOption,
    out: ListOption,
    format: FormatOption = None,
    min_count: Annotated[int, typer.Option(min=1, help="List only terms that occur this often.")] = 1,
    min_confidence: Annotated[float, typer.Option(min=0, max=1, help="List only translations this sure.")] = 0.0,
) -> None:
    """List an archive's terms with their chosen translations."""
    print(f"Listed {counted(summary['terms'], 'term')} of {counted(summary['documents'], 'document')} in {out}.")
    print_left_out(summary)
