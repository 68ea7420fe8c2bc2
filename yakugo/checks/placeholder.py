"""The check `placeholder`: what a program fills in or reads is the same on both sides."""

import re
from collections import Counter
from collections.abc import Iterator

from yakugo.checks.check import Finding, Level
from yakugo.checks.pairs import Pairs, Span
from yakugo.languages.directives import Directive, find_directives
from yakugo.languages.literals import MARK, is_tag
from yakugo.languages.normalization import normalize_term

_ICU = re.compile(r"\{\s*(\w+)\s*,\s*(plural|select(?:ordinal)?|number|date|time)\b")
_NOUNS = {"emoji": "emoji", "keyword": "word in capitals", "shortcut": "key combination", "name": "name"}


def check_placeholder(pairs: Pairs) -> Iterator[tuple[int, Finding]]:
    for row, (source, target) in enumerate(zip(pairs.source.texts, pairs.target.texts, strict=True)):
        if not target.strip() or source == target:
            continue
        directives = [find_directives(_unmarked(text), pairs.dialects[row]) for text in (source, target)]
        literals = [
            _variables(side.texts[row], side.literals[row], own)
            for side, own in zip((pairs.source, pairs.target), directives, strict=True)
        ]
        found = [*_directives(*directives), *differences("placeholder", *literals)]
        yield from ((row, finding) for finding in found)
        yield from ((row, finding) for finding in _verbatim(pairs, row))


def _unmarked(text: str) -> str:
    """The chain compares marks itself."""
    return MARK.sub(lambda found: " " * len(found[0]), text) if "%[" in text else text


def _variables(text: str, literals: list[Span], directives: list[Directive]) -> list[tuple[str, Span]]:
    """Named placeholders and addresses. Within an ICU message only the arguments count, since branches hold text."""
    if arguments := [(f"{{{found[1]}, {found[2]}", found.span()) for found in _ICU.finditer(text)]:
        braces = [("{", (0, len(text)))] * abs(text.count("{") - text.count("}"))
        return [*dict(arguments).items(), *braces]
    return [
        (text[start:end], (start, end))
        for start, end in literals
        if not (is_tag(text[start:end]) or text.startswith(("%[", "%%"), start))
        and not any(start < it.end and it.start < end for it in directives)
    ]


def differences(check: str, ours: list[tuple[str, Span]], theirs: list[tuple[str, Span]]) -> Iterator[Finding]:
    """What one side has more often than the other."""
    if not (ours or theirs):
        return
    counts = Counter(text for text, _ in ours)
    counts.subtract(text for text, _ in theirs)
    for text, count in counts.items():
        spans = dict(ours).get(text), dict(theirs).get(text)
        if count > 0:
            message = f"“{text}” is missing from the translation." if not spans[1] else f"The source has more “{text}”."
            yield Finding(check, "error", message, *spans, text)
        elif count:
            message = f"“{text}” is not in the source." if not spans[0] else f"The translation has more “{text}”."
            yield Finding(check, "error", message, *spans)


def _arguments(directives: list[Directive]) -> list[tuple[tuple[int, str], Directive]]:
    """Each directive under the argument that it takes, and its type."""
    keyed, taken = [], Counter[str]()
    for directive in directives:
        taken[directive.text[0]] += directive.takes
        number = directive.number or (taken[directive.text[0]] if directive.takes else 0)
        keyed += [((number, directive.kind.replace("i", "d")), directive)] * (directive.kind != "%")
    return keyed


def _directives(ours: list[Directive], theirs: list[Directive]) -> Iterator[Finding]:
    keyed = _arguments(ours), _arguments(theirs)
    if {key for key, _ in keyed[0]} == {key for key, _ in keyed[1]} and len(keyed[0]) <= len(keyed[1]):
        if len({it.number is None for it in theirs if it.takes and it.text[0] == "%"}) > 1:
            message = "The translation numbers some arguments and not others."
            yield Finding("placeholder", "error", message, None, theirs[0][:2])
        elif len(keyed[0]) < len(keyed[1]):
            yield Finding("placeholder", "error", "The translation repeats a placeholder.", None, theirs[-1][:2])
        return
    spelt = [[(re.sub(r"(?<=%)\d+\$", "", it.text), it[:2]) for _, it in own] for own in keyed]
    found = list(differences("placeholder", *spelt))
    message = "The arguments are in another order, or have other numbers. Number them as in the source."
    yield from found or [Finding("placeholder", "error", message, ours[0][:2], theirs[0][:2])]


def _verbatim(pairs: Pairs, row: int) -> Iterator[Finding]:
    source, target = pairs.source.texts[row], pairs.target.texts[row]
    for start, end, kind in pairs.source.verbatim[row]:
        text = source[start:end]
        if text in target or (kind == "keyword" and normalize_term(text.lower()) in normalize_term(target).lower()):
            continue
        level: Level = "error" if kind in ("variable", "emoji", "option", "path", "call") else "warning"
        message = f"The {_NOUNS.get(kind, kind)} “{text}” is not in the translation as it is written."
        yield Finding("placeholder", level, message, (start, end), None, text)
