"""The check `term`: a glossary's term in the source, and in the translation a forbidden form or no approved one."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from yakugo.checks.check import Finding
from yakugo.checks.pairs import Pairs, Span
from yakugo.languages.base import Language
from yakugo.languages.tokens import CONTENT, NOUNS, Pos, Tokens
from yakugo.languages.verbatim import find_verbatim
from yakugo.models.lexicon.glossary import Glossary
from yakugo.models.lexicon.matching import claim_longest


class Use(NamedTuple):
    """A term in one pair."""

    row: int
    term: int
    span: Span
    forms: dict[str, Span]  # the approved ones that the translation has


def term_uses(pairs: Pairs) -> Iterator[Use]:
    """Each term of a pair once, unless it only stands inside a longer term, a name or code."""
    return (use for use, _ in _uses(pairs, pairs.glossary))


def _uses(pairs: Pairs, glossary: Glossary) -> Iterator[tuple[Use, list[Span]]]:
    """With all the places of its forms."""
    if not len(glossary):
        return
    tokens, target = pairs.source.tokens, pairs.target.tokens
    found = glossary.find_terms(tokens, across_tags=True)
    found = found.where(claim_longest(found.first, found.stop, np.zeros(len(tokens), bool)))
    approved = {term: glossary.forms(term) for term in np.unique(found.term).tolist()}
    places, seen = glossary.find_forms(chain(*approved.values()), target), set[tuple[int, int]]()
    for first, stop, term in zip(*(column.tolist() for column in found), strict=True):
        row, span = int(tokens.segment[first]), _span(tokens, first, stop)
        if (row, term) not in seen and not is_apart(
            pairs.source.language, pairs.source.texts[row], tokens, first, stop
        ):
            seen.add((row, term))
            runs = [(form, _span(target, *run)) for form in approved[term] for run in places[row, form]]
            if not runs and not pairs.target.language.separator:
                runs = inside_words(pairs.target.texts[row], approved[term])
            yield (
                Use(row, term, span, {form: next(at for it, at in runs if it == form) for form, _ in runs}),
                [at for _, at in runs],
            )


def is_apart(language: Language, text: str, tokens: Tokens, first: int, stop: int) -> bool:
    """Whether a term is only a part of a name or of code."""
    return _is_in_code(text, _span(tokens, first, stop)) or _is_in_name(language, tokens, first, stop)


def missing(term: str, forms: list[str], span: Span, place: Span | None = None, form: str = "") -> Finding:
    approved = " or ".join(f"“{form}”" for form in forms[:4])
    message = (
        f"“{term}” is not to be translated." if forms == [term] else f"The glossary translates “{term}” as {approved}."
    )
    return Finding("term", "warning", message, span, place, form or forms[0])


def check_term(pairs: Pairs) -> Iterator[tuple[int, Finding]]:
    glossary, uses = pairs.glossary, list(_uses(pairs, pairs.glossary))
    by_row, banned = defaultdict[int, list[tuple[Use, list[Span]]]](list), set[tuple[int, Span]]()
    for use, places in uses:
        by_row[use.row].append((use, places))
    for (row, term, span, _), places in _uses(pairs, glossary.forbidden) if glossary.forbidden else ():
        # A forbidden form may be a part of an approved one, and a term a part of a longer term.
        approved = [place for _, own in by_row[row] for place in own]
        wholes = [use for use, _ in by_row[row] if _holds(use.span, span)]
        place = next((it for it in places if not any(_holds(other, it) for other in approved)), None)
        if place and glossary.forbidden and all(use.span == span for use in wholes):
            written = pairs.target.texts[row][slice(*place)]
            message = f"The glossary forbids “{written}” for “{glossary.forbidden.term(term)}”."
            form = next((glossary.in_prose(use.term, glossary.forms(use.term)[0]) for use in wholes), None)
            banned.add((row, span))
            yield row, Finding("term", "error", message, span, place, form)
    for (row, term, span, present), _ in uses:
        if not present and pairs.target.texts[row].strip() and (row, span) not in banned:
            forms = glossary.forms(term)
            yield row, missing(glossary.term(term), forms, span, None, glossary.in_prose(term, forms[0]))


def _holds(outer: Span, inner: Span) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]


def _is_in_code(text: str, span: Span) -> bool:
    wholes = (it[:2] for it in find_verbatim(text) if it.kind != "keyword")
    return any(start <= span[0] and span[1] <= end and (start, end) != span for start, end in wholes)


def inside_words(text: str, forms: list[str]) -> list[tuple[str, Span]]:
    """The analyser may cut a compound elsewhere, as in 作業|域内. A long vowel makes another spelling."""
    return [
        (form, found.span()) for form in forms if form[1:] for found in re.finditer(f"{re.escape(form)}(?!ー)", text)
    ]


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
