"""Entries of glossaries that disagree about a term."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

import pyarrow as pa


def conflicts(glossaries: Iterable[pa.Table]) -> Iterator[dict[str, Any]]:
    """Each such term, with what is wrong and its entries in the order that they count."""
    by_term = defaultdict[tuple[str, bool], list[dict[str, Any]]](list)
    for row in (row for table in glossaries for row in table.to_pylist()):
        by_term[row["source_key"], row["source"].isupper()].append(row)
    for rows in by_term.values():
        if kind := _kind(rows):
            entries = [{"target": it["target"], "origin": it["origin"], "forbidden": not it["trust"]} for it in rows]
            yield {"term": rows[0]["source"], "kind": kind, "entries": entries}


def _kind(rows: list[dict[str, Any]]) -> str | None:
    approved = [row for row in rows if row["trust"]]
    keys = {row["target_key"] for row in approved}
    if any(row["target_key"] in keys for row in rows if not row["trust"]):
        return "approved and forbidden"
    if len(keys) > 1 and any(row["source"] == row["target"] for row in approved):
        return "translated and kept"
    if keys - {row["target_key"] for row in approved if row["origin"] == approved[0]["origin"]}:
        return "overruled by an earlier list"
    return "several forms" if len(keys) > len({row["pos"] for row in approved}) else None
