"""The identity of a format string's arguments, which programs fill by position.

An engine sees each directive inside a mark that holds its place in the segment, as in `%[1:%s]`, and copies the mark
like any other literal. The order in which the marks come back says whether the arguments have moved.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from yakugo.engines.markup.excerpts import Excerpt
from yakugo.languages.directives import Dialect, Directive, find_directives, numbered, scan
from yakugo.languages.literals import MARK

# What is written together with a directive stays with it: 0x%08X, %dms, %X/%X, %s/app.log.
_PREFIX = re.compile(r"(?:0x|\w{0,30}_|(?<!\w)(?:--?|[$#]))\Z", re.ASCII)
_SUFFIX = re.compile(r"\w{0,30}(?:/[A-Za-z_][\w.-]{0,60}(?<![.-])){0,8}", re.ASCII)
_JOINT = re.compile(r"[-/.:=]?")
_PERCENT = re.compile(rf"{MARK.pattern}|%%?")


def mark(text: str, dialect: Dialect) -> Excerpt:
    found = find_directives(text, dialect)
    runs: list[tuple[int, int, int]] = []
    for place, directive in enumerate(found):
        reached, start = runs[-1][2] if runs else 0, directive.start
        end = _SUFFIX.match(text, directive.end).end()  # type: ignore[union-attr]
        if runs and _JOINT.fullmatch(text, reached, start):
            runs[-1] = *runs[-1][:2], end
        else:
            prefix = _PREFIX.search(text, max(reached, start - 31), start)
            runs.append((place, prefix.start() if prefix else start, end))
    return Excerpt.whole(text).edited((start, end, f"%[{place}:{text[start:end]}]") for place, start, end in runs)


def held(text: str) -> Iterator[tuple[int, Directive]]:
    """The directives in a text's marks, each with its place in the source. A percent sign may come and go."""
    for found in MARK.finditer(text):
        yield from (pair for pair in enumerate(scan(found[2]), int(found[1])) if pair[1].kind != "%")


def keeps_arguments(source: str, translation: str) -> bool:
    ours, theirs = (sorted((place, found.text) for place, found in held(text)) for text in (source, translation))
    return ours == theirs


def bind(source: str, translation: str) -> str:
    """Mark the directives that come from a stored translation, which counts the arguments of its own sentence."""
    copied = {place for place, _ in held(translation)}
    ours, theirs = defaultdict[str, list[tuple[int, Directive]]](list), defaultdict[str, list[Directive]](list)
    for place, directive in held(source):
        if place not in copied:
            ours[_series(directive)].append((place, directive))
    if not ours:
        return translation
    kinds = {directive.kind for series in ours.values() for _, directive in series}
    for directive in scan(MARK.sub(lambda found: " " * len(found[0]), translation)):
        if directive.kind in kinds:
            theirs[_series(directive)].append(directive)
    changes = []
    for series, stored in theirs.items():
        given = sorted(ours[series], key=lambda pair: pair[1].number or 0)
        for (place, own), other in zip(given, sorted(stored, key=lambda it: it.number or 0), strict=False):
            if (own.kind, own.takes) == (other.kind, other.takes):
                changes.append((other.start, other.end, f"%[{place}:{own.text}]"))
    for start, end, text in sorted(changes, reverse=True):
        translation = translation[:start] + text + translation[end:]
    return translation


def _series(directive: Directive) -> str:
    """Directives that are counted together."""
    return directive.text[0] if directive.takes else directive.kind


def unnumbered_places(text: str) -> list[int]:
    """The places in the source of the arguments that a program fills by position, in this text's order."""
    return [place for place, directive in held(text) if directive.takes and directive.number is None]


def unmark(source: str, translation: str, dialect: Dialect) -> str:
    """The finished text, with numbers if the arguments have moved."""
    places, directives = unnumbered_places(translation), dict(held(source))
    firsts = dict(zip(directives, accumulate((it.takes for it in directives.values()), initial=1), strict=False))
    moved = places != sorted(places)

    def written(found: re.Match[str]) -> str:
        if found[1] is None:
            return "%%" if dialect.is_printf else found[0]
        text = found[2]
        for place, directive in reversed(list(enumerate(scan(text), int(found[1])))) if moved else ():
            text = text[: directive.start] + numbered(directive, firsts.get(place, 0)) + text[directive.end :]
        return text

    return _PERCENT.sub(written, translation)
