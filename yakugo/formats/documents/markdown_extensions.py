"""What GitHub, MkDocs, Docusaurus, Hugo and Jekyll add to Markdown, as far as a translation must keep it."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from html import escape
from itertools import groupby
from urllib.parse import unquote

from markdown_it.rules_block import StateBlock

from yakugo.formats.documents.inline import Kind, Part
from yakugo.formats.documents.slots import Piece, Slot

_SHORT_CODE = r"\{%(?:(?!%\}).){0,500}%\}|\{\{[<%](?:(?!\}\}).){0,500}\}\}"
_FOOTNOTE = r"\[\^[^\s\]]+\]"
_OPAQUE = re.compile(f"{_SHORT_CODE}|{_FOOTNOTE}(?!\\()")
# Marks: those above, task boxes, attribute lists and emoji codes. Then a formula, which is a word.
_INLINE = re.compile(
    rf"""({_SHORT_CODE} | {_FOOTNOTE} | \[![A-Z]+\] | ^\[[ xX]\](?=\ ) | \{{\ ?[\#:.][^{{}}]*\}}
          | (?<![\w:]):(?:[-+]1|100|[a-z][-\w]*):(?:(?![\w:])|(?=:[a-z]))| (?<=:):[a-z][-\w]*:(?!\w))
      | (\$[^\s$\d](?:[^$]{{0,200}}[^\s$])?\$)""",
    re.X | re.A,
)
# Lines that stand alone. The first two kinds are followed by a body that is indented by four spaces.
_DEFINITION = re.compile(rf"{_FOOTNOTE}:[ \t]*")
_INDENTING = re.compile(
    r"""(?:!!!|\?\?\?\+?|===[+!]?(?=\ +"))(?:\ *[-\w]+(?:\ +[-\w]+)*)?(?:\ +"(?P<title>.*)")?\s*""", re.X | re.A
)
_ALONE = [
    re.compile(pattern, re.A)
    for pattern in (
        r":{3,} ?[-\w]+\[(?P<title>.*)\](?:\{.*\})?\s*",
        r":{3,}(?: ?[-\w.]+)?(?: ?\{[^{}]*\})?(?: +(?P<title>[^\s:].*?))?[\s:]*",
        r"\[![-\w]+\][-+]?(?: +(?P<title>\S.*?))?\s*",
        rf"(?:\[(?i:toc)\]|\[\[_?(?i:toc)_?\]\]|\{{:[^{{}}]*\}}|--8<--.*|{_SHORT_CODE})\s*",
    )
]
_HIGHLIGHT = re.compile(r"\{(?:%|\{[<%]) *(highlight|mermaid)\b")
_HIGHLIGHT_END = re.compile(r"\{(?:% *end|\{[<%] */ *)(highlight|mermaid)\b")
_FRAGMENT = re.compile(r"""(?:\]\(\s*<?|\]:[ \t]*<?|href=["']?|ref ")([^\s()<>"'#:]*)#([^\s)>"']+)""")
_ID = re.compile(r"""\{:? ?#([^\s{}]+)|\b(?:id|name)=["']([^"']+)""")


def masked(source: str) -> str:
    """With letters in place of what Markdown's own rules would take apart, as in `[text]({{< ref "page" >}})`."""
    return _OPAQUE.sub(lambda found: f"%{'x' * (len(found[0]) - 2)}%", source)


def inline_parts(raw: str) -> Iterator[Part]:
    pieces = enumerate(_INLINE.split(raw))
    return (Part((Kind.TEXT, Kind.MARK, Kind.WORD)[place % 3], piece, piece) for place, piece in pieces if piece)


def extension_block(state: StateBlock, start: int, stop: int, silent: bool) -> bool:
    """A block rule. It notes under `columns` where the text starts on the lines that it takes."""
    first, end = state.bMarks[start] + state.tShift[start], state.eMarks[start]
    if state.is_code_block(start) or not state.src.startswith(tuple("[!?=:{-"), first):
        return False
    lines = (pattern.fullmatch(state.src, first, end) for pattern in (_INDENTING, *_ALONE))
    found = _DEFINITION.match(state.src, first, end) or next(filter(None, lines), None)
    if found is None or silent:
        return found is not None
    title = found.groupdict().get("title")
    state.env["columns"][start] = (found.start("title") if title else found.end()) - state.src.rfind("\n", 0, first) - 1
    state.line = start + 1
    if title:
        state.push("title_open", "", 0)
        token = state.push("inline", "", 0)
        token.content, token.map = title.strip(), [start, start + 1]
    if found.re is _DEFINITION:
        kept = state.bMarks[start], state.tShift[start], state.sCount[start]
        state.bMarks[start], state.tShift[start], state.sCount[start] = found.end(), 0, kept[2] + 4
        _indented(state, start, stop, kept[2] + 4)
        state.bMarks[start], state.tShift[start], state.sCount[start] = kept
    elif found.re is _INDENTING:
        _indented(state, start + 1, stop, state.sCount[start] + 4)
    elif _HIGHLIGHT.match(found[0]):
        ends = (
            line
            for line in range(start, stop)
            if _HIGHLIGHT_END.search(state.src, state.bMarks[line], state.eMarks[line])
        )
        state.line = next(ends, start) + 1
    return True


def _indented(state: StateBlock, start: int, stop: int, indent: int) -> None:
    outer, line, state.blkIndent = state.blkIndent, state.line, indent
    state.push("body_open", "", 1)
    state.md.block.tokenize(state, start, stop)
    state.push("body_close", "", -1)
    state.blkIndent, state.line = outer, max(state.line, line)


def fragments(source: str, elsewhere: bool) -> set[str]:
    """The ids that relative links name, in other files or in this one."""
    return {unquote(name) for path, name in _FRAGMENT.findall(source) if bool(path) == elsewhere}


@lru_cache(maxsize=2)
def _by_letters(ids: frozenset[str]) -> dict[str, list[str]]:
    return {key: sorted(own) for key, own in groupby(sorted(ids, key=_letters), _letters)}


class Anchors:
    """A heading's id is made from its words. One that is linked to keeps its old id, as an empty `<a>`."""

    def __init__(self, source: str, linked: frozenset[str]) -> None:
        self._linked = _by_letters(linked), _by_letters(frozenset(fragments(source, elsewhere=False)))
        self._given, self._seen = {"".join(groups) for groups in _ID.findall(source)}, Counter[str]()

    def kept(self, heading: Piece, parts: list[Part]) -> Piece:
        """For each heading in turn. Tools agree on an id's letters, and on counting the repeats from 1."""
        words = _letters(
            "".join(part.text if part.kind is Kind.TEXT else part.raw * (part.kind is Kind.WORD) for part in parts)
        )
        key = f"{words}{self._seen[words] or ''}"
        ids = sorted({name for linked in self._linked for name in linked.get(key, ())} - self._given)
        self._given.update(ids)
        self._seen[words] += 1
        if not (ids and isinstance(heading, Slot)):
            return heading
        anchors, fill = "".join(f'<a id="{escape(name)}"></a>' for name in ids), heading.fill
        return heading._replace(fill=lambda texts: text if (text := fill(texts)) == heading.raw else anchors + text)


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))
