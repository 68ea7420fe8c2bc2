"""Markdown: CommonMark with the common extensions. markdown-it finds the text, and the rest is copied."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import accumulate
from typing import Any

from markdown_it import MarkdownIt, rules_inline
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token

from yakugo.errors import InputError
from yakugo.formats.documents import Use, html
from yakugo.formats.documents.inline import Kind, Part, content, plain
from yakugo.formats.documents.markdown_extensions import Anchors, extension_block, fragments, inline_parts, masked
from yakugo.formats.documents.slots import MAX_HELD, Piece, Slot, TextDocument, encoded, joined, used_as
from yakugo.formats.lines import Text, open_text
from yakugo.store.run.records import Reason, Reject

_FRONT_MATTER = re.compile(r"(---|\+\+\+)[ \t]*[\r\n]+[\w\"#\[].*?[\r\n](?:\1|\.\.\.)[ \t]*(?=[\r\n]|\Z)", re.S)
_SPECIAL = re.compile(r"[\\`*\[\]<~]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])")
_URL = r"(?:https?://|\bwww\.)[-\w.~:/?#@!$&+,;=%]*[\w/=#]"
_BARE_LINK = re.compile(rf"({_URL}|\{{\{{[^{{}}<]*\}}\}})", re.A)  # or a template's variable
# GitHub takes all up to the next space for part of an address, and wants one before it too.
_RUNS_ON = re.compile(rf"(?>{_URL})[.,:;!?)]*(?=[^\0-\x7f\s])|[^\0-\x7f\s](?={_URL})", re.A)
_ENDS_IN_URL = re.compile(rf"{_URL}\Z", re.A)
_BLOCK_START = re.compile(r"\d+(?=[.)](?:\s|$))|(?=#+(?:\s|$)|[-+*](?:\s|$)|>|[-=_*\s]+$|~~~|```)")
_EMPHASIS = {"em": "em", "strong": "strong", "s": "del"}
_LABELS = ("heading_open", "th_open", "title_open")
_MAX_LEVEL = 100  # of nesting, where a list takes two; Python's stack allows little more
_SKIPPED = {
    "blocks": (
        Reason.TOO_DEEP,
        f"nested more than {_MAX_LEVEL // 2} lists or {_MAX_LEVEL} quotations deep. Flatten it.",
    ),
    "brackets": (Reason.TOO_DEEP, f"more than {_MAX_LEVEL} square brackets are open at once. Escape them, as `\\[`."),
    "html": (
        Reason.UNSUPPORTED_MARKUP,
        "an HTML block in a list or quotation is copied. Move it out, or use Markdown.",
    ),
    "image": (
        Reason.UNSUPPORTED_MARKUP,
        "an image's description is copied if it has markup or is its label. Write it as `![plain words](address)`.",
    ),
}


@cache
def _parser() -> MarkdownIt:
    """Its tokens do not say where they stand, so the rules whose length cannot be told afterwards are made to."""

    def noting_end(rule: Callable[[StateInline, bool], bool], state: StateInline, silent: bool) -> bool:
        if state.level > _MAX_LEVEL:
            state.env["skipped"].add("brackets")
        before = len(state.tokens)
        matched = rule(state, silent)
        if matched and len(state.tokens) > before:
            state.tokens[-1].meta["end"] = state.pos
        return matched

    # At its own limit it drops the rest of the file without a word, so ours comes first.
    parser = MarkdownIt("commonmark", {"maxNesting": _MAX_LEVEL + 3}).enable(["table", "strikethrough"])
    parser.block.ruler.before("table", "too_deep", _too_deep)
    parser.block.ruler.before("table", "extension", extension_block, {"alt": ["paragraph", "reference", "blockquote"]})
    for name in ("newline", "escape", "backticks", "link", "image", "autolink", "entity"):
        parser.inline.ruler.at(name, partial(noting_end, getattr(rules_inline, name.replace("ticks", "tick"))))
    return parser


def _too_deep(state: StateBlock, start: int, stop: int, _: bool) -> bool:
    """A block rule that takes all of a list item or quotation past the limit."""
    if state.level <= _MAX_LEVEL:
        return False
    beyond = (
        line for line in range(start + 1, stop) if not state.isEmpty(line) and state.sCount[line] < state.blkIndent
    )
    state.line = next(beyond, stop)
    state.push("too_deep", "", 0).map = [start, state.line]
    return True


def _inline_tokens(source: str, environment: dict[str, Any]) -> list[Token]:
    return _parser().inline.parse(masked(source), _parser(), environment, [])


class Markdown(TextDocument):
    """A translated paragraph is one line. Front matter, code and link targets are copied."""

    def pieces(self, text: Text) -> Iterator[Piece | Reject]:
        source = text.file.read(MAX_HELD + 1)
        if len(source) > MAX_HELD:
            raise InputError(f"{self.path}: Markdown is read whole, up to {MAX_HELD:,} characters. Split the file.")
        first = 1
        if front := _FRONT_MATTER.match(source):
            yield front[0]
            first += front[0].count(text.newline[-1])
            source = source[front.end() :]
        seen = source.replace("\0", "\ufffd")
        lines = [0, *(found.end() for found in re.finditer(r"\r\n?|\n", seen)), len(seen)]
        tokens, skipped, columns = list[Token](), set[str](), dict[int, int]()
        environment = {"skipped": skipped, "columns": columns}
        _parser().block.parse(re.sub(r"\r\n?", "\n", seen), _parser(), environment, tokens)
        position, anchors = 0, Anchors(source, self.linked)
        for before, token in zip([None, *tokens], tokens, strict=False):
            if token.map is None:
                continue
            start, stop = lines[token.map[0]] + columns.get(token.map[0], 0), lines[token.map[1]]
            line, piece = first + token.map[0], None
            skipped.clear()
            if token.type == "too_deep":
                skipped.add("blocks")
            elif token.type == "html_block" and not token.level:
                piece = self._html(source[start:stop])
            elif token.type == "html_block" and isinstance(self._html(token.content), Slot):
                skipped.add("html")
            elif token.type == "inline" and token.content and not token.content.startswith("$$"):
                in_cell = before is not None and before.tag in ("td", "th")
                rows = [row.lstrip() for row in token.content.replace("|", "\\|" if in_cell else "|").split("\n")]
                places = _find(rows, seen, max(position, start), stop)
                if places is None:
                    raise InputError.at(self.path, line, "cannot follow this Markdown. Simplify it.")
                start, stop = places[0], places[-1] + len(rows[-1])
                bounds = list(accumulate((len(row) + 1 for row in rows), initial=0))
                parts = list(_parts("\n".join(rows), environment, partial(_slice, source, bounds, places)))
                spell = partial(_spell, environment, in_cell)
                piece = source[start:stop] if "brackets" in skipped else content(list(html.protected(parts)), spell)
                if before and before.type in _LABELS:
                    piece = used_as(Use.LABEL, anchors.kept(piece, parts) if before.type == "heading_open" else piece)
                piece = used_as(Use.MESSAGE, piece) if html.is_link(parts) else piece
            yield from [Reject(self.path, line, *_SKIPPED[why], source[start:stop]) for why in sorted(skipped)]
            if piece is not None:
                yield source[position:start]
                yield piece
                position = stop
        yield source[position:]

    def links(self) -> set[str]:
        with open_text(self.path, self.encoding) as text:
            return fragments(text.file.read(MAX_HELD), elsewhere=True)

    def _html(self, block: str) -> Piece:
        return joined(html.html_pieces(html.tokens(self.path, [block])))


def _find(rows: list[str], source: str, start: int, stop: int) -> list[int] | None:
    """Where each line of a paragraph starts, after the marks of the lists and quotations that hold it."""
    places = []
    for row in rows:
        places.append(source.find(row, start, stop))
        start = places[-1] + len(row)
    return None if -1 in places else places


def _slice(source: str, bounds: list[int], places: list[int], start: int, stop: int) -> str:
    """The file's text for a span of the joined rows, which start at `bounds` there and at `places` in the file."""
    first, last = (bisect_right(bounds, offset) - 1 for offset in (start, stop))
    return source[places[first] + start - bounds[first] : places[last] + stop - bounds[last]]


def _parts(source: str, environment: dict[str, Any], spelt: Callable[[int, int], str]) -> Iterator[Part]:
    """Markdown's own pairs are named with a leading space. The `text` of a closing half is how to spell it."""
    position = label = 0
    tokens = iter(_inline_tokens(source, environment))
    for token in tokens:
        if token.markup == "autolink":
            token = next(closing for closing in tokens if closing.type == "link_close")
        start = position
        position = token.meta.get("end") or start + (
            1 if token.type == "link_open" else len(token.markup or token.content)
        )
        raw = spelt(start, position)
        if token.type == "text":
            yield from inline_parts(raw)
        elif token.type in ("text_special", "softbreak"):
            yield Part(Kind.TEXT, raw, token.content or "\n")
        elif token.type == "hardbreak":
            yield Part(Kind.BREAK, raw)
        elif token.type == "html_inline":
            yield from html.parts_of(raw)
        elif token.type == "image":
            yield Part(Kind.PICTURE, _image(raw, token.content, environment["skipped"]))
        elif token.type == "code_inline" or token.markup == "autolink":
            yield Part(Kind.WORD, raw)
        elif token.nesting > 0:
            label = position if token.type == "link_open" else label
            yield Part(Kind.OPEN, raw, name=f" {token.tag}")
        else:
            # The text of `[text]` or `[text][]` is also its label, which has to outlive the translation.
            named = f"][{' '.join(source[label:start].split())}]" if raw in ("]", "][]") else raw
            yield Part(Kind.CLOSE, raw, named, f" {token.tag}")


def _image(raw: str, description: str, skipped: set[str]) -> Piece:
    rest = raw.removeprefix(f"![{description}")
    if rest == raw or rest in ("]", "][]") or _SPECIAL.search(description):
        if isinstance(plain(description), Slot):
            skipped.add("image")
        return raw
    return joined(["![", encoded(plain(description), description, _escape), rest])


def _spell(environment: dict[str, Any], in_cell: bool, parts: list[Part]) -> str:
    """The simplest spelling that reads back as meant. `**` does not work everywhere: not in `**「猫」**は`."""
    kept: list[Part] = []
    for part in parts:
        if part.kind is Kind.CLOSE and _is_emphasis(part) and kept[-1].kind is Kind.OPEN:
            kept.pop()  # its words had no translation, and Markdown has no empty emphasis
        else:
            kept.append(part)
    wanted = [part.name[1:] for part in kept if part.name.startswith(" ") and not part.text]
    kept = list(_spaced(kept))
    for style in ("as written", "stars", "tags"):
        pieces = [_spelt(part, style, in_cell) for part in kept]
        for place, part in enumerate(kept):
            starts_line = place == 0 or kept[place - 1].kind is Kind.BREAK
            if not part.raw and starts_line and not in_cell and (found := _BLOCK_START.match(pieces[place])):
                pieces[place] = f"{found[0]}\\{pieces[place][found.end() :]}"
            elif not part.raw and pieces[place].endswith("!") and pieces[place + 1 : place + 2] == ["["]:
                pieces[place] = pieces[place][:-1] + "\\!"
        tokens = _inline_tokens("".join(pieces), environment)
        if [token.tag for token in tokens if token.nesting > 0 and token.markup != "autolink"] == wanted:
            break
    return "".join(pieces)


def _spaced(parts: list[Part]) -> Iterator[Part]:
    """With a space between a bare address and the text beside it, also where emphasis closes in between."""
    is_owed = False
    for part in parts:
        if part.raw:
            is_owed = is_owed and _is_emphasis(part) and part.kind is Kind.CLOSE
            yield part
            continue
        text = " " * (is_owed and not part.text[0].isascii()) + _RUNS_ON.sub(r"\g<0> ", part.text)
        is_owed = bool(_ENDS_IN_URL.search(text))
        yield part._replace(text=text)


def _escape(text: str) -> str:
    pieces = _BARE_LINK.split(text)
    return "".join(piece if place % 2 else _SPECIAL.sub(r"\\\g<0>", piece) for place, piece in enumerate(pieces))


def _is_emphasis(part: Part) -> bool:
    return part.name.startswith(" ") and part.name[1:] in _EMPHASIS


def _spelt(part: Part, style: str, in_cell: bool) -> str:
    if not part.raw:
        text = _escape(part.text)
        return text.replace("|", "\\|") if in_cell else text
    if _is_emphasis(part) and style == "tags":
        return f"<{'/' * bool(part.text)}{_EMPHASIS[part.name[1:]]}>"
    if _is_emphasis(part) and style == "stars":
        return part.raw.replace("_", "*")
    return (part.name == " a" and part.text) or part.raw
