"""Records from text, TSV, CSV, JSON Lines and Parquet files. Corpora and term lists are both read this way."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import accumulate, pairwise
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from yakugo.errors import InputError
from yakugo.formats.columns import Wanted, checked, records_of_rows
from yakugo.formats.delimited import read_rows, read_table
from yakugo.formats.lines import MAX_RECORD, Line, Span, open_bytes, read_lines, too_large
from yakugo.registry import Registry
from yakugo.store.run.records import Reason, Record, Reject

Reader = Callable[[str, Wanted, str | None], Iterator[Record | Reject]]


def delimiter_of(name: str, languages: int) -> str | None:
    """What a format's name suggests. Two languages in a text file are separated by a tab."""
    return {"csv": ",", "tsv": "\t", "tab": "\t", "txt": "\t" if languages > 1 else None}.get(name)


def _read_text(
    name: str, path: str, wanted: Wanted, encoding: str | None, span: Span | None = None
) -> Iterator[Record | Reject]:
    """A record for each row of a table, or each line of plain text."""
    if (delimiter := delimiter_of(name, len(wanted.languages))) is None:
        return (
            line if isinstance(line, Reject) else Record(line.number, (line.text,))
            for line in read_lines(path, encoding, span=span)
            if line.text.strip()
        )
    dialect, rows = read_table(path, read_lines(path, encoding), delimiter, len(wanted.languages))
    part = read_rows(path, read_lines(path, encoding, span=span), dialect) if span else None
    return records_of_rows(path, rows, wanted, part=part)


def read_objects(
    path: str, encoding: str | None = None, span: Span | None = None
) -> Iterator[tuple[int, dict[str, Any]] | Reject]:
    """Each JSON object of a JSON Lines file, with its line number."""
    for line in read_lines(path, encoding, span=span):
        if isinstance(line, Reject):
            yield line
        elif line.text.strip():
            value = parse_object(path, line)
            yield value if isinstance(value, Reject) else (line.number, value)


def parse_object(path: str, line: Line) -> dict[str, Any] | Reject:
    if line.number == 1 and re.match(r"\s*\[\s*(\{|$)", line.text):
        raise InputError(
            f"{path}: one JSON array, not JSON Lines. Write an object on each line, as `jq -c '.[]'` does."
        )
    try:
        value = json.loads(line.text, strict=False)
        if "\\ud" in line.text.lower():
            json.dumps(value, ensure_ascii=False).encode()  # fails on half a surrogate pair
    except (ValueError, RecursionError) as error:
        value = error
    if isinstance(value, dict):
        return value
    detail = f" ({value})" if isinstance(value, Exception) else ""
    problem = f"not a JSON object{detail}. Write one whole object on each line."
    return Reject(path, line.number, Reason.BAD_RECORD, problem, line.text)


def read_jsonl(path: str, wanted: Wanted, encoding: str | None, span: Span | None = None) -> Iterator[Record | Reject]:
    names: list[str] | None = None
    places: list[int | None] | None = None
    for item in read_objects(path, encoding, span):
        if isinstance(item, Reject):
            yield item
            continue
        line, value = item
        if isinstance(value.get("translation"), dict):  # as Hugging Face datasets nest their sides
            value = value | value["translation"]
        if names != list(value):
            names = list(value)
            places = wanted.among(names)
        if places is None:
            problem = (
                f"expected the keys {' and '.join(wanted.languages)}. Add them, or name others with {wanted.setting}."
            )
            yield Reject(path, line, Reason.BAD_RECORD, problem, json.dumps(value, ensure_ascii=False))
        else:
            yield _record(path, line, wanted, [None if place is None else value[names[place]] for place in places])


@contextmanager
def open_parquet(path: str) -> Iterator[pq.ParquetFile]:
    with open_bytes(path) as file:
        try:
            yield pq.ParquetFile(file)
        except (pa.ArrowException, OSError) as error:
            if isinstance(error, OSError) and error.errno:
                raise  # the disk's fault, not the file's
            raise InputError(f"{path}: not a readable Parquet file ({error}). Write it again.") from error


def read_parquet(
    path: str, wanted: Wanted, encoding: str | None, span: Span | None = None
) -> Iterator[Record | Reject]:
    """Rows stand for lines. A span is some whole row groups."""
    with open_parquet(path) as table:
        names = table.schema_arrow.names
        places = wanted.among(names)
        if places is None:
            raise wanted.missing(path, 1, names)
        line = span.first - 1 if span else 0
        stop = line + span.lines if span and span.lines else table.metadata.num_rows
        starts = accumulate((table.metadata.row_group(n).num_rows for n in range(table.num_row_groups)), initial=0)
        groups = [number for number, (low, high) in enumerate(pairwise(starts)) if line <= low < high <= stop]
        for batch in table.iter_batches(4096, groups, [names[place] for place in set(places) if place is not None]):
            columns = [[None] * len(batch) if at is None else batch[names[at]].to_pylist() for at in places]
            for values in zip(*columns, strict=True):
                line += 1
                yield _record(path, line, wanted, list(values))


def _record(path: str, line: int, wanted: Wanted, values: list[Any]) -> Record | Reject:
    sides = len(wanted.languages)
    if not all(value is None or isinstance(value, str) for value in values[:sides]):
        return Reject(path, line, Reason.BAD_RECORD, "a text is not a string. Make it one.", repr(values[:sides]))
    cells = ["" if value is None else str(value) for value in values]
    if sum(map(len, cells)) > MAX_RECORD:
        raise too_large(path, line)
    extras = zip(values[sides + 1 :], cells[sides + 1 :], strict=True)  # an id that is a number stays one
    kept = tuple(value if wanted.as_given and isinstance(value, int | float) else cell for value, cell in extras)
    return checked(path, Record(line, tuple(cells[:sides]), cells[sides] or None, kept), wanted.may_be_empty)


read_txt, read_tsv, read_csv = (partial(_read_text, name) for name in ("txt", "tsv", "csv"))

READERS = Registry[Reader]("yakugo.readers", "format")  # of corpora and term lists, by suffix
IN_SPANS = ("txt", "tsv", "tab", "csv", "jsonl", "ndjson", "json", "parquet")  # their readers also take a `Span`
