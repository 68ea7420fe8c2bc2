"""The check `punctuation`: marks that pair up, and the end of the text."""

import re
from collections.abc import Iterator

from yakugo.checks.check import Finding
from yakugo.checks.pairs import Pairs

_BRACKETS = ("(（", ")）"), ("[［", "]］"), ("「", "」"), ("『", "』"), ("【", "】"), ("«", "»")
_LIST_MARK = re.compile(r"(?:^|(?<=\s))\w{1,2}[)）]|:-?[()]")
_DOUBLED = re.compile(r"[、。,，]{2,}|(?<![.\d])\.,(?<!\w\.,)|[、，,][.．]")
_UNFINISHED = re.compile(r"[、，,]\s*\Z")
_FINISHED = re.compile(r"[.。!！?？]\s*\Z")
_QUESTION = re.compile(r"[?？]\s*\Z")
_ASKS = re.compile(r"[?？]|(?:[かのね]|かな|かしら|かい|だい|っけ|だろう|でしょう?|уу|үү|вэ|бэ)[。.」!！]*\s*\Z")


def _unpaired(text: str) -> str:
    """A mark that lacks its partner, if there is one. Straight and curly quotation marks may be mixed."""
    first = min((at for mark in "(（" if (at := text.find(mark)) >= 0), default=len(text))
    text = _LIST_MARK.sub("", text[: first + 1]) + text[first + 1 :]
    for openers, closers in _BRACKETS:
        if (surplus := sum(map(text.count, openers)) - sum(map(text.count, closers))) != 0:
            return next(mark for mark in (openers if surplus > 0 else closers) if mark in text)
    return next(mark for mark in '"“”' if mark in text) if sum(map(text.count, '"“”')) % 2 else ""


def check_punctuation(pairs: Pairs) -> Iterator[tuple[int, Finding]]:
    for row, (source, target) in enumerate(zip(pairs.source.texts, pairs.target.texts, strict=True)):
        if not target.strip():
            continue
        end = len(target.rstrip()) - 1, len(target.rstrip())
        found = []
        if (mark := _unpaired(target)) and not _unpaired(source):
            found.append((f"The mark {mark} has no partner.", (target.rindex(mark), target.rindex(mark) + 1)))
        if (doubled := _DOUBLED.search(target)) and not _DOUBLED.search(source):
            found.append(("Two marks stand together.", doubled.span()))
        if _UNFINISHED.search(target) and _FINISHED.search(source):
            found.append(("The translation breaks off.", end))
        elif _QUESTION.search(source) and not _ASKS.search(target) and not target.rstrip().endswith("ください。"):
            found.append(("The source is a question, and the translation is not.", end))
        yield from ((row, Finding("punctuation", "warning", message, None, span)) for message, span in found)
        if source.endswith("\n") != target.endswith("\n") or source.startswith("\n") != target.startswith("\n"):
            message = "One text starts or ends with a line break, and the other does not."
            yield row, Finding("punctuation", "error", message, None, end)
