"""The `selector_weights` table: `auto` fitted to the held-out pairs by maximum likelihood, which calibrates it."""

from dataclasses import replace

import numpy as np
from scipy import optimize

from yakugo.kernels import Array
from yakugo.kernels.ragged import filter_bounds, owners, row_softmax, row_sums, take_rows
from yakugo.languages import language
from yakugo.learning.held_out import read_held_out
from yakugo.learning.references import right_candidates
from yakugo.learning.trial import Trial
from yakugo.selection.batch import Batch
from yakugo.selection.combiner import Combiner, plain_signals, signals_of, votes
from yakugo.selection.selector import Selector
from yakugo.tables.draft import Draft

_FEWEST_WORDS = 300
_WORDS_PER_UNIT = 1000
_MOST_UNITS = 12
_PULL = 3.0  # towards the default weights, in words' worth of evidence
_HIDDEN_PULL = 20.0  # towards 0
_LISTED_WEIGHT = 3.0  # of a choice among the dictionary's candidates, against one among all
_ITERATIONS = 120


def fit_selector(draft: Draft) -> None:
    held_out, default = read_held_out(draft), Combiner.default(draft)
    target = language(draft.config.target).analyse(held_out.target)
    fitted = None
    if held_out.source:
        trial = Trial(draft, target)
        selection = Selector(trial, combiner=default).select(held_out.source, held_out.passage)
        right = right_candidates(trial, selection.batch, target)
        signals = plain_signals(selection.batch) | signals_of(selection.batch, selection.scores)
        fitted = fit(default, selection.batch, signals, right)
    draft.write("selector_weights", "part-00000", fitted.to_table() if fitted else default.to_table().slice(0, 0))


def fit(
    default: Combiner, batch: Batch, signals: dict[str, Array], right: Array, most_units: int = _MOST_UNITS
) -> Combiner | None:
    """None if too few words have a known right candidate."""
    words = np.flatnonzero((row_sums(right, batch.bounds) > 0) & (np.diff(batch.bounds) > 1))
    if len(words) < _FEWEST_WORDS:
        return None
    rows, bounds, weight = _cases(batch, right, words)

    defaults, units = (
        dict(zip(default.names, default.direct, strict=True)),
        min(len(words) // _WORDS_PER_UNIT, most_units),
    )
    direct = np.array([defaults.get(name, 0.0) for name in signals])
    inner = np.random.default_rng(0).normal(0, 0.3, (len(signals) + 1, units))
    shape = Combiner(tuple(signals), direct, inner, np.zeros(units))
    everything = shape.matrix(signals)
    matrix, centre = everything[:, rows], np.append(direct, np.zeros(inner.size + units))

    pull = np.where(np.arange(len(centre)) < len(direct), _PULL, _HIDDEN_PULL)

    def loss_and_gradient(flat: Array) -> tuple[float, Array]:
        combiner = shape.with_parameters(flat)
        values, hidden = combiner.forward(matrix)
        loss, error = _loss(values, right[rows], bounds, weight)
        through = (1 - hidden * hidden) * error * combiner.outer[:, None].astype(np.float32)
        gradient = np.concatenate([matrix[:-1] @ error, (matrix @ through.T).ravel(), hidden @ error])
        return loss + float(pull @ (flat - centre) ** 2) / 2, gradient + pull * (flat - centre)

    start = np.concatenate([direct, inner.ravel(), np.zeros(units)])
    best = optimize.minimize(loss_and_gradient, start, jac=True, method="L-BFGS-B", options={"maxiter": _ITERATIONS})
    combiner = shape.with_parameters(best.x)

    values = combiner.forward(everything)[0].astype(np.float64)
    agreement = votes(batch, row_softmax(values, batch.bounds))[rows]

    def second_pass(consistency: float) -> float:
        pull = _PULL / 2 * (consistency - default.consistency) ** 2
        return _loss(values[rows] + consistency * agreement, right[rows], bounds, weight)[0] + pull

    return replace(combiner, consistency=float(optimize.minimize_scalar(second_pass, bounds=(0, 4)).x))


def _cases(batch: Batch, right: Array, words: Array) -> tuple[Array, Array, Array]:
    """The candidates of each choice to be fitted, their bounds, and each choice's weight.

    A word is a choice among all its candidates, and another among the dictionary's alone if that has the right one.
    """
    listed = batch.prior > 0
    again = np.flatnonzero((row_sums(right & listed, batch.bounds) > 0) & (row_sums(listed, batch.bounds) > 1))
    rows, bounds = take_rows(batch.bounds, np.append(words, again))
    keep = listed[rows] | (np.arange(len(rows)) < bounds[len(words)])
    # The long tail of rare words is where choices are hard, so repeats of one word count for less.
    _, word, repeats = np.unique(batch.identity[np.append(words, again)], return_inverse=True, return_counts=True)
    weight = repeats[word] ** -0.3 * np.where(np.arange(len(word)) < len(words), 1, _LISTED_WEIGHT)
    return rows[keep], filter_bounds(bounds, keep), weight * len(words) / weight.sum()


def _loss(values: Array, right: Array, bounds: Array, weight: Array) -> tuple[float, Array]:
    """The negative log likelihood of the right candidates, and its derivative by each value."""
    probability, word = row_softmax(values.astype(np.float64), bounds), owners(bounds)
    likelihood = row_sums(probability * right, bounds) + 1e-12
    error = weight[word] * probability * (1 - right / likelihood[word])
    return float(-(weight * np.log(likelihood)).sum()), error.astype(np.float32)
