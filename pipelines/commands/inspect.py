"""`yakugo inspect`."""

from typing import Annotated, Any

import typer

from yakugo.errors import InputError
from yakugo.pipelines.commands import EncodingOption, JsonOption, counted, print_json, warn_of_rejects

ModelArgument = Annotated[str | None, typer.Argument(metavar="[MODEL]", help="The model's folder.")]
ModelFlag = Annotated[str | None, typer.Option("--model", help="The same, as an option.")]


def one_model(argument: str | None, flag: str | None) -> str:
    model = argument or flag
    if model is None or (argument and flag):
        raise InputError("name the model's folder once, as MODEL or with --model.")
    return model


def inspect(
    folder: ModelArgument = None,
    model: ModelFlag = None,
    verify: Annotated[bool, typer.Option("--verify", help="First check every file against its checksum.")] = False,
    glossaries: Annotated[
        list[str] | None, typer.Option("--glossary", help="Look for conflicting entries in this glossary too.")
    ] = None,
    encoding: EncodingOption = None,
    as_json: JsonOption = False,
) -> None:
    """Show what a model holds, and which entries of its glossaries conflict."""
    from yakugo.jobs.summary import glossary_conflicts, summarize
    from yakugo.store.config import check_encoding
    from yakugo.store.model import Model
    from yakugo.store.versions import complete_versions

    opened = Model.open(one_model(folder, model))
    if verify:
        opened.verify()
    summary: dict[str, Any] = summarize(opened) | {"versions": complete_versions(opened.root)}
    summary |= glossary_conflicts(opened, glossaries or (), check_encoding(encoding))
    if as_json:
        print_json(summary)
    else:
        print_model(summary)
        print(f"  versions kept: {', '.join(summary['versions'])}")
        _print_conflicts(summary["conflicts"], summary["unread_glossary_rows"])
        if verify:
            print("Every file matches its checksum.")
        warn_of_rejects(summary["rejects"], summary["rejects_folder"])


def _print_conflicts(conflicts: list[dict[str, Any]], unread: int) -> None:
    if conflicts:
        print(f"\n  {counted(len(conflicts), 'glossary term')} with conflicting entries:")
    for conflict in conflicts:
        entries = (f"{'not ' * it['forbidden']}“{it['target']}” ({it['origin']})" for it in conflict["entries"])
        print(f"    {conflict['term']}: {conflict['kind']}: {', '.join(entries)}")
    if unread:
        print(f"  {counted(unread, 'glossary row')} could not be read. A run with the glossary lists them as rejects.")


def print_model(summary: dict[str, Any]) -> None:
    print(f"{summary['model']}: {summary['source']}→{summary['target']}, version {summary['version']}")
    print(f"  {counted(summary['records'], 'record')} from {counted(summary['files'], 'file')}")
    for lang, text in summary["text"].items():
        print(f"  {lang}: {counted(text['sentences'], 'sentence')}, {counted(text['tokens'], 'token')}")
        if text["word_floor"] > 1:
            print(f"      Its vocabulary keeps what was seen {text['word_floor']:,} times or more.")
    if summary["count_floor"] > 1:
        print(f"  The large tables keep what was seen {summary['count_floor']:,} times or more (`unpruned_tokens`).")
    if (share := summary["comparable_share"] or 1) < 1:
        print(f"  Phrases were aligned in {100 * share:.3g}% of the comparable documents (`max_characters`).")
    print(f"\n  {'table':<24}{'rows':>14}{'MB':>10}")
    for name, table in summary["tables"].items():
        print(f"  {name:<24}{table['rows']:>14,}{table['bytes'] / 1e6:>10.1f}")
    print(f"\n  methods: {', '.join(summary['methods'])}")
