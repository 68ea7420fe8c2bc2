"""A file of pairs on its way through `postedit`: cut into shards, edited, and put together again."""

import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from yakugo.corpus.packing import PASSAGE_SEGMENTS, pack
from yakugo.formats.items import Item, read_items
from yakugo.jobs.file_job import ReportedJob
from yakugo.jobs.report.choices import record_shard
from yakugo.jobs.report.edits import findings_of, result_of
from yakugo.kernels import as_numpy
from yakugo.store import storage
from yakugo.store.run.records import Reason, RejectLog
from yakugo.terminology.editor import Editor
from yakugo.terminology.settings import DEFAULTS, Thresholds

_PAIRS = pa.schema(
    [
        ("segment", pa.int64()),
        ("line", pa.int64()),
        ("passage", pa.int32()),
        ("usable", pa.bool_()),
        ("record", pa.string()),  # as JSON
    ]
)


@dataclass(frozen=True)
class EditJob(ReportedJob):
    command = "postedit"

    thresholds: Thresholds = DEFAULTS


def _problem_with(codes: tuple[str, str], fields: dict[str, Any]) -> tuple[Reason, str] | None:
    if not all(isinstance(fields.get(code), str) for code in codes):
        return (
            Reason.BAD_RECORD,
            f"a pair needs the source as `{codes[0]}` and its translation as `{codes[1]}`. Add them.",
        )
    if not all(fields[code].strip() for code in codes):
        return Reason.EMPTY_SIDE, "a side is empty. Fill it or remove it."
    return None


def _passages(items: Iterable[Item]) -> Iterator[list[Item]]:
    """Consecutive pairs with one `doc` are context for one another."""
    for _, group in groupby(items, lambda item: item.line if item.fields.get("doc") is None else (item.fields["doc"],)):
        yield from pack(group, lambda _: 1, PASSAGE_SEGMENTS)


def cut_pairs(job: EditJob) -> None:
    config, (path,) = job.open_model().config, job.inputs
    codes, shards, segments = (config.source, config.target), 0, 0

    def size(passage: list[Item]) -> int:
        return sum(sum(len(item.fields[code]) for code in codes) if item.usable else 100 for item in passage)

    with RejectLog(job.path("rejects", "pairs.jsonl")) as log:
        passages = _passages(read_items(path, partial(_problem_with, codes), log, job.encoding))
        for group in pack(passages, size, job.shard_size):
            items = [(number, item) for number, passage in enumerate(group) for item in passage]
            rows = [
                (segment, item.line, passage, item.usable, json.dumps(item.fields, ensure_ascii=False))
                for segment, (passage, item) in enumerate(items, segments)
            ]
            job.scratch.write(f"segments/{shards:06d}", pa.table(list(map(list, zip(*rows, strict=True))), _PAIRS))
            shards, segments = shards + 1, segments + len(rows)
    if not shards:
        job.scratch.write("segments/000000", _PAIRS.empty_table())
    job.scratch.note("rejects", "pairs", log.tally)
    job.check_rejects(log.tally, path)


def edit_shard(job: EditJob, shard: str) -> None:
    """A rejected pair is written as it came, so that the output keeps the input's ids and order."""
    selector, config = job.translator()[0], job.open_model().config
    given = job.scratch.read(f"segments/{shard}")
    records = [json.loads(record) | {"edits": [], "suggestions": []} for record in given["record"].to_pylist()]
    usable = [records[row] for row in np.flatnonzero(as_numpy(given["usable"]))]
    given = given.filter(given["usable"])
    sources, translations = ([record[code] for record in usable] for code in (config.source, config.target))
    review = Editor(selector, job.thresholds).review(sources, translations, as_numpy(given["passage"]))

    for record, text in zip(usable, review.texts(), strict=True):
        record[config.target] = text
    for key, edits in (("edits", review.edits), ("suggestions", review.suggestions)):
        for edit in edits:
            usable[edit.segment][key].append(review.record(edit))
    lines = "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in records)
    storage.write_bytes(job.scratch.path("edited", shard), lines.encode())

    given = given.append_column("document", pa.repeat(os.path.basename(job.inputs[0]), len(given)))
    result = result_of(review, selector.finder, given.append_column("source", pa.array(sources, pa.string())))
    record_shard(job.scratch, shard, result, findings_of(review, result))
    totals = {
        "segments": len(usable),
        "edited": sum(bool(record["edits"]) for record in usable),
        "edits": len(review.edits),
        "suggestions": len(review.suggestions),
        "missing_terms": sum(term.first < 0 for term in review.terms),
        "words": len(result.counted),
        "unknown_words": len(pc.list_flatten(result.segments["unknown"])),
    }
    job.scratch.note("totals", shard, totals)


def write_pairs(job: EditJob) -> None:
    with storage.open_write(job.staged_out) as file:
        file.writelines(job.scratch.files("edited"))
