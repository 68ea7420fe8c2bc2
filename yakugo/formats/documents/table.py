"""Columns of CSV and TSV. Every other cell keeps its spelling."""

import re
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import chain, pairwise

from yakugo.errors import InputError
from yakugo.formats.columns import HEADER_WITHIN
from yakugo.formats.delimited import QUOTED_CELL, Dialect, Row, read_table
from yakugo.formats.documents.inline import plain
from yakugo.formats.documents.slots import Piece, Slot, TextDocument, joined
from yakugo.formats.lines import Line, Text, suffix_of
from yakugo.formats.spreadsheet import as_text
from yakugo.store.run.records import Reason, Reject


class Table(TextDocument):
    needs_mark = True

    def pieces(self, text: Text) -> Iterator[Piece | Reject]:
        header, places, titles = list[str](), None, list[list[str]]()
        for row, raw, dialect in spelt_rows(text):
            if isinstance(row, Reject):
                yield from (raw,) if row.reason is Reason.BAD_ENCODING else (row, raw)
            elif row is None or not any(map(str.strip, row.cells)) or row.cells == header:
                yield raw
            elif places is None:
                places = self.field_places(row.cells)
                header = row.cells
                titles.append(header)
                if places is None and len(titles) == HEADER_WITHIN:
                    break
                yield raw
            elif len(row.cells) <= places[-1] or any(map(str.strip, row.cells[len(header) :])):
                problem = f"{len(row.cells)} cells where {len(header)} were expected. Check the separators."
                yield from (Reject(self.path, row.line, Reason.BAD_FIELD_COUNT, problem, raw), raw)
            else:
                yield joined(_cells(row, raw, places, dialect, text.newline))
        if places is None and titles:
            raise InputError(f"{self.path}: {self.missing_field(max(titles, key=len))}")


def spelt_rows(text: Text, columns: int = 1) -> Iterator[tuple[Row | Reject | None, str, Dialect]]:
    """Each row with its spelling. The first is None, for whatever stands above the rows."""
    unused, used = deque[str](), 0

    def lines() -> Iterator[Line | Reject]:
        for number, raw in enumerate(text.raw_lines(), 1):
            unused.append(raw)
            yield text.line(number, raw)

    dialect, rows = read_table(text.path, lines(), "," if suffix_of(text.path) == "csv" else "\t", columns)
    for row, following in pairwise(chain([None], rows, [None])):
        count = following.line - 1 - used if following else len(unused)
        used += count
        yield row, "".join([unused.popleft() for _ in range(count)]), dialect


def cell_spans(raw: str, count: int, dialect: Dialect) -> list[tuple[int, int]]:
    """Where a row's spelling has its first cells."""
    bare = f"[^{re.escape(dialect.delimiter)}]*"
    cell = re.compile(f" *(?:{QUOTED_CELL}|{bare})" if dialect.quoted else bare)
    spans, position, end = [], int(raw.startswith("\ufeff")), len(raw.rstrip("\r\n"))
    for _ in range(count):
        found = cell.match(raw, position, end)
        spans.append(found.span() if found else (end, end))
        position = spans[-1][1] + 1
    return spans


def _cells(row: Row, raw: str, places: list[int], dialect: Dialect, newline: str) -> Iterator[Piece]:
    spans, done = cell_spans(raw, places[-1] + 1, dialect), 0
    for place in places:
        (start, end), value = spans[place], plain(row.cells[place])
        if isinstance(value, Slot):
            yield raw[done:start]
            yield Slot(raw[start:end], value.segments, partial(_fill, value, raw[start:end], dialect, newline))
            done = end
    yield raw[done:]


def _fill(value: Slot, raw: str, dialect: Dialect, newline: str, translations: Iterator[str]) -> str:
    return spelt_cell(value.fill(translations), value.raw, raw, dialect, newline)


def spelt_cell(text: str, old: str, raw: str, dialect: Dialect, newline: str) -> str:
    """New text must not turn into a formula. A leading dash that was there before is left as it was."""
    if text.startswith("=") or text[:1] != old[:1]:
        text = str(as_text(text))
    if text == old:
        return raw
    if dialect.quoted and (raw.lstrip().startswith('"') or any(sign in text for sign in f'"\n\r{dialect.delimiter}')):
        return '"' + text.replace('"', '""').replace("\n", newline if newline in raw else "\n") + '"'
    return text
