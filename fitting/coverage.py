"""The weights of the checks `omission` and `addition`."""

import random

import numpy as np

from benchmarks.checks.faults import drop_clause
from fitting.corpora import Corpora
from fitting.logit import fit_log_odds
from yakugo.checks.checker import Checker
from yakugo.checks.coverage import COLUMNS, features, sides

PATH = "yakugo/checks/data/coverage.tsv"
HEADER = """\
The log odds of an omission in ja→en and en→ja, and of an addition in ja→en and en→ja.
By maximum likelihood on training pairs that were translated in that direction, whole and with a clause dropped."""


def fit(corpora: Corpora) -> list[dict[str, float]]:
    chance, columns = random.Random(0), []
    for check, source, target in COLUMNS:
        more, less = (source, target) if check == "omission" else (target, source)
        whole = [(row[more], row[less]) for row in corpora.translated_from(source)]
        cut = [(one, text) for one, other in whole if (text := drop_clause(other, less, chance))]
        pairs = Checker(more, less).pairs(*zip(*whole, *cut, strict=True))
        is_cut = np.arange(len(pairs)) >= len(whole)
        columns.append(fit_log_odds(features(*sides(pairs)), np.arange(len(pairs) + 1), is_cut))
    return columns
