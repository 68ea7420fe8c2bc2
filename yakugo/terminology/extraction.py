"""Bilingual term extraction: sighting compounds with their translations, and ranking them.

Unithood is the C-value (Frantzi, Ananiadou and Mima), and termhood is weirdness.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import pyarrow as pa

from yakugo.corpus.termhood import Compounds, Run, folded, partners_of, weirdness
from yakugo.kernels import Ints
from yakugo.languages import language

_LONGEST = 5  # tokens
_ALTERNATIVES = 4
_VARIANT_SHARE = 0.05  # of a term's translated uses; a rarer variant is mostly a fault of alignment
_MIN_WHOLE = 2  # uses in which a term and its translation are both whole compounds
_CAPITALISED = re.compile("[A-Z][a-z]")
_PLAIN = 5  # a plural, or a capital, is kept only if it is this many times as common as the plain spelling


class Sighting(NamedTuple):
    key: str
    words: str  # joined by spaces
    term: str  # as written
    within: str = ""  # the key of the longer compound that it stands in
    target_words: str = ""  # empty where the links give no compound
    translation: str = ""
    is_whole: bool = False  # on both sides


SIGHTINGS = pa.schema(
    [
        *((name, pa.bool_() if name == "is_whole" else pa.string()) for name in Sighting._fields),
        ("count", pa.int64()),
        ("example", pa.string()),
    ]
)


def sighting(source: Compounds, run: Run, target: Compounds, rendering: Run | None, is_whole: bool) -> Sighting:
    found = Sighting(source.key(run), " ".join(source.words(run)), source.spelt(run))
    if rendering is None:
        return found
    words = " ".join(target.words(rendering))
    return found._replace(target_words=words, translation=target.spelt(rendering), is_whole=is_whole)


def sight_terms(source: Compounds, target: Compounds, ours: Ints, theirs: Ints) -> Iterator[tuple[Run, Sighting]]:
    """Every compound, and every part of one. `ours` and `theirs` are the linked tokens."""
    forward, backward = partners_of(ours, theirs), partners_of(theirs, ours)
    for whole in source.runs:
        for run in filter(source.may_be_term, source.parts(whole, _LONGEST)):
            there, is_whole = source.rendering(run, target, forward, backward, run == whole) or (None, False)
            found = sighting(source, run, target, there, is_whole and run == whole)
            yield run, found if run == whole else found._replace(within=source.key(whole))


def c_value(frequency: int, words: int, containers: Counter[str]) -> float:
    """`containers` counts its uses inside each longer term.

    Unlike the original, it lets one word score, and takes the logarithm of the count, or single words would lead.
    """
    return math.log2(words + 1) * math.log1p(frequency - containers.total() / max(len(containers), 1))


def describe_term(rows: Sequence[dict[str, Any]], languages: tuple[str, str], tokens: int) -> dict[str, Any] | None:
    """A row of the list, with its `score`, from all the sightings of a term in a corpus of so many tokens.

    None if it is not attested well enough, is left untranslated, or is no commoner here than anywhere.
    """
    containers, uses, whole = Counter[str](), Counter[str](), Counter[str]()
    by_variant = defaultdict[str, list[dict[str, Any]]](list)
    script = language(languages[1]).script
    for row in rows:
        if row["within"]:
            containers[row["within"]] += row["count"]
        if (variant := folded(row["target_words"])) and script.search(variant):
            by_variant[variant].append(row)
            uses[variant] += row["count"]
            whole[variant] += row["count"] * row["is_whole"]
    best, *others = sorted(uses, key=lambda variant: (-uses[variant], variant)) or [""]
    if whole[best] < _MIN_WHOLE:
        return None

    frequency = sum(row["count"] for row in rows)
    (term, words), (translation, target_words) = _spelling(rows, "term", "words"), _variant(by_variant[best])
    termhood = weirdness(frequency, tokens, zip(languages, (words, target_words), strict=True))
    if termhood <= 0:
        return None
    confidence = uses[best] / (frequency + 1)
    others = [it for it in others if whole[it] >= max(_MIN_WHOLE, _VARIANT_SHARE * uses.total())]
    variants = [_variant(by_variant[it]) for it in others]
    return {
        "term": term,
        "translation": translation,
        "pos": "noun",
        "frequency": frequency,
        "confidence": round(confidence, 3),
        "alternatives": [text for text, own in variants if not _is_nested(own, target_words)][:_ALTERNATIVES],
        "example": min((row["example"] for row in by_variant[best] if row["is_whole"]), key=by_length),
        "score": c_value(frequency, len(words), containers) * termhood * confidence,
    }


def by_length(text: str) -> tuple[int, str]:
    """An example is best at about a line."""
    return abs(len(text) - 60), text


def _is_nested(one: list[str], other: list[str]) -> bool:
    return set(one) < set(other) or set(other) < set(one)


def _variant(rows: Sequence[dict[str, Any]]) -> tuple[str, list[str]]:
    return _spelling(rows, "translation", "target_words")


def _spelling(rows: Sequence[dict[str, Any]], text: str, words: str) -> tuple[str, list[str]]:
    counts = Counter[tuple[str, str]]()
    for row in rows:
        plainness = (folded(row[text]) == folded(row[words])) + (not _CAPITALISED.match(row[text]))
        counts[row[text], row[words]] += row["count"] * _PLAIN**plainness
    spelt, its_words = min(counts, key=lambda it: (-counts[it], it))
    return spelt, its_words.split(" ")
