"""The part of a parallel corpus that is kept back for fitting weights.

It is left out of everything learned from pairs. The counted tables have to be exact, so they include it;
`Trial` takes it out of them again.
"""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from yakugo.corpus.shards import Shard, parallel_characters
from yakugo.kernels import Array, as_numpy
from yakugo.kernels.hashing import partitions_of, string_keys
from yakugo.selection.items import PASSAGE_SEGMENTS
from yakugo.tables.draft import Draft

_CHARACTERS = 900_000  # of both sides together: some thousands of pairs
_SMALLEST_CORPUS = 300_000  # characters; less than this cannot spare enough to fit anything
_STEPS = 100_000


class HeldOut(NamedTuple):
    source: list[str]
    target: list[str]
    passage: Array


def held_out_share(draft: Draft) -> float:
    characters = parallel_characters(draft.scratch)
    return min(draft.config.build.held_out, _CHARACTERS / characters) if characters >= _SMALLEST_CORPUS else 0.0


def _passage_keys(draft: Draft, records: pa.Table) -> Array:
    """Pairs of one document stay together, so that a held-out text is as new as a user's next document."""
    passage = (as_numpy(records["line"]) // PASSAGE_SEGMENTS).astype(np.uint64)
    by_document = string_keys(records["doc"].fill_null("")) * np.uint64(1_000_003) + passage
    return np.where(as_numpy(records["doc"].is_null()), string_keys(records[draft.config.source]), by_document)


def set_aside(draft: Draft, shard: Shard, share: float) -> None:
    records = shard.records()
    keys = _passage_keys(draft, records)
    held = partitions_of(keys, _STEPS) < share * _STEPS
    draft.scratch.write(f"held-out/masks/{shard.name}", pa.table({"held": held}))
    rows = records.select([draft.config.source, draft.config.target]).append_column("passage", pa.array(keys))
    draft.scratch.write(f"held-out/pairs/{shard.name}", rows.filter(held))


def is_held_out(shard: Shard) -> Array:
    """For each pair of a parallel shard."""
    return as_numpy(shard.scratch.read(f"held-out/masks/{shard.name}")["held"])


def read_held_out(draft: Draft) -> HeldOut:
    tables = [draft.scratch.read(f"held-out/pairs/{name}") for name in draft.scratch.names("held-out/pairs")]
    if not tables:
        return HeldOut([], [], np.zeros(0, np.int64))
    source, target, keys = pa.concat_tables(tables).columns
    passage = np.cumsum(np.diff(as_numpy(keys), prepend=np.uint64(0)) != 0)
    return HeldOut(source.to_pylist(), target.to_pylist(), passage)
