"""The check `markup`: the translation has the source's tags, properly nested, around some text."""

import re
from collections.abc import Iterator

from yakugo.checks.check import Finding
from yakugo.checks.pairs import Pairs, Span
from yakugo.checks.placeholder import differences
from yakugo.languages.literals import is_tag

_NAME = re.compile(r"</?([-\w:]+)")
_WORDING = re.compile(r"""\b(alt|title|label|placeholder|aria-label|value|summary)=(?:"[^"]*"|'[^']*')""")
_LIGHT = re.compile(r"\*\*|~~|`+|\]\(|&(?:nbsp|lt|gt);")  # of Markdown and reStructuredText
_HEADING = re.compile(r"[＜〈《]|<[^\x00-\x7f]")
_EMPTY = re.compile(r"<([-\w:]+)[^<>]*(?<!/)>\s*</\1>")

Tags = list[tuple[str, Span]]


def _tags(text: str, literals: list[Span]) -> Tags:
    """Without the values of attributes that are translated."""
    tags = (span for span in literals if is_tag(text[slice(*span)]))
    return [(_WORDING.sub(r"\1=…", text[slice(*span)]).replace(" />", "/>"), span) for span in tags]


def _misnested(tags: Tags) -> Span | None:
    names = [_NAME.match(tag)[1] for tag, _ in tags]  # type: ignore[index]
    closed, stack = {name for name, (tag, _) in zip(names, tags, strict=True) if tag[1] == "/"}, []
    for name, (tag, span) in zip(names, tags, strict=True):
        if tag[1] != "/":
            stack += [name] * (name in closed and not tag.endswith("/>"))
        elif not stack or stack.pop() != name:
            return span
    return None


def check_markup(pairs: Pairs) -> Iterator[tuple[int, Finding]]:
    for row, (source, target) in enumerate(zip(pairs.source.texts, pairs.target.texts, strict=True)):
        if not target.strip():
            continue
        ours, theirs = _tags(source, pairs.source.literals[row]), _tags(target, pairs.target.literals[row])
        if _HEADING.search(source):  # ＜注意＞ becomes <Note>, which is no tag
            theirs = [it for it in theirs if it[0] in dict(ours) or it[0][1] == "/" or f"</{it[0][1:]}" in target]
        found = list(differences("markup", ours, theirs))
        if theirs and not found:
            if (span := _misnested(theirs)) and not _misnested(ours):
                found.append(Finding("markup", "error", "This tag closes in the wrong place.", None, span))
            elif len(empty := list(_EMPTY.finditer(target))) > len(_EMPTY.findall(source)):
                found.append(Finding("markup", "warning", "These tags hold no text.", None, empty[0].span()))
        light = ([(mark[0], mark.span()) for mark in _LIGHT.finditer(text)] for text in (source, target))
        found += [finding._replace(level="warning") for finding in differences("markup", *light)]
        yield from ((row, finding) for finding in found)
