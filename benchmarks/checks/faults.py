"""Planting one fault in a translation. It works on the text alone, and shares no code with the checks."""

import random
import re
from collections.abc import Callable

_CODE = re.compile(r"%(?:\d+\$)?[-+#0]?[\d.*]*(?:ll|[lhz])?[dsuifxXcmgo]|\{\w+\}|</?[a-zA-Z][^<>]*>")
_FLIPS = {
    "en": [
        (r"\bcan(?:not|'t)\b", "can"),
        (r"\bwon't\b", "will"),
        (
            r"\bun(?=[a-z]{3,}(?:ed|able)\b)(?!der|it)|\bnon-?(?=[a-z]{3})|\bi[nm](?=valid|correct|complete|possible)",
            "",
        ),
        (r"\bno longer ", ""),
        (r"\b[Dd]o(?: not|n't) ", ""),
        (r"(?<=\w)(?<!\bca)(?<!\bwo)n't\b| not\b| never\b", ""),
        (r"\b(is|are|was|were|will|can|should|must|may|am)\b(?! not\b|n?'t| never\b| no\b)(?= )", r"\1 not"),
    ],
    "ja": [
        ("ませんでした", "ました"),
        ("ません", "ます"),
        ("未(?![来満だ])(?=[一-鿿]{2})|不(?![思意動])(?=[一-鿿]{2})|非(?![常難])(?=[一-鿿]{2})", ""),
        ("(?<=でき|てい|され|られ)ない", "る"),
        ("(?<=でき|てい|され|られ)なかった", "た"),
        ("しない(?!で)", "する"),
        ("しないでください", "してください"),
        ("ました", "ませんでした"),
        ("ます(?=[。 ]|$)", "ません"),
        ("してください", "しないでください"),
        ("(?<=でき|てい|され)る(?=。|$)", "ない"),
    ],
}
_CLAUSE = {"en": re.compile(r".+?(?:[,;.!?] +|$)", re.S), "ja": re.compile(r".+?(?:[、。！？]|$)", re.S)}
_SHORTEST_CLAUSE = {"en": 18, "ja": 8}  # characters


def break_placeholder(text: str, _: str, chance: random.Random) -> str | None:
    """Removes, doubles or respells one placeholder or tag."""
    if not (codes := list(_CODE.finditer(text))):
        return None
    found = chance.choice(codes)
    code = found[0]
    respelt = code[:-1] + ("d" if code[-1] == "s" else "s") if code[0] == "%" else code[:-1]
    return text[: found.start()] + chance.choice(["", code * 2, respelt]) + text[found.end() :]


def change_number(text: str, _: str, chance: random.Random) -> str | None:
    """One digit becomes another, outside placeholders, tags and addresses."""
    digits = list(re.finditer(r"\d", re.sub(rf"{_CODE.pattern}|https?://\S+", lambda found: " " * len(found[0]), text)))
    if not digits:
        return None
    found = chance.choice(digits)
    other = chance.choice([digit for digit in range(1, 10) if digit != int(found[0])])
    return text[: found.start()] + chr(ord(found[0]) - int(found[0]) + other) + text[found.end() :]


def flip_negation(text: str, lang: str, chance: random.Random) -> str | None:
    """Takes a negation away, or adds one."""
    places = [(found, new) for pattern, new in _FLIPS[lang] for found in re.finditer(pattern, text)]
    if not places:
        return None
    found, new = chance.choice(places)
    return text[: found.start()] + found.expand(new) + text[found.end() :]


def drop_clause(text: str, lang: str, chance: random.Random) -> str | None:
    """What stands between two commas or stops. The text keeps its last mark."""
    clauses = _CLAUSE[lang].findall(body := text.rstrip(".!?。！？ \n"))
    long = [place for place, clause in enumerate(clauses) if len(clause) >= _SHORTEST_CLAUSE[lang]]
    if sum(bool(re.search(r"\w", clause)) for clause in clauses) < 2 or not long:
        return None
    place = chance.choice(long)
    rest = "".join(clauses[:place] + clauses[place + 1 :])
    return rest.rstrip(",;.!? 、。！？") + text[len(body) :]


# Each with the checks that may find it.
FAULTS: dict[str, tuple[Callable[[str, str, random.Random], str | None], tuple[str, ...]]] = {
    "placeholder": (break_placeholder, ("placeholder", "markup")),
    "number": (change_number, ("number",)),
    "negation": (flip_negation, ("negation",)),
    "clause": (drop_clause, ("omission",)),
}
