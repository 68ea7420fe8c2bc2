"""ICU MessageFormat: `{count, plural, one {# file} other {# files}}`, read as a tree of spans."""

import re
from typing import NamedTuple

_MAX_DEPTH = 20
_TYPED = re.compile(r"\{\s*[\w.]+\s*,\s*(?:plural|select|selectordinal|number|date|time|spellout|ordinal|duration)\b")
_CHOICE = re.compile(r"\{\s*([\w.]+)\s*,\s*(plural|selectordinal|select)\s*,\s*(?:offset\s*:\s*(\d+))?")
_ARGUMENT = re.compile(r"\{\s*([\w.]+)\s*(?:,\s*(\w+)\s*(?:,[^{}]*)?)?\}|\{\{[^{}]*\}\}")  # or a template's variable
_BRANCH = re.compile(r"\s*(?:(=?[-\w.]+)\s*\{|\})")
_SYNTAX = re.compile(r"''|'[{}#](?:[^']|'')*'?|[{}#]")


class Words(NamedTuple):
    start: int
    end: int


class Argument(NamedTuple):
    """Also `#`, under the name of its plural, and quoted syntax, without a name."""

    start: int
    end: int
    name: str
    kind: str  # `number`, `date` and so on, `#`, or empty
    is_offset: bool = False  # a `#` that is less than its argument


class Choice(NamedTuple):
    start: int
    end: int
    name: str
    kind: str
    offset: str
    branches: "dict[str, list[Node]]"


Node = Words | Argument | Choice


def parse(text: str) -> list[Node] | None:
    """None unless the text is a well-formed message in which some argument has a type."""
    found = _message(text, 0, None, 0) if "{" in text and _TYPED.search(text) else None
    return found[0] if found and found[1] == len(text) else None


def _message(text: str, at: int, plural: Choice | None, depth: int) -> tuple[list[Node], int] | None:
    """Up to a closing brace or the end."""
    nodes, start = list[Node](), at
    while (sign := _SYNTAX.search(text, at)) and sign[0] != "}":
        node: Node | None
        if plural is None and sign[0].startswith(("#", "'#")):
            at = sign.start() + 1
            continue
        if sign[0] == "''":
            nodes.append(Words(start, sign.start() + 1))
            start = at = sign.end()
            continue
        if sign[0] == "#" and plural:
            node = Argument(*sign.span(), plural.name, "#", bool(plural.offset.strip("0")))
        elif sign[0] != "{":
            node = Argument(*sign.span(), "", "")
        elif head := _CHOICE.match(text, sign.start()):
            node = _choice(text, head, plural, depth + 1)
        else:
            found = _ARGUMENT.match(text, sign.start())
            node = Argument(*found.span(), found[1] or "", found[2] or "") if found else None
        if node is None:
            return None
        nodes += [Words(start, node.start), node]
        start = at = node.end
    end = sign.start() if sign else len(text)
    return [node for node in (*nodes, Words(start, end)) if node.start < node.end], end


def _choice(text: str, head: re.Match[str], plural: Choice | None, depth: int) -> Choice | None:
    choice, at = Choice(*head.span(), head[1], head[2], head[3] or "", {}), head.end()
    while depth <= _MAX_DEPTH and (key := _BRANCH.match(text, at)):
        if key[1] is None:
            return choice._replace(end=key.end()) if choice.branches else None
        branch = _message(text, key.end(), plural if choice.kind == "select" else choice, depth)
        if branch is None or branch[1] == len(text) or key[1] in choice.branches:
            break
        choice.branches[key[1]], at = branch[0], branch[1] + 1
    return None
