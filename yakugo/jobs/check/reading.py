"""From files of pairs to shards. Nothing that can be read is left out."""

import json
import os
from collections.abc import Iterator

import pyarrow as pa

from yakugo.corpus.bundles import Bundle, Bundler, Files
from yakugo.corpus.packing import pack
from yakugo.formats.corpora import read_corpus_file, with_partners
from yakugo.jobs.check.job import EXTRAS, CheckJob
from yakugo.languages.directives import Dialect
from yakugo.store import storage
from yakugo.store.config import Corpus
from yakugo.store.run.records import Record, RejectLog, Tally

_COLUMNS = ("file", "line", "sheet", "id", "context", "dialect", "source", "target")  # an id is JSON, or null
_PAIRS = pa.schema([(name, pa.int64() if name == "line" else pa.string()) for name in _COLUMNS])
_OVERHEAD = 20  # characters that a pair counts for, beside its text


def _corpus(job: CheckJob, path: str) -> Corpus:
    """A file that is named itself is read whatever its extension."""
    named = path if path in job.inputs else job.inputs[0]
    return Corpus(kind="parallel", path=named, encoding=job.encoding, columns=dict(job.columns))


def pair_files(job: CheckJob) -> Bundler:
    found = {path: size for pattern in job.inputs for path, size in storage.match(pattern)}
    report = job.report()
    sizes = {path: size for path, size in found.items() if not job.writes(path) and path != report}
    shared = os.path.commonprefix([os.path.dirname(path).split("/") for path in sizes])  # noqa: RUF071
    job.scratch.note("run", "folder", "/".join(shared))
    files = Files(_corpus(job, job.inputs[0]), 2, with_partners(sizes, job.direction))
    return Bundler(job.scratch, {0: files}, job.shard_size)


def cut_bundle(job: CheckJob, bundle: Bundle) -> None:
    shards = {}
    with RejectLog(job.path("rejects", f"{bundle.name}.jsonl")) as log:

        def records() -> Iterator[tuple[str, Record]]:
            for file in bundle.files:
                read = read_corpus_file(file, _corpus(job, file.paths[0]), job.direction, EXTRAS, as_given=True)
                yield from ((file.paths[-1], record) for record in log.sift(read))

        groups = pack(records(), lambda item: _OVERHEAD + sum(map(len, item[1].texts)), job.shard_size)
        for number, group in enumerate(groups):
            name, rows = f"{bundle.name}-{number:06d}", [_row(*item) for item in group]
            job.scratch.write(f"segments/{name}", pa.table(list(map(list, zip(*rows, strict=True))), _PAIRS))
            shards[name] = len(rows)
    job.scratch.note("shards", bundle.name, shards)
    job.scratch.note("rejects", bundle.name, log.tally)


def _row(path: str, record: Record) -> tuple[object, ...]:
    own, context, dialect, sheet = record.extras or ("",) * len(EXTRAS)
    is_tabular = not isinstance(dialect, Dialect)  # where a column called `dialect` means something else
    own = None if own == "" else json.dumps(own, ensure_ascii=False)
    return path, record.line, str(sheet), own, str(context), Dialect.UNKNOWN if is_tabular else dialect, *record.texts


def list_shards(job: CheckJob) -> list[tuple[CheckJob, str, int, int]]:
    """Each with its position, and the number of pairs before it."""
    shards: list[tuple[CheckJob, str, int, int]] = []
    before = 0
    for name, pairs in (item for note in job.scratch.notes("shards").values() for item in note.items()):
        shards.append((job, name, len(shards), before))
        before += pairs
    return shards


def checked_shards(job: CheckJob) -> list[tuple[CheckJob, str, int, int]]:
    notes = job.scratch.notes("rejects")
    job.check_rejects(Tally.total(it for name, it in notes.items() if name.startswith("corpus")), ", ".join(job.inputs))
    shards = list_shards(job)
    job.scratch.note("run", "shards", len(shards))
    return shards
