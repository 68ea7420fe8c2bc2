"""A file of pairs on its way through `postedit`: cut into shards, edited, and put together again."""

import json
import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from yakugo.corpus.packing import PASSAGE_SEGMENTS, pack
from yakugo.errors import InputError
from yakugo.formats.items import read_items
from yakugo.formats.lines import MAX_RECORD, suffix_of
from yakugo.formats.revision.changes import Change, between_tags
from yakugo.formats.revision.files import REVISABLE, is_same_format, read_pairs, write_revised
from yakugo.jobs.file_job import ReportedJob
from yakugo.jobs.report.choices import record_shard
from yakugo.jobs.report.edits import findings_of, result_of
from yakugo.kernels import as_numpy
from yakugo.store import storage
from yakugo.store.run.records import Reason, Reject, RejectLog
from yakugo.terminology.editor import Editor, Review
from yakugo.terminology.settings import DEFAULTS, Thresholds

_PAIRS = pa.schema(
    [
        ("segment", pa.int64()),
        ("line", pa.int64()),
        ("passage", pa.int32()),
        ("usable", pa.bool_()),
        ("record", pa.string()),  # as JSON
        ("place", pa.string()),  # likewise
    ]
)


@dataclass(frozen=True)
class EditJob(ReportedJob):
    command = "postedit"

    thresholds: Thresholds = DEFAULTS
    columns: tuple[tuple[str, str | int], ...] = ()
    shard_size: int = 100_000

    @property
    def is_in_place(self) -> bool:
        """Whether `out` is the input again, in its own format. The edits are then listed beside it."""
        return suffix_of(self.out) in REVISABLE and suffix_of(self.inputs[0]) in REVISABLE

    @property
    def listing(self) -> str:
        """Where the pairs are published as JSON Lines."""
        return f"{self.out}.jsonl" if self.is_in_place else self.out

    @property
    def staged_listing(self) -> str:
        return self.path("out", os.path.basename(self.listing))

    @property
    def keys(self) -> tuple[str, ...]:
        """Those of the source and the translation in that file."""
        named = {} if suffix_of(self.inputs[0]) in REVISABLE else dict(self.columns)
        return tuple(str(named.get(code, code)) for code in self.languages)

    def files(self) -> dict[str, str]:
        return super().files() | {self.staged_listing: self.listing}

    def writes(self, path: str) -> bool:
        return path == self.listing or super().writes(path)

    def check(self) -> None:
        (path,), known = self.inputs, (*self.languages, "id", "doc")
        for name in (name for name, _ in self.columns if name not in known):
            raise InputError(f"--column: `{name}` is none of {', '.join(known)}. Write, say, {known[1]}=draft.")
        own = f".{suffix_of(path)} or " * (suffix_of(path) in REVISABLE)
        if not is_same_format(path, self.out) if self.is_in_place else own and suffix_of(self.out) != "jsonl":
            raise InputError(f"{self.out}: `postedit` does not convert between formats. End --out in {own}.jsonl.")
        super().check()
        if self.is_in_place and storage.exists(self.listing) and not _is_listing(self.listing):
            raise InputError(f"{self.listing} exists and yakugo did not write it. Move it, or choose another --out.")


class _Pair(NamedTuple):
    line: int
    fields: dict[str, Any]
    usable: bool
    place: tuple[int | str, ...] | None = None  # where its file has the translation; empty if that cannot be changed


def _is_listing(path: str) -> bool:
    with storage.open_read(path) as file:
        line = file.readline(10 * MAX_RECORD)
    return not line or b'"edits": [' in line


def _problem_with(keys: tuple[str, ...], fields: dict[str, Any]) -> tuple[Reason, str] | None:
    if not all(isinstance(fields.get(key), str) for key in keys):
        cure = "Add them, or name others with --column."
        return Reason.BAD_RECORD, f"a pair needs the source as `{keys[0]}` and its translation as `{keys[1]}`. {cure}"
    if not all(fields[key].strip() for key in keys):
        return Reason.EMPTY_SIDE, "a side is empty. Fill it or remove it."
    return None


def _read(job: EditJob, log: RejectLog) -> Iterator[_Pair]:
    (path,) = job.inputs
    if suffix_of(path) not in REVISABLE:
        yield from (_Pair(*item) for item in read_items(path, partial(_problem_with, job.keys), log, job.encoding))
        return
    for record in read_pairs(path, job.languages, dict(job.columns), job.encoding):
        if isinstance(record, Reject):
            log.add(record)
            continue
        (own, sheet, place), usable = record.extras, all(map(str.strip, record.texts))
        fields = {
            "id": own,
            "sheet": sheet if suffix_of(path) == "xlsx" else "",
            "line": record.line,
            "doc": record.doc,
        }
        fields = {key: value for key, value in fields.items() if value} | dict(zip(job.keys, record.texts, strict=True))
        log.kept += usable
        if not usable:  # a catalogue may well be half translated
            reason = Reason.UNTRANSLATED if record.texts[0].strip() else Reason.EMPTY_SIDE
            log.add(
                Reject(path, record.line, reason, "a side is empty. Fill it to have it edited.", "".join(record.texts))
            )
        yield _Pair(record.line, fields, usable, place if job.is_in_place else None)


def _passages(pairs: Iterable[_Pair], doc: str) -> Iterator[list[_Pair]]:
    """Consecutive pairs with one `doc` are context for one another."""
    for name, group in groupby(pairs, lambda pair: pair.fields.get(doc)):
        yield from pack(group, lambda _: 1, 1 if name is None else PASSAGE_SEGMENTS)


def cut_pairs(job: EditJob) -> None:
    (path,), keys, shards, segments = job.inputs, job.keys, 0, 0
    doc = "doc" if suffix_of(path) in REVISABLE else str(dict(job.columns).get("doc", "doc"))

    def size(passage: list[_Pair]) -> int:
        return sum(sum(len(pair.fields[key]) for key in keys) if pair.usable else 100 for pair in passage)

    with RejectLog(job.path("rejects", "pairs.jsonl")) as log:
        for group in pack(_passages(_read(job, log), doc), size, job.shard_size):
            pairs = [(number, pair) for number, passage in enumerate(group) for pair in passage]
            rows = [
                (segment, it.line, passage, it.usable, json.dumps(it.fields, ensure_ascii=False), json.dumps(it.place))
                for segment, (passage, it) in enumerate(pairs, segments)
            ]
            job.scratch.write(f"segments/{shards:06d}", pa.table(list(map(list, zip(*rows, strict=True))), _PAIRS))
            shards, segments = shards + 1, segments + len(rows)
    if not shards:
        job.scratch.write("segments/000000", _PAIRS.empty_table())
    job.scratch.note("rejects", "pairs", log.tally)
    job.check_rejects(log.tally, path)


def _writable(job: EditJob, shard: str, review: Review, given: pa.Table, translations: list[str]) -> Review:
    """Notes the changes to make in the file. An edit that would move a tag, or change a formula, is only suggested."""
    places, made, held = list(map(json.loads, given["place"].to_pylist())), [], []
    spans = defaultdict[int, list[tuple[int, int, str]]](list)
    for edit in review.edits:
        if places[edit.segment] and (parts := between_tags(edit.start, edit.old, edit.new)):
            spans[edit.segment] += parts
            made.append(edit)
        else:
            held.append(edit)
    changes = [(places[row], given["line"][row].as_py(), translations[row], own) for row, own in spans.items()]
    job.scratch.note("changes", shard, changes)
    return replace(review, edits=made, suggestions=sorted([*review.suggestions, *held], key=lambda edit: edit[:2]))


def edit_shard(job: EditJob, shard: str) -> None:
    """A rejected pair is written as it came, so that the output keeps the input's ids and order."""
    selector, keys = job.translator()[0], job.keys
    given = job.scratch.read(f"segments/{shard}")
    records = [
        json.loads(record) | {"edits": [], "suggestions": [], "findings": []} for record in given["record"].to_pylist()
    ]
    usable = [records[row] for row in np.flatnonzero(as_numpy(given["usable"]))]
    given = given.filter(given["usable"])
    sources, translations = ([record[key] for record in usable] for key in keys)
    editor = Editor(selector, job.thresholds)
    review = editor.review(sources, translations, as_numpy(given["passage"]))
    if job.is_in_place:
        review = _writable(job, shard, review, given, translations)

    for record, text, findings in zip(usable, review.texts(), editor.findings(review), strict=True):
        record[keys[1]], record["findings"] = text, [finding._asdict() for finding in findings]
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
    with storage.open_write(job.staged_listing) as file:
        file.writelines(job.scratch.files("edited"))
    if job.is_in_place:
        noted = (change for note in job.scratch.notes("changes").values() for change in note)
        changes = {tuple(place): Change(*change) for place, *change in noted}
        is_recoded = write_revised(job.inputs[0], job.encoding, changes, job.staged_out)
        job.scratch.note("totals", "file", {"recoded": int(is_recoded)})
