"""The `selector_weights` table: `auto` fitted to the held-out pairs by maximum likelihood, which calibrates it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import optimize

from yakugo.kernels import Array
from yakugo.kernels.ragged import owners, row_softmax, row_sums, take_rows
from yakugo.learning.held_out import read_held_out
from yakugo.learning.references import right_candidates
from yakugo.learning.trial import Trial
from yakugo.selection.batch import Batch
from yakugo.selection.combiner import Combiner, Combiners, plain_signals, signals_of, votes
from yakugo.selection.selector import Selector
from yakugo.tables.draft import Draft

_FEWEST_WORDS = 300
_WORDS_PER_UNIT = 500
_MOST_UNITS = 24
_PULL = 3.0  # towards the weights that a fit starts from, in words' worth of evidence
_HIDDEN_PULL = 60.0  # towards 0
_ITERATIONS = 100


class Cases(NamedTuple):
    """Choices with known answers."""

    batch: Batch
    signals: dict[str, Array]
    right: Array  # for each candidate

    @property
    def words(self) -> Array:
        return np.flatnonzero((row_sums(self.right, self.batch.bounds) > 0) & (np.diff(self.batch.bounds) > 1))


def fit_selector(draft: Draft) -> None:
    fitted = _fit_combiners(draft)
    table = (fitted or Combiners.default(draft)).to_table()
    draft.write("selector_weights", "part-00000", table if fitted else table.slice(0, 0))


def _fit_combiners(draft: Draft) -> Combiners | None:
    held_out = read_held_out(draft)
    if not held_out.source:
        return None
    selector = Selector(trial := Trial(draft))
    if selector.finder.auto != "auto":
        return None
    text = held_out.source, selector.finder.source.analyse(held_out.source), held_out.passage

    def scored(batch: Batch, right: Array) -> Cases:
        return Cases(batch, plain_signals(batch) | signals_of(batch, selector.score(batch)), right)

    def reviewed(cases: Cases) -> Cases:
        reviews = selector.review(cases.batch, guess.first_guess(cases.batch, cases.signals))
        return cases._replace(signals=cases.signals | signals_of(cases.batch, reviews))

    batch = selector.finder.batch(*text)[0]
    cases = scored(batch, right_candidates(trial, batch, trial.target))
    if len(cases.words) < _FEWEST_WORDS:
        return None
    guess = fit(Combiners.default(draft).found, cases, most_units=0)
    found = fit(guess, reviewed(cases))

    del cases
    batch = selector.finder.token_batch(*text)
    cases = scored(*_as_questions(batch, right_candidates(trial, batch, trial.target)))
    return Combiners(guess, found, fit(found, reviewed(cases)) if len(cases.words) >= _FEWEST_WORDS else found)


def _as_questions(batch: Batch, right: Array) -> tuple[Batch, Array]:
    """A word that got a dictionary's translation is offered those alone. The other words stay, as its context."""
    listed = batch.prior > 0
    keep = listed | (row_sums(right & listed, batch.bounds) == 0)[batch.word]
    return batch.keeping(keep), (right & listed)[keep]


def fit(start: Combiner, cases: Cases, most_units: int = _MOST_UNITS) -> Combiner:
    (batch, signals, right), words = cases, cases.words
    rows, bounds = take_rows(batch.bounds, words)
    # The long tail of rare words is where choices are hard, so repeats of one word count for less.
    _, word, repeats = np.unique(batch.identity[words], return_inverse=True, return_counts=True)
    weight = repeats[word] ** -0.3
    weight /= weight.mean()

    # The fit sees standardised signals, so that one pull suits them all.
    matrix = np.stack([values[rows] for values in (*signals.values(), np.ones(len(right)))], dtype=np.float32)
    mean, spread = matrix[:-1].mean(axis=1), matrix[:-1].std(axis=1) + 0.1
    matrix[:-1] -= mean[:, None]
    matrix[:-1] /= spread[:, None]

    units, known = min(len(words) // _WORDS_PER_UNIT, most_units), dict(zip(start.names, start.direct, strict=True))
    direct = np.array([known.get(name, 0.0) for name in signals]) * spread
    shape = Combiner(tuple(signals), direct, np.zeros((len(signals) + 1, units)), np.zeros(units))
    centre = np.append(direct, np.zeros(shape.inner.size + units))
    pull = np.where(np.arange(len(centre)) < len(direct), _PULL, _HIDDEN_PULL)

    def loss_and_gradient(flat: Array) -> tuple[float, Array]:
        combiner = shape.with_parameters(flat)
        values, hidden = combiner.forward(matrix)
        loss, error = _loss(values, right[rows], bounds, weight)
        inward = matrix @ ((hidden > 0) * error).T * combiner.outer
        gradient = np.concatenate([matrix[:-1] @ error, inward.ravel(), hidden @ error])
        return loss + float(pull @ (flat - centre) ** 2) / 2, gradient + pull * (flat - centre)

    first = np.append(direct, np.random.default_rng(0).normal(0, 0.1, len(centre) - len(direct)))
    best = shape.with_parameters(
        optimize.minimize(loss_and_gradient, first, jac=True, method="L-BFGS-B", options={"maxiter": _ITERATIONS}).x
    )
    inner = best.inner[:-1] / spread[:, None]
    combiner = replace(best, direct=best.direct / spread, inner=np.vstack([inner, best.inner[-1] - mean @ inner]))

    values = combiner.first_pass(signals)
    agreement = votes(batch, row_softmax(values, batch.bounds))[rows]

    def second_pass(consistency: float) -> float:
        pull = _PULL / 2 * (consistency - start.consistency) ** 2
        return _loss(values[rows] + consistency * agreement, right[rows], bounds, weight)[0] + pull

    return replace(combiner, consistency=float(optimize.minimize_scalar(second_pass, bounds=(0, 4)).x))


def _loss(values: Array, right: Array, bounds: Array, weight: Array) -> tuple[float, Array]:
    """The negative log likelihood of the right candidates, and its derivative by each value."""
    probability, word = row_softmax(values.astype(np.float64), bounds), owners(bounds)
    likelihood = row_sums(probability * right, bounds) + 1e-12
    error = weight[word] * probability * (1 - right / likelihood[word])
    return float(-(weight * np.log(likelihood)).sum()), error.astype(np.float32)
