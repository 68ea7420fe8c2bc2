"""The directives of format strings: printf's `%s`, and the `{}` of Python, Rust and C++."""

import re
from collections.abc import Iterable, Iterator
from enum import StrEnum
from itertools import count
from typing import NamedTuple

from yakugo.languages.literals import find_literals


class Dialect(StrEnum):
    """What a file says about the format strings in a segment."""

    UNKNOWN = "unknown"  # arguments keep their order, unless a person has numbered them in the memory
    FRAGMENT = "fragment"  # one line of a longer string, which cannot be numbered alone
    ORDERED = "ordered"  # the placeholders of its markup may not move either
    MESSAGE = "message"  # an entry of a catalogue, without a flag
    C = "c"
    PYTHON = "python"  # or any printf without numbers
    BRACE = "brace"

    @property
    def is_printf(self) -> bool:
        """Whether every percent sign opens a directive."""
        return self in (Dialect.C, Dialect.PYTHON)


class Directive(NamedTuple):
    start: int
    end: int
    text: str
    kind: str  # length and conversion, on which a translation must agree
    takes: int  # arguments: none for `%m`, and two for `%.*s`
    number: int | None  # of its value, from 1, if it is written out


_PRINTF = r"""
    %(?:(?P<number>[1-9]\d*)\$|(?P<name>\([^()\]\n]+\)))?
    [-+\ \#0',]*(?:\*(?:\d+\$)?|\d+)?(?:\.(?:\*(?:\d+\$)?|\d*))?
    (?P<kind>(?:(?:hh?|ll?|[Ljzt]|I64)(?=[diouxXeEfFgGaAcs]))?[a-zA-Z@%]|<PRI\w+>)
"""
_BRACE = r"\{\{|\}\}|\{(?P<index>\d*)(?P<field>(?:[.:!][^{}\]\s]{1,20})?)\}"
_PATTERNS = {
    name: re.compile(pattern, re.VERBOSE | re.ASCII)
    for name, pattern in (("printf", _PRINTF), ("brace", _BRACE), ("both", f"{_PRINTF}|{_BRACE}"))
}
_LINES = re.compile(r"([\r\n\t]+)")


def scan(text: str, syntax: str = "both") -> Iterator[Directive]:
    """All that can be read as a directive, as a program would."""
    for found in _PATTERNS[syntax].finditer(text):
        if found[0][0] == "%":
            takes = 0 if found["name"] or found["kind"] in "mn%" else 1 + found[0].count("*")
            number = int(found["number"]) if found["number"] and takes else None
            yield Directive(*found.span(), found[0], (found["name"] or "") + found["kind"], takes, number)
        elif found["index"] is not None:
            yield Directive(*found.span(), found[0], "{}", 1, int(found["index"]) + 1 if found["index"] else None)


def find_directives(text: str, dialect: Dialect) -> list[Directive]:
    """Where the file names no syntax, only what could not be prose: not the `% o` of `50% off`."""
    if "%" not in text and "{" not in text:
        return []
    if dialect.is_printf or dialect is Dialect.BRACE:
        return list(scan(text, "printf" if dialect.is_printf else "brace"))
    literals = set(find_literals(text))
    return [directive for directive in scan(text) if directive[:2] in literals]


def can_number(directives: Iterable[Directive]) -> bool:
    """Not where syntaxes or numbered and unnumbered arguments are mixed, nor with `%r`, which only Python has."""
    taking = [directive for directive in directives if directive.takes]
    return len({(it.text[0], it.number is None) for it in taking}) <= 1 and all(it.kind != "r" for it in taking)


def numbered(directive: Directive, first: int) -> str:
    """As it is written when its first argument is the message's `first`, from 1. A width comes before its value."""
    if not directive.takes:
        return directive.text
    if directive.kind == "{}":
        return "{" + str(first - 1) + directive.text.lstrip("{0123456789")
    stars, body = count(first), re.sub(r"\d+\$", "", directive.text[1:])
    return f"%{first + directive.takes - 1}$" + re.sub(r"\*", lambda _: f"*{next(stars)}$", body)


def numbered_as_one(source: str, translation: str, dialect: Dialect) -> str:
    """For a message translated line by line. If one line numbers its arguments, all must, and count on across lines."""
    theirs = find_directives(translation, dialect)
    if not any(found.number for found in theirs) or any(found.number for found in find_directives(source, dialect)):
        return translation
    pieces, before = [], 0
    for line in _LINES.split(translation):
        done, taken = 0, 0
        for found in find_directives(line, dialect):
            first = found.number - found.takes + 1 if found.number else taken + 1
            pieces += [line[done : found.start], numbered(found, before + first)]
            done, taken = found.end, taken + found.takes
        pieces.append(line[done:])
        before += taken
    return "".join(pieces)
