"""`yakugo check`."""

import os
from typing import Annotated

import typer

from yakugo.pipelines.commands import counted, warn
from yakugo.pipelines.commands.pipeline_command import Summary, pipeline_command, rejects_beside_file

_COLUMN = "FIELD=NAME, or FIELD=N from 1: the column of a language, `id` or `context`, as in en=draft. Repeatable."


def column_names(values: list[str]) -> list[tuple[str, str | int]]:
    parts = [value.partition("=") for value in values]
    if not all(field and name for field, _, name in parts):
        raise typer.BadParameter("write FIELD=NAME, as in en=draft.")
    return [(field, int(name) if name.isdecimal() else name) for field, _, name in parts]


def _warn(summary: Summary, out: str) -> None:
    if not summary["pairs"]:
        warn("the input has no pairs, so nothing was checked.")
    rejects_beside_file(summary, out)


@pipeline_command("glossaries", "encoding", "max_rejected", warnings=_warn)
def check(
    summary: Summary,
    pairs: Annotated[list[str], typer.Argument(help="Files, folders or globs of sources with their translations.")],
    out: Annotated[str, typer.Option(help="A .jsonl file with every pair, or a .xlsx file with every finding.")],
    model: Annotated[str | None, typer.Option("--model", help="The model's folder.")] = None,
    source: Annotated[str | None, typer.Option(help="The sources' language, without a model.")] = None,
    target: Annotated[str | None, typer.Option(help="The translations' language, without a model.")] = None,
    fail_on: Annotated[
        str | None, typer.Option(help="error or warning: exit with status 1 if a finding is this bad.")
    ] = None,
    columns: Annotated[
        list[str], typer.Option("--column", callback=column_names, help=_COLUMN, show_default=False)
    ] = [],  # noqa: B006
) -> None:
    """Find what is wrong with translations, and change nothing."""
    found = f"{counted(summary['errors'], 'error')} and {counted(summary['warnings'], 'warning')}"
    print(
        f"Found {found} in {summary['pairs_with_findings']:,} of {counted(summary['pairs'], 'pair')}, and wrote {out}."
    )
    for name, own in summary["checks"].items():
        print(f"  {name:<13} {counted(own['errors'], 'error')}, {counted(own['warnings'], 'warning')}")
    print(f"  Review them in {os.path.join(os.path.dirname(out), os.path.basename(summary['report']))}")
