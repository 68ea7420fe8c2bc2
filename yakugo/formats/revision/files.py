"""Which files of pairs can be edited in place, reading them, and writing them again."""

import gzip
import shutil
from collections.abc import Iterator
from contextlib import nullcontext
from typing import BinaryIO, cast

from yakugo.errors import InputError
from yakugo.formats import po, xml
from yakugo.formats.columns import PLACE, Wanted
from yakugo.formats.documents.slots import write_pieces
from yakugo.formats.lines import open_bytes, open_text, suffix_of
from yakugo.formats.revision.bilingual import revise_po, revise_table, revise_tmx, revise_xliff
from yakugo.formats.revision.changes import Changes
from yakugo.formats.revision.workbook import formula_cells, revise_xlsx
from yakugo.formats.tabular import READERS
from yakugo.store import storage
from yakugo.store.run.records import Record, Reject

_TEXT_FORMATS = {
    **dict.fromkeys(("tsv", "tab", "csv"), (revise_table, None)),
    **dict.fromkeys(("xlf", "xliff", "sdlxliff", "mqxliff"), (revise_xliff, xml.DECLARATION)),
    "tmx": (revise_tmx, xml.DECLARATION),
    "po": (revise_po, po.DECLARATION),
}
REVISABLE = (*_TEXT_FORMATS, "xlsx")


def is_same_format(path: str, other: str) -> bool:
    suffixes = suffix_of(path), suffix_of(other)
    is_xliff = all(suffix.endswith(("xlf", "xliff")) for suffix in suffixes)
    return is_xliff or len({suffix.replace("tab", "tsv") for suffix in suffixes}) == 1


def read_pairs(
    path: str, languages: tuple[str, str], columns: dict[str, str | int], encoding: str | None
) -> Iterator[Record | Reject]:
    """The extras are an id, a sheet, and a key for `Changes`, which is empty if the translation cannot be written."""
    formulas = formula_cells(path) if suffix_of(path) == "xlsx" else set()
    wanted = Wanted(languages, ("id", "sheet", PLACE), columns, unreviewed=True, as_given=True)
    for record in READERS[suffix_of(path)](path, wanted, encoding):
        if isinstance(record, Reject):
            yield record
        elif not record.extras[2]:
            problem = (
                f"its {languages[1]} text is the original, not a translation. Use a model for the other direction."
            )
            raise InputError.at(path, record.line, problem)
        else:
            yield record._replace(extras=(*record.extras[:2], ())) if record.extras[2] in formulas else record


def write_revised(path: str, encoding: str | None, changes: Changes, out: str) -> bool:
    """Returns whether the file had to become UTF-8, because its own encoding lacks a character of an edit."""
    is_recoded = False
    with storage.open_write(out) as raw, _packed(raw, out) as file:
        if not changes:
            with open_bytes(path) as given:
                shutil.copyfileobj(given, file)
        elif suffix_of(path) == "xlsx":
            revise_xlsx(path, changes, file)
        else:
            revise, declaration = _TEXT_FORMATS[suffix_of(path)]
            new = "".join(edit[2] for change in changes.values() for edit in change.edits)
            with open_text(path, encoding, declaration) as text:
                is_recoded = new.encode(text.encoding, "ignore").decode(text.encoding) != new
                own, needs_mark = "utf-8" if is_recoded else text.encoding, revise is revise_table
                write_pieces(text, revise(text, changes), file, own, declaration if is_recoded else None, needs_mark)
        for change in changes.values():
            problem = "this translation cannot be edited in place. Give --out a .jsonl file, and make the edit by hand."
            raise InputError.at(path, change.line, problem)
    return is_recoded


def _packed(file: BinaryIO, name: str) -> "nullcontext[BinaryIO] | BinaryIO":
    return cast(BinaryIO, gzip.GzipFile("", "wb", fileobj=file, mtime=0)) if name.endswith(".gz") else nullcontext(file)
