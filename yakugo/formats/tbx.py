"""Term pairs from TBX (ISO 30042), in the 2008 and the 2019 spelling."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from yakugo.formats.columns import Wanted, language_tagged, untranslated
from yakugo.formats.xml import LANG, Element, check_root, decoded, line_of, local_name, read_elements, text_of
from yakugo.store.run.records import Record, Reject

ROOTS = ("martif", "tbx")

_STATUSES = ("administrativeStatus", "normativeAuthorization", "usageStatus", "status")
_PREFERRED = re.compile("preferred|standardized|legal|regulated", re.I)
FORBIDDEN = re.compile("deprecated|superseded|obsolete|not ?recommended|forbidden|do.?not.?use|禁止|非推奨", re.I)
UNTRANSLATABLE = re.compile(r"do.?not.?translate|(?:non|un).?translatable|\bdnt\b|翻訳(?:不要|禁止)", re.I)


class _Term(NamedTuple):
    text: str
    pos: str
    status: str


def read_tbx(path: str, wanted: Wanted, encoding: str | None) -> Iterator[Record | Reject]:
    """Each source term of a concept with each target term, preferred ones first.

    A forbidden term is a target only for a reader that asks for the `status`.
    """
    check_root(path, encoding, "TBX", *ROOTS)
    source, target = wanted.languages
    for concept in read_elements(path, "termEntry", "conceptEntry", encoding=encoding):
        line = line_of(concept)
        terms = defaultdict[str, list[_Term]](list)
        for section in concept.iter("{*}langSet", "{*}langSec"):
            code = language_tagged(section.get(LANG) or section.get("lang") or "")
            terms[code] += [term for term in map(_term, section.iter("{*}term")) if term.text]
        has_status = "status" in wanted.extras
        usable = [term for term in terms[target] if has_status or not FORBIDDEN.search(term.status)]
        usable += [term for term in terms[source] if has_status and UNTRANSLATABLE.search(term.status)]
        if not (terms[source] and usable):
            found = {code: found[0].text for code, found in terms.items() if found and (code != target or usable)}
            yield untranslated(path, line, target if terms[source] else source, found)
        for term in terms[source]:
            for translation in sorted(usable, key=lambda term: not _PREFERRED.search(term.status)):
                extras = wanted.extras_from(pos=term.pos or translation.pos, status=translation.status)
                yield decoded(path, Record(line, (term.text, translation.text), None, extras))


def _term(element: Element) -> _Term:
    """A note is `<termNote type="x">` or, in the style where a data category is a tag, `<x>`."""
    group = next(element.iterancestors())
    notes = {note.get("type") or local_name(note): (note.text or "").strip() for note in group.iter("{*}*")}
    status = " ".join(notes.get(name, "") for name in _STATUSES)
    status += " dnt" * (notes.get("translatable", "").lower() in ("no", "false"))
    return _Term(" ".join(text_of(element).split()), notes.get("partOfSpeech", ""), status)
