"""The tables `check_offsets` and `quality_weights`: fitting the checks and the quality score to the held-out pairs."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
from sacrebleu.metrics.chrf import CHRF

from yakugo.checks.checker import Checker
from yakugo.checks.coverage import offsets_for
from yakugo.corpus.held_out import read_held_out
from yakugo.engines.chain import Chain, engines_for
from yakugo.engines.quality import Estimator, default_weights
from yakugo.engines.segments import translate_segments
from yakugo.kernels import Floats, Ints, as_numpy
from yakugo.languages import language
from yakugo.selection.selector import Selector
from yakugo.store.draft import Draft
from yakugo.store.tables import Tables
from yakugo.training.selection.validation import ValidationTables

_PAIRS, _BATCH, _FEWEST = 1600, 400, 100
_PRIOR = 0.5  # how firmly the shipped weights hold, against the variance of one pair's score
_STEPS = 12


def _sample(draft: Draft) -> Ints:
    count = len(read_held_out(draft).source)
    return np.sort(np.random.default_rng(0).permutation(count)[: _PAIRS * (count >= _FEWEST)])


def calibrate_checks(draft: Draft) -> None:
    held_out, rows, offsets = read_held_out(draft), _sample(draft), dict[str, float]()
    if len(rows):
        checker = Checker(draft.config.source, draft.config.target)
        offsets = offsets_for(checker.pairs(*([side[row] for row in rows] for side in held_out[:2])))
    draft.write("check_offsets", "part-00000", _table("check", "offset", offsets))


def list_batches(draft: Draft) -> list[tuple[Draft, int, list[int]]]:
    rows = _sample(draft).tolist()
    return [(draft, low, rows[low : low + _BATCH]) for low in range(0, len(rows), _BATCH)]


def outcomes(tables: Tables, chain: Chain, sources: list[str], references: Sequence[str], passage: Ints) -> pa.Table:
    """The features of each translation that an engine wrote, and its `chrf` from 0 to 1."""
    assert chain.checker
    rendered, metric = translate_segments(Selector(tables), chain, sources, passage), CHRF()
    texts = [text or "" for text in rendered.texts]
    features = Estimator(tables, chain.checker).features(chain.checker.pairs(sources, texts), rendered)
    scores = [metric.sentence_score(text, [right]).score / 100 for text, right in zip(texts, references, strict=True)]
    return pa.table({**features, "chrf": scores}).filter(~np.isin(rendered.routes, ("memory", "copied")))


def score_batch(draft: Draft, low: int, rows: list[int]) -> None:
    """Without the memory and the examples, which hold these very pairs."""
    held_out, validation = read_held_out(draft), ValidationTables(draft)
    names = [name for name in engines_for(validation, "sentence") if name in ("statistical", "transfer")]
    sources, references = ([side[row] for row in rows] for side in held_out[:2])
    found = outcomes(validation, Chain.of(validation, names=names), sources, references, held_out.passage[rows])
    draft.scratch.write(f"quality/{low:09d}", found)


def fit_weights(found: pa.Table, prior: Mapping[str, float]) -> dict[str, float]:
    """Logistic regression on a fraction, by Newton's method, with the weights drawn towards `prior`."""
    names = [name for name in found.column_names if name != "chrf"]
    features: Floats = np.stack([as_numpy(found[name]) for name in names], axis=1)
    weights = centre = np.array([prior.get(name, 0.0) for name in names])
    for _ in range(_STEPS):
        expected = 1 / (1 + np.exp(-features @ weights))
        gradient = features.T @ (expected - as_numpy(found["chrf"])) + _PRIOR * (weights - centre)
        curvature = features.T * np.maximum(expected * (1 - expected), 0.05) @ features + _PRIOR * np.eye(len(names))
        weights = weights - np.linalg.solve(curvature, gradient)
    return dict(zip(names, weights.round(4).tolist(), strict=True))


def write_weights(draft: Draft) -> None:
    weights, tables = dict[str, float](), list(draft.scratch.tables("quality"))
    if sum(map(len, tables)) >= _FEWEST:
        weights = fit_weights(pa.concat_tables(tables), default_weights(language(draft.config.target).separator))
    draft.write("quality_weights", "part-00000", _table("feature", "weight", weights))


def _table(key: str, value: str, rows: Mapping[str, float]) -> pa.Table:
    return pa.table({key: pa.array(rows, pa.string()), value: pa.array(rows.values(), pa.float64())})
