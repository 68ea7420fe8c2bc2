"""The default weights of the quality score."""

import numpy as np
import pyarrow as pa

from fitting.corpora import Corpora, first, side
from yakugo.engines.chain import Chain
from yakugo.training.quality import fit_weights, outcomes

PATH = "yakugo/engines/data/quality.tsv"
HEADER = """\
The log odds whose probability is a translation's expected chrF, for a target with spaces and for one without.
On held-out training pairs of Tatoeba and Python's documentation, with models of pairs and of the target side."""

_CHARACTERS = {"tatoeba": 1_500_000, "pydocs": 800_000}
_HELD_OUT = 120_000


def fit(corpora: Corpora) -> list[dict[str, float]]:
    columns = []
    for source, target in (("ja", "en"), ("en", "ja")):
        found = []
        for corpus, characters in _CHARACTERS.items():
            training, held_out = corpora.split(corpus)
            text, asked = first(training, characters), first(held_out, _HELD_OUT)
            for model in (
                corpora.model(f"{corpus}-few-pairs", source, target, "decoder_weights,memory", parallel=text),
                corpora.model(f"{corpus}-few-texts", source, target, "lm,cooccurrence,compounds", monolingual=text),
            ):
                sources = side(asked, source)
                found.append(outcomes(model, Chain.of(model), sources, side(asked, target), np.arange(len(sources))))
        columns.append(fit_weights(pa.concat_tables(found), {}))
    return columns
