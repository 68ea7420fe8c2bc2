"""Sentence pairs from XLIFF 1.1, 1.2 and 2."""

import re
from collections import ChainMap
from collections.abc import Iterator, Mapping

from yakugo.formats.columns import Wanted, language_tagged, unreviewed, untranslated
from yakugo.formats.inline_codes import with_placeholders
from yakugo.formats.xml import (
    LANG,
    Element,
    attributes_of,
    check_root,
    decoded,
    line_of,
    local_name,
    read_elements,
    text_of,
)
from yakugo.languages import language
from yakugo.store.run.records import Record, Reject

SETTLED = ("translated", "reviewed", "signed-off", "final")

_UNTRANSLATED = ("new", "needs-translation")
_MACHINE = ("mt-suggestion", "leveraged-mt")
_UNNAMED = "another language"
_SPACE = LANG.replace("}lang", "}space")
_INDENTATION = re.compile(r"\n[ \t]+")


def read_xliff(path: str, wanted: Wanted, encoding: str | None) -> Iterator[Record | Reject]:
    """Either direction will do. Each `<file>` is a document. Units with `translate="no"` are not text."""
    check_root(path, encoding, "XLIFF", "xliff")
    for number, unit in enumerate(read_elements(path, "trans-unit", "segment", encoding=encoding), 1):
        inherited = ChainMap(*map(attributes_of, (unit, *unit.iterancestors())))
        children = {local_name(child): child for child in unit}
        source, target = children.get("source"), children.get("target")
        if source is None or inherited.get("translate") == "no":
            continue
        for pair in _segments(source, children.get("seg-source"), target):
            texts = with_placeholders(pair, annotations=not wanted.as_given)
            if inherited.get(_SPACE) != "preserve":
                texts = tuple(_INDENTATION.sub(" ", text) for text in texts)
            codes = _languages(inherited, source, target, wanted.languages, texts[-1])
            if wanted.as_given:
                texts = (*texts, "")[:2]
                codes = (codes[0], wanted.languages[1]) if codes == (wanted.languages[0], _UNNAMED) else codes
            elif len(pair) == 2 and not _is_translated(pair, children["target"]):
                texts = texts[:1]
            found, line = dict(zip(codes, texts, strict=False)), line_of(pair[0])
            if not texts[0].strip():
                continue
            if missing := [code for code in wanted.languages if code not in found]:
                yield untranslated(path, line, missing[0], found)
                continue
            owner = next(unit.iterancestors("{*}unit"), unit)
            texts, extras = tuple(found[code].strip() for code in wanted.languages), {"id": owner.get("id", "")}
            place = (number,) if pair[-1] is target else (number, pair[-1].get("mid", ""))
            own = wanted.extras_from(place if codes == wanted.languages else (), **extras)
            record = Record(line, texts, inherited.get("original"), own)
            is_checked = codes[1] in wanted.languages and not wanted.unreviewed
            mark = _review_mark(unit, children["target"]) if is_checked else None
            yield unreviewed(path, record, mark) if mark else decoded(path, record)


def _review_mark(unit: Element, target: Element) -> str | None:
    """What says that a target awaits review. In XLIFF 2, a segment without a state is `initial`."""
    if local_name(unit) == "segment":
        return None if unit.get("state") in SETTLED else 'its segment has no state, or state="initial"'
    state, qualifier = target.get("state", ""), target.get("state-qualifier")
    if state in SETTLED or unit.get("approved") == "yes":
        return None
    if state.startswith("needs-review"):
        return f'state="{state}"'
    return f'state-qualifier="{qualifier}"' if qualifier in _MACHINE else None


def _languages(
    inherited: Mapping[str, str], source: Element, target: Element | None, wanted: tuple[str, ...], translation: str
) -> tuple[str, str]:
    """XLIFF 1.2 need not name its target language, and then the script must do."""
    first = language_tagged(inherited.get("source-language") or inherited.get("srcLang") or source.get(LANG) or "")
    named = inherited.get("target-language") or inherited.get("trgLang") or (target is not None and target.get(LANG))
    fitting = (code for code in wanted if code != first and language(code).script.search(translation))
    second = language_tagged(named) if named else next(fitting, first)
    return first, second if second != first else _UNNAMED


def _segments(source: Element, segmented: Element | None, target: Element | None) -> list[tuple[Element, ...]]:
    """The sentences that a CAT tool has marked, if both sides have the same ones, and else the whole unit."""
    if target is None:
        return [(source,)]
    sources, targets = (
        {mark.get("mid"): mark for mark in side.iter("{*}mrk") if mark.get("mtype") == "seg"}
        for side in (source if segmented is None else segmented, target)
    )
    if sources and sources.keys() == targets.keys():
        return [(sources[key], targets[key]) for key in sources]
    return [(source, target)]


def _is_translated(pair: tuple[Element, ...], target: Element) -> bool:
    """Many tools fill a new target with a copy of the source."""
    source, translation = (text_of(side).strip() for side in pair)
    return translation not in ("", source) and target.get("state") not in _UNTRANSLATED
