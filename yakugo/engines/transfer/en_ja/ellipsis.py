"""Where a message leaves out `be`: File not found, No data available, Saving changes..."""

from yakugo.engines.transfer.en_ja.chunks import Chunk
from yakugo.engines.transfer.en_ja.cursor import Cursor
from yakugo.engines.transfer.en_ja.forms import takes_suru
from yakugo.engines.transfer.en_ja.verbs import Clause

_SHORT = 3  # chunks


def _is_bare_participle(cursor: Cursor) -> bool:
    return cursor[0].category in ("VBN", "VBD") and not cursor[0].has("intransitive") and cursor[1].category != "NP"


def is_ongoing(cursor: Cursor) -> bool:
    """Whether a participle at the start reports progress, as it does with an ellipsis or a count."""
    counts = len(cursor) <= _SHORT and any(item.category == "CD" for item in cursor[1].items)
    return cursor[0].category == "VBG" and (counts or cursor[len(cursor) - 1].head.form in ("...", "…"))


def lacks_be(cursor: Cursor, clause: Clause, subject: Chunk | None) -> bool:
    """After the subject, if there is one."""
    chunk, denied = cursor[0], "negative" in clause.traits
    if chunk.category == "NOT":
        return bool(clause.subject) or cursor[1].category != "VB"
    if chunk.category == "AP":
        return denied or chunk.denies
    if not denied or not _is_bare_participle(cursor):
        return False
    is_message = chunk.has("found") or takes_suru(chunk.head.text.removesuffix("する"))  # unlike `No taxi stopped`
    return subject is None or (subject.items[0].form in ("no", "none") and not subject.has("animate") and is_message)


def is_reduced(cursor: Cursor) -> bool:
    """After a conjunction: if not set, unless empty."""
    adverbs = cursor[0].category in ("RB", "NOT")
    return cursor[adverbs].category in ("VBN", "VBD", "AP") and not cursor.is_finite(adverbs + 1)
