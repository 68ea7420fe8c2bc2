"""The weights of a word link's probability under an encoder."""

import numpy as np

from benchmarks.accuracy.models import KYOTO_JA_EN
from benchmarks.files import Record, read_jsonl
from fitting.corpora import Corpora
from fitting.logit import fit_log_odds
from yakugo.kernels import Bools
from yakugo.languages import language
from yakugo.languages.tokens import Tokens
from yakugo.models.alignment.links import WordAligner
from yakugo.models.encoder.aligner import EncoderAligner
from yakugo.models.encoder.checkpoint import RECOMMENDED
from yakugo.models.encoder.vectors import Encoder
from yakugo.store.model import Model

PATH = "yakugo/models/encoder/data/links.tsv"
HEADER = """\
The log odds that two words are linked: with a model of parallel text, and with the encoder alone.
With multilingual BERT, on the first half of the pairs that people linked for the Kyoto Free Translation Task."""


def _overlaps(item: Record, lang: str, tokens: Tokens, pair: int) -> Bools:
    """(the item's own tokens, yakugo's)."""
    spans, own = np.array(item[f"{lang}_tokens"]), slice(*tokens.segment_bounds[pair : pair + 2])
    overlaps: Bools = (spans[:, :1] < tokens.end[own]) & (tokens.start[own] < spans[:, 1:])
    return overlaps


def _linked(item: Record, source: Tokens, target: Tokens, pair: int) -> Bools:
    """(source tokens, target tokens)."""
    ours, theirs = np.array(item["gold"], int).reshape(-1, 2).T
    linked: Bools = _overlaps(item, "ja", source, pair)[ours].T @ _overlaps(item, "en", target, pair)[theirs]
    return linked


def fit(corpora: Corpora) -> list[dict[str, float]]:
    items = read_jsonl(corpora.workspace.data / "kyoto/align.jsonl")
    items = items[: len(items) // 2]
    source, target = (language(lang).analyse([item[lang] for item in items]) for lang in ("ja", "en"))
    right = np.concatenate([_linked(item, source, target, pair).ravel() for pair, item in enumerate(items)])
    columns = []
    for aligner in (WordAligner(Model.open(str(corpora.workspace.model(KYOTO_JA_EN)))), None):
        pairs = list(EncoderAligner(Encoder(RECOMMENDED), aligner).features(source, target))
        features = {name: np.concatenate([pair[name].ravel() for pair in pairs]) for name in pairs[0]}
        columns.append(fit_log_odds(features, np.arange(len(right) + 1), right))
    return [columns[0], dict.fromkeys(columns[0], 0.0) | columns[1]]
