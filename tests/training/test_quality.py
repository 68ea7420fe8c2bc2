import numpy as np
import pyarrow as pa
import pytest

from yakugo.training.quality import fit_weights


def test_weights_follow_the_scores_and_keep_their_prior_where_there_is_no_evidence():
    signal = np.random.default_rng(0).normal(size=2000)
    columns = {"bias": np.ones(2000), "signal": signal, "absent": np.zeros(2000)}
    weights = fit_weights(pa.table(columns | {"chrf": 1 / (1 + np.exp(0.5 - signal))}), {"absent": 0.7, "signal": -1})
    assert weights == pytest.approx({"bias": -0.5, "signal": 1, "absent": 0.7}, abs=0.02)
