"""Checking each shard, and comparing the renderings of all shards, a partition of their subjects at a time."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from yakugo.checks.check import FINDING
from yakugo.checks.consistency import Rendering, departures, renderings
from yakugo.jobs.check.job import CheckJob
from yakugo.kernels import as_numpy
from yakugo.kernels.hashing import partitions_of, string_keys
from yakugo.languages.directives import Dialect
from yakugo.store.run.scratch import partitions_for

ROW_BITS = 32  # a pair is known by its shard's position, and below that its row

_RENDERINGS = pa.schema(zip(Rendering._fields, [*[pa.string()] * 4, pa.int64(), pa.list_(pa.int32())], strict=True))
_DEPARTURES = pa.schema({"pair": pa.int64(), "finding": FINDING})
_SHARD_ROWS = 50_000  # a few thousand, each with text that makes it as heavy as many rows of counts


def partitions(job: CheckJob) -> int:
    return partitions_for(job.scratch.read_note("run", "shards") * _SHARD_ROWS)


def check_shard(job: CheckJob, shard: str, position: int, before: int) -> None:
    given, checker = job.scratch.read(f"segments/{shard}").to_pydict(), job.checker()
    pairs = checker.pairs(given["source"], given["target"], list(map(Dialect, given["dialect"])))
    job.scratch.write(f"findings/{shard}", pa.table({"findings": pa.array(checker.check(pairs), pa.list_(FINDING))}))

    listed = [it._replace(pair=position << ROW_BITS | it.pair) for it in renderings(pairs, given["context"])]
    table = pa.table([list(it) for it in zip(*listed, strict=True)] or [[]] * len(_RENDERINGS), _RENDERINGS)
    count = partitions(job)
    job.scratch.spill("renderings", shard, table, partitions_of(string_keys(table["subject"]), count), count)


def compare_partition(job: CheckJob, partition: int) -> None:
    table = job.scratch.gather("renderings", partition) or _RENDERINGS.empty_table()
    variants = table.group_by("subject").aggregate([("variant", "count_distinct")])
    mixed = variants.filter(pc.field("variant_count_distinct") > 1)["subject"].combine_chunks()
    columns = table.filter(pc.is_in(table["subject"], mixed)).to_pydict().values()
    found = list(departures(map(Rendering._make, zip(*columns, strict=True))))
    table = pa.table([[pair for pair, _ in found], [finding for _, finding in found]], _DEPARTURES)
    shard = as_numpy(table["pair"]) >> np.int64(ROW_BITS)
    job.scratch.spill("departures", f"{partition:05d}", table, shard, max(job.scratch.read_note("run", "shards"), 1))
