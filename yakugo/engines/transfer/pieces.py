"""Output with some decisions left open, and the n-gram model that makes them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from yakugo.kernels.ragged import bounds_of, row_argmax, row_sums, take_rows
from yakugo.languages.base import Language
from yakugo.models.counts.vocabulary import END, START, UNKNOWN
from yakugo.models.lm.language_model import LanguageModel

_CONTEXT = 2  # pieces on each side
_STEP = 0.4  # the cost of each place further down a rule's list of options
_RELUCTANCE = 3.0
_WORD_BONUS = 0.7  # against the model's taste for leaving words out
_UNKNOWN_COST = 2.0
_TRUSTED = 2000  # sentences; the model of a smaller corpus counts for less


@dataclass(slots=True, eq=False)
class Choice:
    """One decision. It may show in several pieces, as number does in an article, its noun and their verb."""

    costs: Sequence[float]  # in the units of the n-gram model's scores
    picked: int = 0

    def __post_init__(self) -> None:
        self.picked = self.costs.index(min(self.costs))


class Piece(NamedTuple):
    options: Sequence[str]
    choice: Choice | None = None
    source: range = range(0)  # the tokens that it translates
    fixed: bool = False  # whether its capitals must stay as they are

    @property
    def text(self) -> str:
        return self.options[self.choice.picked if self.choice else 0]


def say(text: str, source: range = range(0), fixed: bool = False) -> Piece:
    return Piece((text,), None, source, fixed)


def either(options: str | Sequence[str], source: range = range(0)) -> Piece:
    """Options, likeliest first. As a string they are separated by bars."""
    texts = list(dict.fromkeys(options.split("|") if isinstance(options, str) else options))
    return Piece(texts, Choice([_STEP * place for place in range(len(texts))]) if len(texts) > 1 else None, source)


def rather(first: str, others: str) -> Piece:
    """Like `either`, where it takes strong evidence to leave the first option."""
    texts = [first, *others.split("|")]
    return Piece(texts, Choice([0.0, *(_RELUCTANCE + _STEP * place for place in range(len(texts) - 1))]))


def decide(sentences: list[list[Piece]], model: LanguageModel, language: Language) -> None:
    """Pick each choice's best option beside the present picks of its neighbours, twice over.

    A choice keeps its cheapest option if every option has a word that the model does not know.
    """
    numbers: dict[str, int] = {}
    shown: dict[Choice, tuple[list[Piece], list[int]]] = {}
    for draft in sentences:
        pieces = [piece for piece in draft if any(piece.options)]
        for at, piece in enumerate(pieces):
            for text in piece.options:
                numbers.setdefault(text, len(numbers))
            if piece.choice:
                shown.setdefault(piece.choice, (pieces, []))[1].append(at)
    if not shown:
        return
    tokens = language.analyse(list(numbers))
    words = model.encode(tokens)
    known = dict(zip(numbers, (row_sums(words == UNKNOWN, tokens.segment_bounds) == 0).tolist(), strict=True))
    windows = {
        choice: (pieces, sorted({near for at in own for near in range(at - _CONTEXT, at + _CONTEXT + 1)}))
        for choice, (pieces, own) in shown.items()
        if any(all(known[pieces[at].options[option]] for at in own) for option in range(len(choice.costs)))
    }
    if not windows:
        return
    words = np.append(words, np.array([START, END], np.int32))
    word_bounds = np.append(tokens.segment_bounds, [len(words) - 1, len(words)])
    option_bounds = bounds_of([len(choice.costs) for choice in windows])
    costs = np.array([cost for choice in windows for cost in choice.costs])
    trust = min(1.0, model.vocabulary.sentences / _TRUSTED)

    def number(pieces: list[Piece], at: int, choice: Choice, option: int) -> int:
        if not 0 <= at < len(pieces):
            return len(numbers) + (at > 0)  # START or END
        return numbers[pieces[at].options[option] if pieces[at].choice is choice else pieces[at].text]

    for _ in range(2):
        readings = [
            [number(pieces, at, choice, option) for at in window if -1 <= at <= len(pieces)]
            for choice, (pieces, window) in windows.items()
            for option in range(len(choice.costs))
        ]
        taken, bounds = take_rows(word_bounds, np.array([text for reading in readings for text in reading]))
        ids, bounds = words[taken], bounds[bounds_of([len(reading) for reading in readings])]
        scores = np.where(ids == START, 0, model.score(ids, bounds)) + _WORD_BONUS - _UNKNOWN_COST * (ids == UNKNOWN)
        best = row_argmax(trust * row_sums(scores, bounds) - costs, option_bounds) - option_bounds[:-1]
        for choice, picked in zip(windows, best.tolist(), strict=True):
            choice.picked = picked
