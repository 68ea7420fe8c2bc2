"""One change to a translation."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from yakugo.languages.slots import Fitted, Slot
from yakugo.terminology.sites import Sites


class Edit(NamedTuple):
    segment: int
    start: int  # in the translation as given
    end: int
    old: str
    new: str
    word: int  # of the batch
    candidate: int
    site: int  # -1 if the glossary made the edit
    confidence: float
    method: str
    evidence: dict[str, str]
    choice: str = ""  # the glossary's form, which may be another than the candidate


def applied(translations: Sequence[str], edits: Iterable[Edit]) -> list[str]:
    texts = list(translations)
    for edit in sorted(edits, key=lambda edit: -edit.start):
        texts[edit.segment] = texts[edit.segment][: edit.start] + edit.new + texts[edit.segment][edit.end :]
    return texts


def change_of(sites: Sites, first: int, stop: int, slot: Slot, fitted: Fitted) -> tuple[int, int, int, str, str]:
    """Segment, span, old text and new text. An article is part of them only if it changes."""
    tokens, changes = sites.tokens, fitted.lead != slot.lead
    start, end = int(tokens.start[first - slot.leading * changes]), int(tokens.end[stop + fitted.trailing - 1])
    segment = int(tokens.segment[first])
    return segment, start, end, sites.texts[segment][start:end], fitted.lead * changes + fitted.text
