"""What is copied whole although it is made of words: file names, identifiers, options, keywords and emoji."""

import re
from typing import NamedTuple

from yakugo.languages.literals import blank_out, find_literals

_NAME = r"[A-Za-z_]\w*"
_STEP = r"[\w.*~$-]*[\w*]"
_PICTURE = "[\U0001f000-\U0001faff☀-➿⬅-⭕⌚-⏺][\ufe0f\U0001f3fb-\U0001f3ff\U000e0020-\U000e007f]*"
_KINDS = {
    "blob": r"(?<![!-~])[!-~]{300,}",  # no word, and slow to search
    "code": r"(?::[a-z:]{2,20}:)?(?:``[^`\n]{1,200}``|`[^`\s'][^`\n']{0,200}`)",
    "variable": rf"(?<![\w:/)\]}}$]):[a-z]\w+(?![\w:`])|(?<![\w$])\${_NAME}",
    "shortcut": r"\b(?i:ctrl|alt|shift|cmd|command|option|meta|win)(?:\ ?\+\ ?(?:\w+|[^\w\s]))+",
    "path": rf"""(?<![\w/])(?:~|\.\.?)?/[A-Za-z_.][\w.-]*(?:/{_STEP})*/?(?<!\.)(?![\w])
               | \b[A-Za-z]:\\(?:{_STEP}\\?)* | \\\\(?:{_STEP}\\?)+ | \b{_STEP}(?:\\{_STEP})+""",
    "call": rf"""\b{_NAME}(?:(?:\.|::){_NAME})*
                 \((?!e?s\))(?:[\w.*"']+(?:=\w+)?(?:,\ ?[\w.*"']+)*)?\)(?<!\d\))(?<![A-Z]\))""",
    "name": r"""(?<![\w.-])(?:[\w-]+/)*(?:\*|(?=[\w-]*[A-Za-z_])[\w-]{2,})(?:\.[a-z_][\w-]*)*\.[a-z_]\w+
                (?::\d+)?(?:/[\w./?=&\#%-]*[\w/])?
              | (?<![\w.])\*?\.[a-z]\w{1,11}\b""",
    "option": r"""(?<![\w-])(?:--[A-Za-z][\w-]*(?:=[a-z\d/][\w/.-]*(?<!\.))?|-[A-Za-z](?![\w-]))
                | (?<![\w\\])\\[a-z]+\b""",
    "identifier": r"""\b(?:\w*[A-Za-z\d]_\w+|_+\w+_|[a-z]+[A-Z]\w*|[A-Z][a-z]+[A-Z][a-z]\w*|\w+(?:::\w+)+)\b
                    | \b[A-Z](?:\+\+|\#)""",
    "keyword": r"\b[A-Z][A-Z\d]*[A-Z]\d*\b(?:[-/\ ][A-Z][A-Z\d]+\b(?!\())*(?!['’]T)",
    "emoji": rf"[\U0001f1e6-\U0001f1ff]{{2}}|[\d\#*]\ufe0f?\u20e3|{_PICTURE}(?:\u200d{_PICTURE})*",
}
_ANY = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()), re.X | re.A)
_CUE = re.compile(r"[`$+/\\_(]|[.:-][A-Za-z]|[A-Za-z][A-Z#]|[\u20e3⌚-➿⬅-⭕\U0001f000-\U0001faff]")
# Capitals that only add emphasis, and abbreviations that other languages have words for.
_TRANSLATED = re.compile(
    r"(?:(?:NOT|DO|NEVER|NO|SO|MUST|ONLY|VERY|PLEASE|NOTE|WARNING|CAUTION|IMPORTANT|ERROR|HINT|DETAIL|TIP"
    r"|OK|AM|PM|TV|US|USA|UK|EU|UN|BC|AD|FY|JPY|USD|PS|I{2,3}|IV) ?)+"
)
_NAMES = re.compile(r"Ma?c[A-Z][a-z]+")


class Verbatim(NamedTuple):
    start: int
    end: int
    kind: str


def find_verbatim(text: str) -> list[Verbatim]:
    """Outside the literals. In a text that is all in capitals, capitals mark no keyword."""
    if not _CUE.search(text):
        return []
    text = blank_out(text, find_literals(text), "\0")
    is_shouted = text.isupper() and text.isascii() and len(text.split()) > 1
    return [
        Verbatim(*found.span(), found.lastgroup or "")
        for found in _ANY.finditer(text)
        if not (found.lastgroup == "keyword" and (is_shouted or _TRANSLATED.fullmatch(found[0])))
        and not _NAMES.fullmatch(found[0])
    ]
