"""The weights of the checks `omission` and `addition`."""

import random

import numpy as np

from benchmarks.checks.faults import drop_clause
from benchmarks.files import read_tsv
from fitting.corpora import Corpora
from fitting.logit import fit_log_odds
from yakugo.checks.checker import Checker
from yakugo.checks.coverage import features, sides

PATH = "yakugo/checks/data/coverage.tsv"
HEADER = """\
The log odds that the other side lacks a clause of the Japanese side, and of the English side.
By maximum likelihood on training pairs of Tatoeba, Kyoto and Python's documentation, whole and with a clause dropped."""

_PAIRS = {"tatoeba": 30_000, "kyoto": 4_000, "pydocs": 8_000}


def fit(corpora: Corpora) -> list[dict[str, float]]:
    chance, rows = random.Random(0), []
    for corpus, count in _PAIRS.items():
        rows += chance.sample(read_tsv(corpora.workspace.data / corpus / "train.tsv.gz"), count)
    columns = []
    for more, less in (("ja", "en"), ("en", "ja")):
        whole = [(row[more], row[less]) for row in rows]
        cut = [(source, text) for source, target in whole if (text := drop_clause(target, less, chance))]
        pairs = Checker(more, less).pairs(*zip(*whole, *cut, strict=True))
        is_cut = np.arange(len(pairs)) >= len(whole)
        columns.append(fit_log_odds(features(*sides(pairs)), np.arange(len(pairs) + 1), is_cut))
    return columns
