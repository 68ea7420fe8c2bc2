"""The checks `omission` and `addition`: one side says much more than the other.

A logistic model weighs the lengths, and the words that have no link. It is the same for both checks, with the sides
exchanged.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from yakugo.checks.check import Finding
from yakugo.checks.pairs import Pairs, Side, Span
from yakugo.kernels import Bools, Floats, Ints, kernel
from yakugo.kernels.ragged import row_sums
from yakugo.languages.base import data_rows
from yakugo.languages.sentences import Role
from yakugo.languages.tokens import CONTENT, Pos

# What a character says, in Latin letters: anything else, hiragana, katakana, kanji.
_SCRIPTS, _LETTERS = [0x3041, 0x30A0, 0x3100, 0x3400, 0xA000], np.array([1, 1.3, 1.5, 1, 3.3, 1])
_LINKED = -2.0  # against 1 for a word without a link, in a stretch that may have been left out
ERROR, WARNING = 2.0, 0.5  # log odds
_LONE_RATIO = 2.5  # of the lengths, for a language without weights


class Covered(NamedTuple):
    """For each text of one side."""

    length: Floats
    words: Floats
    unlinked: Floats
    gap: Floats  # the score of the stretch with most words unlinked
    gap_tokens: Ints  # its first token and the one after its last
    clauses: Floats
    sentences: Floats


def covered(side: Side, linked: Ints) -> Covered:
    tokens, bounds = side.tokens, side.tokens.segment_bounds
    rows = tokens.type_rows
    sizes = [_LETTERS[np.searchsorted(_SCRIPTS, list(map(ord, row.surface)), "right")].sum() for row in rows]
    sizes = np.where([row.pos in (Pos.LITERAL, Pos.PUNCT) for row in rows], 1, sizes)
    spaces = np.array([row.surface.isascii() and row.surface.isalnum() for row in rows], bool)
    roles = np.array([side.language.role(row) for row in rows], np.uint8)[tokens.type]
    is_word = CONTENT[tokens.pos] | (tokens.pos == Pos.NUM)
    is_unlinked = is_word.copy()
    is_unlinked[linked] = False
    pauses = np.isin(roles, (Role.PAUSE, Role.STOP))
    pauses[bounds[1:][bounds[1:] > 0] - 1] = False
    return Covered(
        row_sums((sizes + spaces)[tokens.type], bounds),
        row_sums(is_word, bounds),
        row_sums(is_unlinked, bounds),
        *_gaps(is_word, is_unlinked, bounds),
        row_sums(pauses, bounds),
        np.diff(np.searchsorted(tokens.sentence_bounds, bounds)).astype(np.float64),
    )


@kernel
def _gaps(is_word: Bools, is_unlinked: Bools, bounds: Ints) -> tuple[Floats, Ints]:
    best, places = np.zeros(len(bounds) - 1), np.zeros((len(bounds) - 1, 2), np.int64)
    for row in range(len(best)):
        score, first = 0.0, bounds[row]
        for token in range(bounds[row], bounds[row + 1]):
            if score <= 0:
                score, first = 0.0, token
            score += 1.0 if is_unlinked[token] else _LINKED if is_word[token] else 0.0
            if score > best[row]:
                best[row], places[row, 0], places[row, 1] = score, first, token + 1
    return best, places


def features(more: Covered, less: Covered) -> dict[str, Floats]:
    """Of the guess that the second side lacks a part of the first."""
    return {
        "bias": np.ones(len(more.length)),
        "length_ratio": np.clip(np.log((more.length + 8) / (less.length + 8)), -1, 1.5),
        "length_deviation": np.clip((more.length - less.length) / np.sqrt(more.length + less.length + 8), -4, 8) / 4,
        "word_ratio": np.log((more.words + 1) / (less.words + 1)),
        "size": np.log1p(more.words) / 2,
        **{
            f"{name}_{side}": values
            for side, own in (("more", more), ("less", less))
            for name, values in (
                ("unlinked", np.log1p(own.unlinked)),
                ("unlinked_share", own.unlinked / (own.words + 1)),
                ("gap", np.log1p(own.gap)),
            )
        },
        "clauses": np.clip(more.clauses - less.clauses, -2, 2),
        "undivided": (less.clauses == 0).astype(np.float64),
        "sentences": np.clip(more.sentences - less.sentences, -1, 1),
    }


@cache
def _weights() -> dict[str, dict[str, float]]:
    """By the language that says more."""
    rows = data_rows(__package__, "coverage.tsv")
    return {code: {row[0]: float(row[column]) for row in rows} for column, code in enumerate(("ja", "en"), 1)}


def sides(pairs: Pairs) -> tuple[Covered, Covered]:
    return pairs.once(
        "covered", lambda: (covered(pairs.source, pairs.links.source), covered(pairs.target, pairs.links.target))
    )


def log_odds(pairs: Pairs, is_omission: bool) -> Floats:
    step = 1 if is_omission else -1
    (more, less), codes = sides(pairs)[::step], [pairs.source.language.code, pairs.target.language.code][::step]
    if not _weights().keys() >= set(codes):
        return np.where(more.length > _LONE_RATIO * (less.length + 8), WARNING, -np.inf)
    weights = _weights()[codes[0]]
    return sum((weights[name] * values for name, values in features(more, less).items()), np.zeros(len(pairs)))


def _check(pairs: Pairs, is_omission: bool, message: str) -> Iterator[tuple[int, Finding]]:
    odds, side = log_odds(pairs, is_omission), pairs.source if is_omission else pairs.target
    for row in np.flatnonzero((odds >= WARNING) & pairs.is_translated).tolist():
        first, stop = sides(pairs)[not is_omission].gap_tokens[row] - side.tokens.segment_bounds[row]
        spans: tuple[Span | None, Span | None] = (side.span(row, first, stop) if first < stop else None), None
        level = "error" if odds[row] >= ERROR + (not is_omission) else "warning"
        yield (
            row,
            Finding("omission" if is_omission else "addition", level, message, *spans[:: 1 if is_omission else -1]),
        )  # type: ignore[arg-type]


def check_omission(pairs: Pairs) -> Iterator[tuple[int, Finding]]:
    return _check(pairs, True, "A part of the source seems not to be translated.")


def check_addition(pairs: Pairs) -> Iterator[tuple[int, Finding]]:
    return _check(pairs, False, "The translation seems to say more than the source.")
