"""Reading and writing the benchmarks' text files."""

import gzip
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

Record = dict[str, Any]


def read_lines(path: Path) -> list[str]:
    data = path.read_bytes()
    return (gzip.decompress(data) if path.suffix == ".gz" else data).decode().removesuffix("\n").split("\n")


def read_tsv(path: Path) -> list[dict[str, str]]:
    """The rows, keyed by the header."""
    header, *rows = (line.split("\t") for line in read_lines(path))
    return [dict(zip(header, row, strict=True)) for row in rows]


def read_jsonl(path: Path) -> list[Record]:
    return [json.loads(line) for line in read_lines(path) if line]


def write_lines(path: Path, lines: Iterable[str]) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return path


def write_jsonl(path: Path, records: Iterable[Record]) -> Path:
    return write_lines(path, (json.dumps(record, ensure_ascii=False) for record in records))


def read_po(path: Path) -> list[dict[str, str]]:
    """The translated entries of a Japanese catalogue, as `en`, `ja` and `flags`."""
    import polib  # of the `bench` extra, which the tests do without

    entries = polib.pofile(path.read_text(encoding="utf-8")).translated_entries()
    return [
        {"en": it.msgid_plural or it.msgid, "ja": it.msgstr or it.msgstr_plural[0], "flags": " ".join(it.flags)}
        for it in entries
    ]
