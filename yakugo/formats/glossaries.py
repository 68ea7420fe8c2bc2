"""A list of terms as a file for people, for a termbase, or for a translation service."""

from collections.abc import Callable
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc

from yakugo.errors import InputError, suggestion
from yakugo.formats.spreadsheet import CONTROLS, MAX_ROWS, as_text, write_delimited, write_xlsx
from yakugo.formats.xml import escape
from yakugo.store import storage

TERMS = pa.schema(
    [
        ("term", pa.string()),
        ("translation", pa.string()),
        ("pos", pa.string()),
        ("frequency", pa.int64()),
        ("confidence", pa.float64()),
        ("alternatives", pa.list_(pa.string())),
        ("example", pa.string()),
        ("document", pa.string()),
    ]
)

# DeepL and Google Cloud Translation document the same two limits, in bytes of UTF-8.
MAX_FILE = 10_485_760
MAX_TERM = 1023

_WIDTHS = (26, 26, 8, 12, 13, 40, 90, 30)
_TBX_CLASSES = {"adj": "adjective", "adv": "adverb"}

Writer = Callable[[str, pa.Table, str, str], int]  # path, terms, source, target → how many terms the file holds


def _sheet(terms: pa.Table, source: str, target: str) -> pa.Table:
    """Headed by the language codes, so that the file can be read back as a glossary."""
    terms = terms.set_column(5, "alternatives", pc.binary_join(terms["alternatives"], "; "))
    return terms.rename_columns([source, target, *terms.column_names[2:]])


def _write_delimited(delimiter: str, path: str, terms: pa.Table, source: str, target: str) -> int:
    write_delimited(path, [_sheet(terms, source, target)], delimiter)
    return len(terms)


def _write_xlsx(path: str, terms: pa.Table, source: str, target: str) -> int:
    table = _sheet(terms, source, target).slice(0, MAX_ROWS)
    rows = (row for batch in table.to_batches(10_000) for row in zip(*batch.to_pydict().values(), strict=True))
    write_xlsx(path, "Glossary", dict(zip(table.column_names, _WIDTHS, strict=False)), rows)
    return len(table)


def _write_tbx(path: str, terms: pa.Table, source: str, target: str) -> int:
    """TBX-Basic, in the spelling of ISO 30042:2008. Alternatives are a note, so that no tool takes them as approved."""
    with storage.open_write(path) as file:
        file.write(
            f'<?xml version="1.0" encoding="UTF-8"?>\n<martif type="TBX-Basic" xml:lang="{source}">\n'
            "<martifHeader><fileDesc><sourceDesc><p>Listed by yakugo</p></sourceDesc></fileDesc></martifHeader>\n"
            "<text><body>\n".encode()
        )
        for number, row in enumerate((row for batch in terms.to_batches(10_000) for row in batch.to_pylist()), 1):
            note = f"frequency: {row['frequency']}; confidence: {row['confidence']}"
            note += f"; alternatives: {', '.join(row['alternatives'])}" if row["alternatives"] else ""
            pos = f'<termNote type="partOfSpeech">{_TBX_CLASSES.get(row["pos"], row["pos"])}</termNote>'
            example = row["example"] and f'<descrip type="context">{escape(row["example"])}</descrip>'
            file.write(
                f'<termEntry id="t{number}">\n <note>{escape(note)}</note>\n'
                f' <langSet xml:lang="{source}"><tig><term>{escape(row["term"])}</term>{pos}{example}</tig></langSet>\n'
                f' <langSet xml:lang="{target}"><tig><term>{escape(row["translation"])}</term>{pos}</tig></langSet>\n'
                "</termEntry>\n".encode()
            )
        file.write(b"</body></text>\n</martif>\n")
    return len(terms)


def _write_two_columns(path: str, terms: pa.Table, source: str, target: str) -> int:
    """No header, no mark and each term once, the commonest first, for as long as the file stays within its limit.

    These files have no way to mark a cell as text, so a term that a spreadsheet would run is left out.
    """
    seen, size = set[str](), 0
    with storage.open_write(path) as file:
        for pair in zip(terms["term"].to_pylist(), terms["translation"].to_pylist(), strict=True):
            cells = [" ".join(CONTROLS.sub(" ", cell).split()) for cell in pair]
            if cells[0] in seen or not all(0 < len(c.encode()) <= MAX_TERM and as_text(c) == c for c in cells):
                continue
            line = (",".join(map(_quoted, cells)) if path.lower().endswith(".csv") else "\t".join(cells)) + "\n"
            size += len(line.encode())
            if size > MAX_FILE:
                break
            file.write(line.encode())
            seen.add(cells[0])
    return len(seen)


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if "," in cell or '"' in cell else cell


WRITERS: dict[str, Writer] = {
    "csv": partial(_write_delimited, ","),
    "tsv": partial(_write_delimited, "\t"),
    "xlsx": _write_xlsx,
    "tbx": _write_tbx,
    "deepl": _write_two_columns,
    "google": _write_two_columns,
}


def format_for(path: str, given: str | None) -> str:
    suffix = path.rpartition(".")[2].lower()
    if given is None and (suffix not in WRITERS or WRITERS[suffix] is _write_two_columns):
        raise InputError(
            f"{path}: the name does not tell the format. End it in .csv, .tsv, .xlsx or .tbx, or give --format."
        )
    if given is not None and given not in WRITERS:
        raise InputError(f"unknown format `{given}`. {suggestion(given, list(WRITERS))}")
    if given == "google" and suffix not in ("csv", "tsv"):
        raise InputError(f"{path}: Google tells a glossary's format by its name. End it in .csv or .tsv.")
    return given or suffix
