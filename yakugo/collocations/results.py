"""The output folder of `yakugo collocations`."""

from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from yakugo import storage
from yakugo.collocations.extraction import TOP, Extraction
from yakugo.config import Config
from yakugo.errors import InputError
from yakugo.formats.records import Tally
from yakugo.tables import cache
from yakugo.tables.draft import Draft
from yakugo.tables.lease import new_id

_OUTPUTS = ("chained", "discontinuous", "rejects", "summary.json", ".scratch")
_MARKER = ".yakugo-collocations"


@dataclass(frozen=True)
class Results(Draft):
    """It stands where a build has its draft, so that corpora are read and tables are written by the same code."""

    out: str = ""

    @classmethod
    def at(cls, out: str, config: Config) -> "Results":
        return cls(storage.join(out, ".scratch"), new_id(), config, out=out)

    def path(self, *names: str) -> str:
        return storage.join(self.out, *names)

    @property
    def rejects(self) -> str:
        return self.path("rejects")

    @property
    def summary(self) -> str:
        return self.path("summary.json")

    def write(self, table: str, name: str, rows: pa.Table) -> None:
        with storage.open_write(self.path(table, f"{name}.parquet")) as file:
            pq.write_table(rows, file, compression="zstd", compression_level=1, use_dictionary=table != "chained")

    def clear(self, inputs: list[str]) -> None:
        """Delete an earlier run's results, and nothing else."""
        ours, marker = [self.path(name) for name in _OUTPUTS], self.path(_MARKER)
        for given in inputs:
            if any(storage.inside(given, path) for path in ours):
                raise InputError(f"{given} is an input, and the results would replace it. Choose another --out.")
            if not storage.exists(given):
                storage.match(given)  # so that a mistyped input costs no results
        if not storage.exists(marker) and (foreign := list(filter(storage.exists, ours))):
            raise InputError(f"{foreign[0]} is not from `yakugo collocations`. Move it, or choose another --out.")
        storage.write_bytes(marker, b"")
        for path in ours:
            storage.remove(path)

    def clean_up(self) -> None:
        """Delete the scratch files, and the tables too unless they are complete."""
        cache.forget(self.version)
        for name in (".scratch", *(() if storage.exists(self.summary) else ("chained", "discontinuous"))):
            storage.remove(self.path(name))


def _rank(row: dict[str, Any]) -> tuple[int, int]:
    """One long list can hold a combination a thousand times, so sentences count first."""
    return -row.get("sentences", 0), -row["count"]


def summarize(job: Extraction) -> dict[str, Any]:
    tally, sizes = Tally.total(Tally(*note) for note in job.scratch.notes("rejects").values()), job.sizes()
    summary = {
        "lang": job.lang,
        "settings": job.settings.model_dump(mode="json", exclude={"enabled"})
        | {"min_part_count": sizes["min_part_count"]},
        "records": tally.kept,
        "units": sizes["units"],
        "rejects": tally.rejected,
    }
    for table in ("chained", "discontinuous"):
        totals, heads = zip(*job.scratch.notes(f"found-{table}").values(), strict=True)
        summary[table] = {key: sum(part[key] for part in totals) for key in totals[0]} | {
            key: sorted((row for head in heads for row in head[key]), key=_rank)[:TOP] for key in heads[0]
        }
    return summary
