"""Taking inline tags out of a line, so that formatting splits no word, number or term."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from yakugo.engines.markup.excerpts import Edit, Excerpt
from yakugo.formats.placeholders import free_numbers

_MAX_DEPTH = 60
_TAG = re.compile(r"<(/?)([a-zA-Z][-\w:]*)(?: [^<>\n]{0,500}=[^<>\n]{0,500})?(?<!/)>|<m\d+/>", re.ASCII)
_BLOCKS = re.compile(r"p|div|[ou]l|li|d[ltd]|t[rdh]|table|h\d|pre|title|note", re.I)  # their words do not run on
# CO<g1>2</g1>, m<g1>2</g1>, 10<g1>3</g1>, code in a string that has tags of its own, and the ② that refers to a list
_FORMULA = re.compile(
    r"""(?<![\w,.<])(?:(?:(?:[A-Z][a-z]?){1,4}|[kcm]?[a-z])<(g\d+|su[bp])>[-+]?\d{1,2}[-+]?</\1>)+(?:[A-Z][a-z]?)*(?!\w)
      | (?<![\w,.])10<(g\d+|sup)>[-−]?\d{1,2}</\2>(?![,.]?\d)
      | <(code|codeph|kbd|samp|tt|var|filepath)>[^<>%{}]{1,200}</\3>
      | [①-⑳㉑-㉟❶-❿](?:[～〜、,・]?[①-⑳㉑-㉟❶-❿])*""",
    re.X | re.ASCII,
)
_FORMULA_CUE = re.compile("</|[①-⑳㉑-㉟❶-❿]")
_WORDLESS = re.compile(r"[\s*＊†‡※®™]*")
_FOOTNOTE = re.compile(r"\[\d{1,3}\]|[*※注]\d{1,2}\)?")
_BEFORE_NUMBERED_NOTE = re.compile(r"[a-z]{3}[.,;)]?\Z")


class Tag(NamedTuple):
    """A pair around a span of the plain line, or without `closing` something that clings to a place in it."""

    opening: str
    closing: str
    start: int
    end: int
    inner: "list[Tag]"


def hold_formulas(line: Excerpt) -> tuple[Excerpt, dict[str, str]]:
    """Each becomes a placeholder for a word. Also returns what these stand for."""
    found = list(_FORMULA.finditer(line.text)) if _FORMULA_CUE.search(line.text) else []
    names = [f"<x{number}/>" for _, number in zip(found, free_numbers(line.text), strict=False)] if found else []
    named = list(zip(names, found, strict=True))
    return line.edited((*it.span(), name) for name, it in named), {name: it[0] for name, it in named}


def take_tags(line: Excerpt, kept: Sequence[str] = ()) -> tuple[Excerpt, list[Tag]]:
    """Those in the `kept` sentences stay. So does a tag without its partner."""
    if "<" not in line.text:
        return line, []
    text = line.text
    for sentence in kept:
        text = text.replace(sentence, "\0" * len(sentence))
    edits, stack, done, size, last = list[Edit](), [Tag("", "", 0, 0, [])], 0, 0, ""
    for start, end, role in _removable(text):
        if start < done:
            continue  # inside what was taken whole
        size, last = size + start - done, text[start - 1] if start > done else last
        gap = " " * _parts_words(text, last, start, end, role)
        edits.append((start, end, gap))
        size, done, last = size + len(gap), end, gap or last
        if role == "open":
            stack.append(Tag(text[start:end], "", size, size, []))
        elif role == "close":
            closed = stack.pop()._replace(closing=text[start:end], end=size)
            stack[-1].inner.append(closed)
        else:
            stack[-1].inner.append(Tag(text[start:end], "", size - len(gap), size - len(gap), []))
    return line.edited(edits), stack[0].inner


def _parts_words(text: str, last: str, start: int, end: int, role: str) -> bool:
    """Whether a space must take its place: after a blank, and in `<a>Save</a><a>Cancel</a>`."""
    if role == "whole":
        return bool(re.search(r">\s+<", text[start:end]))
    adjoins = role == "open" and text[start - 1 : start] == ">"
    return adjoins and last.islower() and text[end : end + 1].isupper()


def _removable(text: str) -> Iterator[tuple[int, int, str]]:
    """Spans in order, each `open`, `close` or `whole`. The pairs among them nest."""
    spans, stack = list[tuple[int, int, str]](), list[re.Match[str]]()
    for tag in _TAG.finditer(text):
        start, end = tag.span()
        if tag[2] is None:
            is_apart = text[start - 1 : start] == " " and not text[end : end + 1].isalnum()
            spans.append((start - is_apart, end, "whole"))
        elif _BLOCKS.fullmatch(tag[2]):
            stack.clear()
        elif not tag[1]:
            stack += [tag] * (len(stack) < _MAX_DEPTH)
        elif tag[2] in (names := [opened[2] for opened in stack]):
            del stack[len(names) - names[::-1].index(tag[2]) :]
            first, inside = stack.pop().span()
            if _clings(text, first, inside, start):
                is_apart = text[first - 1 : first] == " " == text[end : end + 1]
                spans.append((first - is_apart, end, "whole"))
            else:
                spans += [(first, inside, "open"), (start, end, "close")]
    return iter(sorted(spans))


def _clings(text: str, first: int, start: int, end: int) -> bool:
    """Whether a pair holds a blank or the sign of a footnote, which is no part of the sentence."""
    if _WORDLESS.fullmatch(text, start, end) or _FOOTNOTE.fullmatch(text, start, end):
        return True
    return text[start:end].isdigit() and bool(_BEFORE_NUMBERED_NOTE.search(text, max(first - 4, 0), first))
