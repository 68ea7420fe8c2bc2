"""One candidate translation, and the table that holds many."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from yakugo.kernels import as_numpy
from yakugo.kernels.grouping import run_ranks
from yakugo.languages import language
from yakugo.languages.base import distinct
from yakugo.languages.tokens import Pos

WORD_CLASSES = ("noun", "verb", "adj", "adv", "other")

SCHEMA = pa.schema(
    [
        ("source", pa.string()),
        ("target", pa.string()),
        ("source_key", pa.string()),
        ("target_key", pa.string()),
        ("pos", pa.string()),
        ("rank", pa.int32()),
        ("probability", pa.float32()),
        ("trust", pa.float32()),
        ("origin", pa.string()),
    ]
)


def word_class_of(pos: Pos) -> str | None:
    return {Pos.NOUN: "noun", Pos.PROPN: "noun", Pos.VERB: "verb", Pos.ADJ: "adj", Pos.ADV: "adv"}.get(pos)


class Entry(NamedTuple):
    source: str
    target: str
    pos: str | None = None  # one of WORD_CLASSES
    rank: int = 0  # among the candidates of `source`, smaller first; equals stay in the order read
    probability: float | None = None
    forbidden: bool = False


def entry_table(entries: Iterable[Entry], source: str, target: str, origin: str, trust: float = 1.0) -> pa.Table:
    columns = dict(zip(Entry._fields, map(list, zip(*entries, strict=True)), strict=False))
    if not columns:
        return SCHEMA.empty_table()
    for side, code in (("source", source), ("target", target)):
        terms, term = distinct(columns[side])
        columns[f"{side}_key"] = pa.array(list(map(language(code).key, terms)), pa.string()).take(term)
    trusts = [0.0 if forbidden else trust for forbidden in columns.pop("forbidden")]
    table = pa.table(columns | {"trust": trusts, "origin": [origin] * len(trusts)}, SCHEMA)
    return table.filter(pc.and_(pc.not_equal(table["source_key"], ""), pc.not_equal(table["target_key"], "")))


def is_forbidden(entries: pa.Table) -> pa.ChunkedArray:
    """A glossary gives no trust to a form that must not be used."""
    return pc.equal(entries["trust"], 0)


def without_forbidden(entries: pa.Table) -> pa.Table:
    return entries.filter(pc.invert(is_forbidden(entries)))


def merge_entries(tables: list[pa.Table]) -> pa.Table:
    """One table sorted by `source_key` and ranked from 0. Earlier tables rank first; repeats within one go."""
    ordered = [_without_repeats(table.sort_by("rank")) for table in tables]
    table = pa.concat_tables([SCHEMA.empty_table(), *ordered]).sort_by("source_key").combine_chunks()
    rank = run_ranks(distinct(table["source_key"].combine_chunks())[1][None])
    return table.set_column(SCHEMA.get_field_index("rank"), "rank", pa.array(rank, pa.int32()))


def _without_repeats(table: pa.Table) -> pa.Table:
    numbered = table.append_column("row", pa.array(np.arange(len(table)))).append_column("banned", is_forbidden(table))
    firsts = numbered.group_by(["source_key", "target_key", "pos", "banned"]).aggregate([("row", "min")])
    return table.take(np.sort(as_numpy(firsts["row_min"])))
