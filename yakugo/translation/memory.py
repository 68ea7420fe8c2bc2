"""The translation memory: texts that the parallel corpora have already translated."""

import numpy as np
import pyarrow as pa

from yakugo.kernels import Array
from yakugo.kernels.hashing import partitions_of
from yakugo.languages import language
from yakugo.tables.store import Part, Tables
from yakugo.translation.examples.table import match_keys
from yakugo.translation.examples.typicality import likeness

_COMPARED = 30  # translations of one text, the commonest first


class Memory:
    """A machine maps eight bytes for each pair, and the texts of only those parts in which it finds a match."""

    needs = ("memory",)

    @classmethod
    def works_with(cls, tables: Tables) -> bool:
        return tables.config.by_example.memory and tables.has(*cls.needs)

    def __init__(self, tables: Tables) -> None:
        self._tables, self._parts = tables, tables.parts("memory")
        self._keys = [self._mapped("keys", part, ["key"])["key"].to_numpy() for part in self._parts]
        self._separator = language(tables.config.target).separator

    def look_up(self, texts: list[str]) -> list[tuple[str, float] | None]:
        """For each text, its commonest translation, or among equals the most typical, and a confidence.

        The confidence is the mean likeness of that translation to all that the text has had: 1 if they agree.
        """
        found: list[tuple[str, float] | None] = [None] * len(texts)
        keys = match_keys(texts) if texts else np.zeros(0, np.uint64)
        partition = partitions_of(keys, len(self._parts))
        for number in np.unique(partition):
            rows = np.flatnonzero(partition == number)
            first, stop = (np.searchsorted(self._keys[number], keys[rows], side) for side in ("left", "right"))
            if len(matched := np.flatnonzero(stop > first)):
                pairs = self._mapped("texts", self._parts[number], ["target", "count"])
                for row in matched:
                    found[rows[row]] = self._choose(pairs[first[row] : min(stop[row], first[row] + _COMPARED)])
        return found

    def _mapped(self, name: str, part: Part, columns: list[str]) -> pa.Table:
        def read() -> dict[str, pa.Table]:
            return {"rows": self._tables.read_part("memory", part, columns)}

        return self._tables.index(f"memory-{name}-{part.name}", read)["rows"]

    def _choose(self, pairs: pa.Table) -> tuple[str, float]:
        counted: dict[str, int] = {}
        for row in pairs.to_pylist():
            counted[row["target"]] = counted.get(row["target"], 0) + row["count"]
        targets, counts = list(counted), np.array(list(counted.values()))
        typical: Array = likeness(targets, self._separator) @ counts / counts.sum()
        best = int(np.argmax(np.where(counts == counts.max(), typical, -1)))
        return targets[best], float(typical[best])
