"""URLs, addresses, placeholders and tags: single tokens that pass through translation unchanged."""

import re

from yakugo.languages.tokens import Pos, TokenType

# Holds a directive and its place in the segment, while an engine translates.
MARK = re.compile(r"%\[(\d+):([^\]\n]+)\]")

_WIDTH = r"[-+\#0']{0,3}(?:\*(?:\d+\$)?|\d+)?(?:\.(?:\*(?:\d+\$)?|\d+))?"
_CONVERSION = r"(?:(?:hh?|ll?|[Ljzt]|I64)?[diouxXeEfgGcs]|[pmr@]|<PRI\w+>)"

# Every alternative starts with a fixed character, which keeps the search fast on ordinary text.
_LITERAL = re.compile(
    r"""
      ://[-\w.~:/?\#@!$&*+,;=%]*[\w/=\#]                                            # a URL, from its colon
    | @[-\w]+(?:\.[-\w]+)+                                                          # an address, from its at sign
    | %\[\d+:[^\]\n]+\]                                                             # a mark
    | %(?:\(\w+\)|\d+\$)WIDTH CONVERSION | %WIDTH CONVERSION(?![a-zA-Z]) | %%       # printf
    | %\d(?!\d) | %[A-Z_]{3,}%?
    | \$\{[^{}\s]{1,80}\} | \{\{[^{}\n]{1,80}\}\} | \{[\w.\[\]]{0,40}(?:[:!][^{}\s]{1,20})?\}
    | </?[a-zA-Z][-\w:]*(?:\ [^<>\n]{0,500}=[^<>\n]{0,500})?\ ?/?>                  # a tag
    """.replace("WIDTH", _WIDTH).replace("CONVERSION", _CONVERSION),
    re.VERBOSE | re.ASCII,
)
_CERTAIN = re.compile(r"%(?:\[|\(|\d+\$)")  # no percentage is followed by these
_NUMBER = re.compile(r"(?<=[%*])\d+\$")
_WORD_CODE = re.compile(r"<x\d+/>")
_LEAD_INS = {":": re.compile(r"[a-zA-Z]{2,10}\Z"), "@": re.compile(r"[-\w.+]{1,64}\Z", re.ASCII)}

# Normalised text has no full-width signs, so a form written with them cannot collide with the markers <s> and <unk>.
_AS_FORM = str.maketrans("<> ", "＜＞＿")


def find_literals(text: str) -> list[tuple[int, int]]:
    spans: list[tuple[int, int]] = []
    for match in _LITERAL.finditer(text):
        start = match.start()
        if lead_in := _LEAD_INS.get(text[start]):
            before = lead_in.search(text, max(start - 64, spans[-1][1] if spans else 0), start)
            if before is None:
                continue
            start = before.start()
        elif text[start] == "%" and text[start - 1 : start].isdigit() and not _CERTAIN.match(text, start):
            continue  # a percentage
        spans.append((start, match.end()))
    return spans


def blank_out(text: str, spans: list[tuple[int, int]], filler: str = " ") -> str:
    pieces, position = [], 0
    for start, end in spans:
        pieces += [text[position:start], filler * (end - start)]
        position = end
    return "".join([*pieces, text[position:]])


def is_tag(literal: str) -> bool:
    return literal.startswith("<")


def unmarked(text: str) -> str:
    return MARK.sub(r"\2", text) if "%[" in text else text


def literal_type(surface: str) -> TokenType:
    """`%2$s` is counted as `%s`, and so is the `<x2/>` that stands for a word. Its lexeme keeps the number."""
    lexeme = unmarked(surface).translate(_AS_FORM)
    form = _NUMBER.sub("", lexeme) if lexeme[0] == "%" else "%s" if _WORD_CODE.fullmatch(surface) else lexeme
    return TokenType(surface, form, form, lexeme, Pos.LITERAL)
