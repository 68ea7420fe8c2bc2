"""A table of entries arranged for look-up: each headword with its distinct candidates, best first."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from yakugo.kernels import Bools, Floats, Ints, as_numpy
from yakugo.kernels.grouping import run_starts, sort_order
from yakugo.kernels.hashing import rows_of, string_keys
from yakugo.kernels.joins import paired
from yakugo.kernels.ragged import bounds_of
from yakugo.models.lexicon.entries import SCHEMA, WORD_CLASSES
from yakugo.models.lexicon.matching import TermIndex
from yakugo.store.tables import Tables

ANY_CLASS = (1 << len(WORD_CLASSES)) - 1


class Lexicon:
    def __init__(self, arrays: dict[str, Any]) -> None:
        self.index = TermIndex(arrays["table"], arrays["prefixes"])
        self.headwords: pa.Table = arrays["headwords"]  # source, source_key
        self.bounds: Ints = arrays["bounds"]  # of each headword's candidates
        self.candidates: pa.Table = arrays["candidates"]  # target, target_key, origin
        self.classes: Ints = arrays["classes"]  # a bit for each of WORD_CLASSES
        self.weight: Floats = arrays["weight"]  # trust × probability, summed over the lists that give the candidate
        self.learned: Bools = arrays["learned"]  # whether any list gives the candidate a probability

    @classmethod
    def of(cls, entries: list[pa.Table]) -> "Lexicon":
        """The candidates of earlier tables come first."""
        return cls(arrange(entries))

    @classmethod
    def stored(cls, tables: Tables, *names: str) -> "Lexicon":
        present = [name for name in names if tables.has(name)]
        return cls(tables.index("-".join(["lexicon", *present]), lambda: arrange(list(map(tables.read, present)))))

    def find(self, keys: list[str]) -> Ints:
        """The headword with each key, or -1."""
        return rows_of(self.index.table, string_keys(keys))


def _codes(column: pa.ChunkedArray) -> Ints:
    return as_numpy(column.combine_chunks().dictionary_encode().indices)


def arrange(entries: list[pa.Table]) -> dict[str, Any]:
    table = pa.concat_tables([SCHEMA.empty_table(), *entries]).sort_by("source_key")
    headword, target, origin = (_codes(table[name]) for name in ("source_key", "target_key", "origin"))
    position = pc.index_in(table["pos"], pa.array(WORD_CLASSES))
    classes = as_numpy(pc.shift_left(1, position).fill_null(ANY_CLASS)).astype(np.uint8)

    # A list without probabilities shares its trust equally among a headword's candidates.
    order = sort_order(np.stack([headword, target, origin]))
    listed = order[run_starts(np.stack([headword, target, origin])[:, order])]
    _, group, sizes = np.unique(paired(headword[listed], origin[listed]), return_inverse=True, return_counts=True)
    probability = as_numpy(table["probability"])[listed]
    weight = np.zeros(len(table), np.float32)
    weight[listed] = as_numpy(table["trust"])[listed] * np.where(np.isnan(probability), 1 / sizes[group], probability)

    starts = run_starts(np.stack([headword, target])[:, order])
    first = np.minimum.reduceat(order, starts)
    ranked = np.argsort(first)
    headwords = table.select(["source", "source_key"]).take(run_starts(headword[None]))
    return {
        **TermIndex.of(headwords["source_key"])._asdict(),
        "headwords": headwords,
        "bounds": bounds_of(np.bincount(headword[first], minlength=len(headwords))),
        "candidates": table.select(["target", "target_key", "origin"]).take(first[ranked]),
        "classes": np.bitwise_or.reduceat(classes[order], starts)[ranked],
        "learned": np.logical_or.reduceat(as_numpy(table["probability"].is_valid())[order], starts)[ranked],
        "weight": np.add.reduceat(weight[order], starts)[ranked],
    }
