"""Quality estimation: the chrF that a translation can be expected to score, and whether a person must read it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from yakugo.checks.check import Finding, errors
from yakugo.checks.checker import Checker
from yakugo.checks.coverage import sides
from yakugo.checks.pairs import Pairs
from yakugo.engines.chain import Rendered
from yakugo.kernels import Bools, Floats
from yakugo.kernels.ragged import row_sums
from yakugo.languages import language
from yakugo.languages.base import data_rows
from yakugo.languages.directives import Dialect
from yakugo.languages.tokens import Pos
from yakugo.models.counts.vocabulary import UNKNOWN
from yakugo.models.lm.language_model import LanguageModel
from yakugo.store.tables import Tables

_ESTIMATED = ("example", "statistical", "transfer")  # the routes that have weights of their own
_APPROVED = ("memory", "template", "label")  # people wrote these, and their confidence is their quality
_LEAST = {" ": 0.5, "": 0.4}  # without review, by the target's separator: chrF runs lower in a script without spaces
_PER_ERROR = 0.5  # chrF hardly notices a lost `not`, but a reader does


class Assessment(NamedTuple):
    """For each segment."""

    quality: Floats
    needs_review: Bools
    findings: list[list[Finding]]


def default_weights(separator: str) -> dict[str, float]:
    return {name: float(weights[not separator]) for name, *weights in data_rows(__package__, "quality.tsv")}


class Estimator:
    def __init__(self, tables: Tables, checker: Checker) -> None:
        self._tables, self._checker, self._separator = tables, checker, language(tables.config.target).separator
        self._model = LanguageModel(tables) if tables.has("lm") else None

    def assess(self, sources: Sequence[str], rendered: Rendered, dialects: Sequence[Dialect] = ()) -> Assessment:
        pairs = self._checker.pairs(sources, [text or "" for text in rendered.texts], dialects)
        findings, weights = self._checker.check(pairs), default_weights(self._separator)
        for part in self._tables.scan("quality_weights"):
            weights.update(zip(part["feature"].to_pylist(), part["weight"].to_pylist(), strict=True))
        odds = sum((weights[name] * own for name, own in self.features(pairs, rendered).items()), np.zeros(len(pairs)))
        is_approved, wrong = np.isin(rendered.routes, _APPROVED), np.array(list(map(errors, findings)), np.int64)
        is_own = is_approved | (np.array(rendered.routes, object) == "copied")
        quality = np.where(is_own, rendered.confidence, 1 / (1 + np.exp(-odds))) * _PER_ERROR ** np.minimum(wrong, 2)
        is_doubted = np.array(list(map(bool, findings)), bool) & ~is_approved
        return Assessment(quality, (wrong > 0) | is_doubted | (quality < _LEAST[self._separator]), findings)

    def features(self, pairs: Pairs, rendered: Rendered) -> dict[str, Floats]:
        (ours, theirs), tokens = sides(pairs), pairs.target.tokens
        bounds, routes = tokens.segment_bounds, np.array(rendered.routes, object)
        size, letters = np.diff(bounds) + 1, tokens.end - tokens.start
        confidence = np.log(np.clip(rendered.confidence, 0.01, 1))
        script = pairs.target.language.script
        is_copied = np.array([it.pos == Pos.LITERAL or not script.search(it.form) for it in tokens.type_rows], bool)
        values = {
            "bias": np.ones(len(pairs)),
            "confidence": confidence,
            **{route: routes == route for route in _ESTIMATED},
            **{f"confidence_{route}": confidence * (routes == route) for route in _ESTIMATED},
            "word_confidence": rendered.selection.mean_confidence(),
            "length": np.log1p(ours.words) / 2,
            "single_word": ours.words <= 1,
            "length_ratio": np.log((ours.length + 8) / (theirs.length + 8)),
            "unlinked_source": ours.unmatched / (ours.words + 1),
            "unlinked_target": theirs.unmatched / (theirs.words + 1),
            "copied": row_sums(letters * is_copied[tokens.type], bounds) / (row_sums(letters, bounds) + 1),
        }
        scores, unknown = np.zeros(len(tokens)), np.zeros(len(tokens), bool)
        gain = scores
        if self._model:
            words = self._model.encode(tokens)
            unknown, scores = words == UNKNOWN, np.maximum(self._model.score(words, tokens.sentence_bounds), -5)
            gain = scores - np.maximum(self._model.score(words, np.arange(len(words) + 1)), -5)
        values |= {
            "fluency": row_sums(scores, bounds) / size,
            "context_gain": row_sums(gain, bounds) / size,
            "unseen_in_context": row_sums(gain < 0, bounds) / size,
            "well_known": row_sums(letters * (scores > -0.5), bounds) / (row_sums(letters, bounds) + 1),
            "unknown": row_sums(unknown & ~is_copied[tokens.type], bounds) / size,
        }
        return {name: np.asarray(own, np.float64) for name, own in values.items()}
