"""The weights of the check `negation`."""

import random

import numpy as np

from benchmarks.checks.faults import flip_negation
from fitting.corpora import Corpora
from fitting.logit import fit_log_odds
from yakugo.checks.checker import Checker
from yakugo.checks.negation import unanswered

PATH = "yakugo/checks/data/negation.tsv"
HEADER = """\
The log odds that a negation without a counterpart is a fault.
By maximum likelihood on training pairs in both directions, as they are and with a negation added or taken away."""

_FLIPPED = 0.2  # of the pairs


def _flipped(text: str, lang: str, chance: random.Random) -> str | None:
    """Twice in one text of five, so that some negations move."""
    once = flip_negation(text, lang, chance) if chance.random() < _FLIPPED else None
    twice = flip_negation(once, lang, chance) if once and chance.random() < _FLIPPED else once
    return twice if twice != text else once


def fit(corpora: Corpora) -> list[dict[str, float]]:
    chance, rows, is_flipped = random.Random(0), list[dict[str, float]](), list[bool]()
    for source, target in (("ja", "en"), ("en", "ja")):
        checker, whole = (
            Checker(source, target),
            [(row[source], row[target]) for row in corpora.translated_from(source)],
        )
        found = list(unanswered(checker.pairs(*zip(*whole, strict=True))))
        doubted = {(whole[it.row][0], it.finding.message) for it in found}
        flipped = [(one, text) for one, other in whole if (text := _flipped(other, target, chance))]
        planted = list(unanswered(checker.pairs(*zip(*flipped, strict=True))))
        planted = [it for it in planted if (flipped[it.row][0], it.finding.message) not in doubted]
        rows += [it.features for it in (*found, *planted)]
        is_flipped += [False] * len(found) + [True] * len(planted)
    features = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return [fit_log_odds(features, np.arange(len(rows) + 1), np.array(is_flipped))]
