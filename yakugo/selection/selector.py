"""Deciding: from the scorers' opinions to one choice and a confidence for each word."""

import pkgutil
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from yakugo.errors import InputError
from yakugo.kernels import Array
from yakugo.kernels.ragged import row_argmax, row_maxima, row_softmax
from yakugo.languages import language
from yakugo.selection.batch import Batch
from yakugo.selection.candidates import CandidateFinder, Question
from yakugo.selection.combiner import Combiner, Combiners, plain_signals, signals_of
from yakugo.selection.guess import Guess
from yakugo.selection.methods import AUTO_ONLY, CONSULTANTS, METHODS, REVIEWERS, SCORERS
from yakugo.selection.scorer import Consultant, Reviewer, Scorer, Scores, method_class
from yakugo.settings import suggestion
from yakugo.tables.store import Tables


@dataclass(frozen=True)
class Selection:
    batch: Batch
    scores: dict[str, Scores]  # by method
    probability: Array  # for each candidate
    best: Array  # for each word, the candidate chosen
    method: Array  # for each word, the name of what decided it: a method or `glossary`

    @cached_property
    def confidence(self) -> Array:
        confidence: Array = self.probability[self.best]
        return confidence

    def choice(self, word: int) -> str:
        return self.batch.text_of(self.best[word])

    def evidence(self, candidate: int) -> dict[str, str]:
        """What each method has to say about a candidate."""
        return {name: said for name, scores in self.scores.items() if (said := scores.evidence(candidate))}


def check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(f"unknown method `{method}`. {suggestion(method, list(METHODS))}")


def available_methods(tables: Tables) -> list[str]:
    return [name for name in SCORERS if method_class(name).works_with(tables)]


class Selector:
    def __init__(
        self,
        tables: Tables,
        method: str = "auto",
        glossaries: Sequence[pa.Table] = (),
    ) -> None:
        check_method(method)
        self.tables, self.method = tables, method
        self.finder: CandidateFinder = pkgutil.resolve_name(language(tables.config.source).finder)(tables, glossaries)
        names = SCORERS | AUTO_ONLY if method == "auto" else ("first", method)
        self._scorers: dict[str, Scorer] = _working(tables, names)
        self._reviewers: dict[str, Reviewer] = _working(tables, REVIEWERS if method == "auto" else ())
        self._combiners = Combiners.of(tables)

    def select(self, texts: list[str], passage: Array | None = None) -> Selection:
        """Choose for every word of the segments. Without `passage`, each segment stands alone."""
        return self.answer(texts, passage, ())[0]

    def answer(self, texts: list[str], passage: Array | None, questions: Sequence[Question]) -> tuple[Selection, Array]:
        """Like `select`, and also returns the word of each question, or -1 where there is no candidate."""
        passage = np.arange(len(texts)) if passage is None else passage
        batch, asked = self.finder.batch(texts, self.finder.source.analyse(texts), passage, questions)
        offered = asked[np.array([bool(question.candidates) for question in questions], bool)]
        return self.decide(batch, offered), asked

    def score(self, batch: Batch) -> dict[str, Scores]:
        return {name: scorer.score(batch) for name, scorer in self._scorers.items()}

    def review(self, batch: Batch, guess: Guess) -> dict[str, Scores]:
        return {name: reviewer.review(batch, guess) for name, reviewer in self._reviewers.items()}

    def decide(self, batch: Batch, offered: Array | None = None) -> Selection:
        """`offered` are the words whose candidates came with a question."""
        method = self.finder.auto if self.method == "auto" else self.method
        if method != "auto":
            return decide(batch, self.score(batch), method)
        selection, signals = self.weigh(batch)
        if offered is None or not len(offered) or self._offered is None:
            return selection
        scores, signals = self.consult(selection, signals, offered)
        before = np.log(selection.probability + 1e-30)
        values = np.where(np.isin(batch.word, offered), self._offered.first_pass(signals), before)
        return decide(batch, selection.scores | scores, method, values)

    def weigh(self, batch: Batch) -> tuple[Selection, dict[str, Array]]:
        """What `auto` makes of every word, and from which signals."""
        scores = self.score(batch)
        signals = plain_signals(batch) | signals_of(batch, scores)
        reviews = self.review(batch, self._combiners.guess.first_guess(batch, signals))
        signals |= signals_of(batch, reviews)
        values, signals["votes"] = self._combiners.found.combine(batch, signals)
        return decide(batch, scores | reviews, "auto", values), signals

    def consult(
        self, selection: Selection, signals: dict[str, Array], words: Array
    ) -> tuple[dict[str, Scores], dict[str, Array]]:
        """More scores for words with offered candidates, and all their signals. What is offered needs no listing."""
        scores = {name: consultant.consult(selection, words) for name, consultant in self._consultants.items()}
        kept = {name: values for name, values in signals.items() if name not in ("listed", "prior")}
        return scores, kept | signals_of(selection.batch, scores)

    @cached_property
    def _consultants(self) -> dict[str, Consultant]:
        return _working(self.tables, CONSULTANTS)

    @cached_property
    def _offered(self) -> Combiner | None:
        return Combiner.from_table(self.tables.read("offered_weights")) if self.tables.rows("offered_weights") else None


def _working(tables: Tables, names: Iterable[str]) -> dict[str, Any]:
    return {name: kind(tables) for name in names if (kind := method_class(name)).works_with(tables)}


def decide(batch: Batch, scores: dict[str, Scores], method: str, values: Array | None = None) -> Selection:
    """By `values`, or else by the method's own. A word on which they say nothing takes its first candidate."""
    if values is None:
        values = scores[method].values if method in scores else np.full(len(batch.target), np.nan)
    silent = np.isnan(row_maxima(values, batch.bounds))
    probability = row_softmax(np.where(silent[batch.word], scores["first"].values, values), batch.bounds)
    decider = np.array([method, "first", "glossary"], object)[np.where(batch.words.binding, 2, silent)]
    return Selection(batch, scores, probability, row_argmax(probability, batch.bounds), decider)
