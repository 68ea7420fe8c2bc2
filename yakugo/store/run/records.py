"""What readers yield, and what becomes of a record that cannot be used."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from enum import StrEnum
from typing import Any, BinaryIO, NamedTuple, Self, TypeVar

from yakugo.errors import InputError
from yakugo.store import storage

_Record = TypeVar("_Record")
_SHOWN = 2000  # characters of a rejected record that are kept beside its reason


class Reason(StrEnum):
    BAD_ENCODING = "bad_encoding"
    BAD_FIELD_COUNT = "bad_field_count"
    BAD_RECORD = "bad_record"
    EMPTY_SIDE = "empty_side"
    MISALIGNED = "misaligned"
    TOO_DEEP = "too_deep"
    TOO_LONG = "too_long"
    UNREADABLE_FILE = "unreadable_file"
    UNREVIEWED = "unreviewed"
    UNSUPPORTED_FILE = "unsupported_file"
    UNSUPPORTED_MARKUP = "unsupported_markup"
    UNTRANSLATED = "untranslated"


# A sound archive or memory may be mostly these.
_EXPECTED = (Reason.UNREVIEWED, Reason.UNSUPPORTED_FILE, Reason.UNSUPPORTED_MARKUP, Reason.UNTRANSLATED)


class Reject(NamedTuple):
    file: str
    line: int  # from 1; 0 for a whole file
    reason: Reason
    message: str  # the problem and its cure
    text: str = ""

    def __str__(self) -> str:
        return f"{self.file}{f', line {self.line}' if self.line else ''}: {self.message}"


class Record(NamedTuple):
    line: int
    texts: tuple[str, ...]  # one for each language asked for
    doc: str | None = None
    extras: tuple[Any, ...] = ()  # the optional columns asked for


class Tally(NamedTuple):
    """How a read went. Small enough to leave as a note for the summary."""

    kept: int
    rejected: dict[str, int]  # by reason
    example: str  # the first reject

    @classmethod
    def total(cls, tallies: Iterable[Iterable[Any]]) -> "Tally":
        """Of tallies, or of the notes that they were left as."""
        kept, rejected, example = 0, Counter[str](), ""
        for tally in map(cls._make, tallies):
            kept, example = kept + tally.kept, example or tally.example
            rejected.update(tally.rejected)
        return cls(kept, dict(rejected), example)

    def excusing_unreviewed(self) -> "Tally":
        """For one input of several: it is not broken just because all of it awaits review."""
        return self._replace(kept=self.kept or self.rejected.get(Reason.UNREVIEWED, 0))

    def check(self, what: str, max_share: float, rejects: str, settable: bool = True) -> None:
        """Fail when nothing was usable, or too much was not. `settable` says that the user can allow more."""
        rejected = sum(count for reason, count in self.rejected.items() if reason not in _EXPECTED or not self.kept)
        if rejected and (not self.kept or rejected > max_share * (rejected + self.kept)):
            raise InputError(
                f"{what}: {rejected:,} of {rejected + self.kept:,} records were rejected; see {rejects}. "
                f"Mend them{', or raise `max_rejected`' if self.kept and settable else ''}. The first: {self.example}"
            )


def is_reject_log(path: str) -> bool:
    with storage.open_read(path) as file:
        return bool(re.match(rb'\{"file": ".*", "line": \d+, "reason": ', file.readline(10_000)))


class RejectLog:
    """Streams rejects to a JSON Lines file, which exists only if there are any."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._stack = ExitStack()
        self._file: BinaryIO | None = None
        self._rejected = Counter[str]()
        self._example = ""
        self.kept = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def add(self, reject: Reject) -> None:
        self._file = self._file or self._stack.enter_context(storage.open_write(self._path))
        row = reject._replace(text=reject.text[:_SHOWN])._asdict()
        self._file.write(json.dumps(row, ensure_ascii=False).encode(errors="replace") + b"\n")
        self._rejected[reject.reason] += 1
        self._example = self._example or str(reject)

    def sift(self, items: Iterable[_Record | Reject]) -> Iterator[_Record]:
        """Log the rejects and pass on the rest."""
        for item in items:
            if isinstance(item, Reject):
                self.add(item)
            else:
                self.kept += 1
                yield item

    @property
    def tally(self) -> Tally:
        return Tally(self.kept, dict(self._rejected), self._example)
