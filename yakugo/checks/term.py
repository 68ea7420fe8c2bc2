"""The check `term`: a glossary's term in the source, and none of its approved forms in the translation."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from yakugo.checks.check import Finding
from yakugo.checks.pairs import Pairs, Span
from yakugo.languages.base import Language
from yakugo.languages.tokens import CONTENT, NOUNS, Pos, Tokens
from yakugo.languages.verbatim import find_verbatim
from yakugo.models.lexicon.matching import claim_longest


class Use(NamedTuple):
    """A term in one pair."""

    row: int
    term: int
    span: Span
    forms: dict[str, Span]  # the approved ones that the translation has


def term_uses(pairs: Pairs) -> Iterator[Use]:
    """Each term of a pair once, unless it only stands inside a longer term, a name or code."""
    glossary = pairs.glossary
    if not len(glossary):
        return
    tokens, target = pairs.source.tokens, pairs.target.tokens
    found = glossary.find_terms(tokens, across_tags=True)
    found = found.where(claim_longest(found.first, found.stop, np.zeros(len(tokens), bool)))
    approved = {term: glossary.forms(term) for term in np.unique(found.term).tolist()}
    places, seen = glossary.find_forms(chain(*approved.values()), target), set[tuple[int, int]]()
    for first, stop, term in zip(*(column.tolist() for column in found), strict=True):
        row, span = int(tokens.segment[first]), _span(tokens, first, stop)
        is_apart = _is_in_code(pairs.source.texts[row], span) or _is_in_name(pairs.source.language, tokens, first, stop)
        if (row, term) not in seen and not is_apart:
            seen.add((row, term))
            forms = {form: _span(target, *runs[0]) for form in approved[term] if (runs := places[row, form])}
            if not forms and not pairs.target.language.separator:
                forms = _inside_words(pairs.target.texts[row], approved[term])
            yield Use(row, term, span, forms)


def check_term(pairs: Pairs) -> Iterator[tuple[int, Finding]]:
    for row, term, span, present in term_uses(pairs):
        if not present and pairs.target.texts[row].strip():
            forms = pairs.glossary.forms(term)
            approved = " or ".join(f"“{form}”" for form in forms[:4])
            message = f"The glossary translates “{pairs.glossary.term(term)}” as {approved}."
            yield row, Finding("term", "warning", message, span, None, forms[0])


def _is_in_code(text: str, span: Span) -> bool:
    wholes = (it[:2] for it in find_verbatim(text) if it.kind != "keyword")
    return any(start <= span[0] and span[1] <= end and (start, end) != span for start, end in wholes)


def _inside_words(text: str, forms: list[str]) -> dict[str, Span]:
    """The analyser may cut a compound elsewhere, as in 作業|域内. A long vowel makes another spelling."""
    return {form: found.span() for form in forms if (found := re.search(f"{re.escape(form)}(?!ー)", text))}


def _span(tokens: Tokens, first: int, stop: int) -> Span:
    return int(tokens.start[first]), int(tokens.end[stop - 1])


def _is_in_name(language: Language, tokens: Tokens, first: int, stop: int) -> bool:
    """名古屋 in 名古屋駅, or `bank` in `at the World Bank`. A heading in Title Case names nothing."""
    low, high = tokens.sentence_bounds[tokens.sentence[first] :][:2]
    before, after = tokens.pos[max(first - 1, low) : first], tokens.pos[stop : min(stop + 1, high)]
    is_proper = bool((tokens.pos[first:stop] == Pos.PROPN).any())
    if not language.separator:
        return Pos.PROPN in before or (is_proper and bool(NOUNS[after].any()))
    words = (tokens.type_rows[row] for row in tokens.type[low:high])
    is_prose = any(CONTENT[word.pos] and word.surface.islower() for word in words)
    return is_proper and (Pos.PROPN in before or Pos.PROPN in after) and is_prose
