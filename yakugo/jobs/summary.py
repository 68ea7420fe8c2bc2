"""A model at a glance."""

from collections.abc import Sequence
from tempfile import TemporaryDirectory
from typing import Any

from yakugo.models.counts.pruning import floor_for
from yakugo.models.lexicon.sources import read_glossary
from yakugo.selection.scorer import available_methods
from yakugo.store import storage
from yakugo.store.model import Model
from yakugo.store.run.records import RejectLog
from yakugo.terminology.conflicts import conflicts


def glossary_conflicts(model: Model, paths: Sequence[str], encoding: str | None) -> dict[str, Any]:
    """Among some glossaries and the model's own, with the number of rows that could not be read."""
    with TemporaryDirectory() as folder, RejectLog(storage.join(folder, "rejects.jsonl")) as log:
        given = [read_glossary(path, encoding, model.config.source, model.config.target, log) for path in paths]
    found = sorted(conflicts([*given, *model.scan("glossary")]), key=lambda it: it["kind"])
    return {"conflicts": found, "unread_glossary_rows": sum(log.tally.rejected.values())}


def summarize(model: Model) -> dict[str, Any]:
    manifest, statistics = model.manifest, model.manifest["statistics"]
    corpora = tuple(f"corpus[{number + 1}]" for number, _ in model.config.text_corpora)
    return {
        "model": model.root,
        "version": model.version,
        "previous": manifest.get("previous"),
        "format": manifest["format"],
        "source": model.config.source,
        "target": model.config.target,
        "files": sum(row["files"] for row in manifest["inputs"] if row.get("key", "").startswith(corpora)),
        "records": manifest["records"],
        "segments": manifest.get("segments"),
        "count_floor": floor_for(model.config, statistics[f"text-{model.config.target}"]["tokens"]),
        "comparable_share": statistics.get("comparable", {}).get("share"),
        "text": {name.removeprefix("text-"): text for name, text in statistics.items() if name.startswith("text-")},
        "tables": {
            name: {"rows": model.rows(name), "bytes": sum(part.bytes for part in model.parts(name))}
            for name in manifest["tables"]
        },
        "methods": available_methods(model),
        "gate": manifest.get("gate"),
        "rejects": manifest["rejects"],
        "rejects_folder": storage.join(model.root, "rejects", model.version) if manifest["rejects"] else None,
    }
