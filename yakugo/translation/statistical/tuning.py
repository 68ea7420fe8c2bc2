"""The `decoder_weights` table: tuning for BLEU on the held-out pairs.

Each round decodes them, adds a sample of paths to a pool, and moves the weights to raise the pool's expected BLEU
(minimum risk training, after Smith and Eisner). The weights of the round that decoded best are kept.
"""

import math
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from sacrebleu.metrics.bleu import BLEU
from scipy import optimize

from yakugo.corpus.shards import list_shards
from yakugo.evaluation.bleu import bleu_metric
from yakugo.kernels import Array, kernel
from yakugo.kernels.memory import release_unused
from yakugo.kernels.ragged import bounds_of, owners, row_softmax, row_sums, take_rows
from yakugo.languages import language
from yakugo.learning.held_out import HeldOut, read_held_out
from yakugo.learning.trial import Trial
from yakugo.selection.selector import Selector
from yakugo.statistics.language_model import LanguageModel
from yakugo.statistics.vocabulary import START
from yakugo.tables.draft import Draft
from yakugo.translation.statistical.decoder import Decoder
from yakugo.translation.statistical.joint import score_rows
from yakugo.translation.statistical.options import FEATURES, LOCAL, Options

_TOKENS = 45_000  # of source text
_FEWEST_TOKENS = 1500
_LONGEST = 60
_SAMPLES = 60
_SHARPNESS = 4.0
_STIFFNESS = 0.03  # against moving far from where the pool was drawn


class _Pool(NamedTuple):
    sentence: Array
    features: Array
    statistics: Array  # for n from 1 to 4 the matches, and then the n-grams


class References(NamedTuple):
    words: Array
    bounds: Array
    metric: BLEU  # which holds their texts
    stretch: float  # the output should be so many times as long


def tune_decoder(draft: Draft) -> None:
    held_out, weights = read_held_out(draft), {}
    if held_out.source and draft.config.statistical.tuning_rounds:
        target = language(draft.config.target).analyse(held_out.target)
        trial = Trial(draft, target)
        decoder, selection = Decoder(trial), Selector(trial).select(held_out.source, held_out.passage)
        source = selection.batch.source
        sizes = np.diff(source.segment_bounds)
        single = np.diff(np.searchsorted(source.sentence_bounds, source.segment_bounds)) == 1
        usable = np.random.default_rng(0).permutation(np.flatnonzero(single & (sizes <= _LONGEST)))
        segments = np.sort(usable[np.cumsum(sizes[usable]) <= _TOKENS])
        if sizes[segments].sum() >= _FEWEST_TOKENS:
            groups = list(
                decoder.finder.find(selection, source.segment_bounds[segments], source.segment_bounds[segments + 1])
            )
            del selection
            release_unused()
            right = target.take(segments)
            metric = bleu_metric(draft.config.target, [held_out.target[segment] for segment in segments])
            references = References(
                decoder.finder.model.encode(right),
                right.segment_bounds,
                metric,
                _usual_length(draft, held_out),
            )
            tuned, bleu = tune(decoder, groups, references, draft.config.statistical.tuning_rounds)
            weights = dict(zip(FEATURES, tuned.tolist(), strict=True))
            draft.record("tuning", {"pairs": len(segments), "bleu_by_round": bleu})
    table = pa.table(
        {"feature": pa.array(list(weights), pa.string()), "weight": pa.array(list(weights.values()), pa.float64())}
    )
    draft.write("decoder_weights", "part-00000", table)


def _usual_length(draft: Draft, held_out: HeldOut) -> float:
    """The factor that makes the held-out translations as long, against their sources, as the corpus's are.

    A few documents' translators may be wordier than the rest, and the decoder would learn to match them. All their
    pairs count, and not just the short ones that are tuned on, since short sources get longer translations anywhere.
    """
    config, shards = draft.config, list_shards(draft.scratch, kind="parallel")
    source, target = (sum(shard.characters[lang] for shard in shards) for lang in (config.source, config.target))
    ours, theirs = (sum(map(len, texts)) for texts in (held_out.source, held_out.target))
    return target / source * ours / theirs


def tune(decoder: Decoder, groups: list[Options], references: References, rounds: int) -> tuple[Array, list[float]]:
    """The best weights, and each round's BLEU."""
    pools: list[_Pool] = []
    tried, scores, weights = [], [], decoder.weights
    for _ in range(rounds):
        drawn, texts = _draw(decoder, groups, references, weights)
        score = references.metric.corpus_score(texts, None)
        # The metric splits words in its own way, so it is the judge of whether the output is long enough.
        shortness = references.stretch * score.ref_len / max(score.sys_len, 1)
        tried.append(weights)
        scores.append(round(score.score / max(score.bp, 1e-9) * min(math.exp(1 - shortness), 1), 2))
        if len(tried) < rounds:
            pools = [_distinct([*pools, drawn])]
            if scores[-1] == max(scores):
                length = shortness * float(drawn.statistics[:: _SAMPLES + 1, 4].sum())
            weights = _improve(pools[0], tried[int(np.argmax(scores))], length)
    return tried[int(np.argmax(scores))], scores


def _draw(decoder: Decoder, groups: list[Options], references: References, weights: Array) -> tuple[_Pool, list[str]]:
    """Each sentence's best path and a sample of others, and the text of the best."""
    pools, texts = [], list[str]()
    for options in groups:
        path, bounds = decoder.paths(options, weights, _SAMPLES)
        sentence = np.arange(len(bounds) - 1) // (_SAMPLES + 1)
        features = path_features(decoder.finder.model, options, path, bounds, sentence)
        sentence += len(texts)
        statistics = bleu_statistics(*_words(options, path, bounds), references.words, references.bounds, sentence)
        pools.append(_Pool(sentence, features, statistics))
        best, best_bounds = take_rows(bounds, np.arange(0, len(sentence), _SAMPLES + 1))
        texts += decoder.texts(options, path[best], best_bounds)
    return _Pool(*map(np.concatenate, zip(*pools, strict=True))), texts


def _distinct(pools: list[_Pool]) -> _Pool:
    pool = _Pool(*map(np.concatenate, zip(*pools, strict=True)))
    signature = pool.sentence * 1e4 + np.round(pool.features @ np.cos(np.arange(len(FEATURES))), 4)
    _, rows = np.unique(signature, return_index=True)
    return _Pool(*(column[rows[np.argsort(pool.sentence[rows], kind="stable")]] for column in pool))


def _words(options: Options, path: Array, bounds: Array) -> tuple[Array, Array]:
    places, word_bounds = take_rows(options.word_bounds, path)
    return options.words[places], word_bounds[bounds]


def path_features(model: LanguageModel, options: Options, path: Array, bounds: Array, sentence: Array) -> Array:
    """For each path, the values that the search weighed."""
    words, word_bounds = _words(options, path, bounds)
    features = np.zeros((len(sentence), len(FEATURES)))
    features[:, :LOCAL] = np.add.reduceat(options.features[path], bounds[:-1], axis=0, dtype=np.float64)
    features[:, LOCAL] = model.score_sentences(words, word_bounds)

    start, stop = options.start[path], options.stop[path]
    previous, following = np.roll(stop, 1), np.roll(start, -1)
    previous[bounds[:-1]], following[bounds[1:] - 1] = options.bounds[sentence], options.bounds[sentence + 1]
    features[:, LOCAL + 1] = row_sums(np.abs(start - previous), bounds) + (following - stop)[bounds[1:] - 1]
    for side, in_order in enumerate((start == previous, stop == following)):
        chance = options.in_order[path, side].astype(np.float64)
        features[:, LOCAL + 2 + side] = row_sums(np.log(np.where(in_order, chance, 1 - chance)), bounds)
    places = take_rows(options.word_bounds, path)[0]
    features[:, LOCAL + 4] = score_rows(
        options.context, options.partners[places], options.codes[places], word_bounds, START
    )
    return features


def log_bleu(totals: Array, reference: float) -> tuple[float, Array]:
    """Log BLEU of summed statistics, and its derivative by each. The brevity penalty's corner is rounded."""
    matches, ngrams = totals[:4] + 1e-9, totals[4:] + 1e-9
    shortfall = 200 * (reference / ngrams[0] - 1)
    gradient = np.concatenate([0.25 / matches, -0.25 / ngrams])
    gradient[4] += (1 + np.tanh(shortfall / 2)) / 2 * reference / ngrams[0] ** 2
    return float(np.log(matches / ngrams).mean() - np.logaddexp(0, shortfall) / 200), gradient


def _improve(pool: _Pool, weights: Array, length: float) -> Array:
    bounds = bounds_of(np.bincount(pool.sentence))
    statistics, sentence = pool.statistics.astype(np.float64), owners(bounds)

    def loss(trial: Array) -> tuple[float, Array]:
        probability = row_softmax(_SHARPNESS * (pool.features @ trial), bounds)
        value, slope = log_bleu(probability @ statistics, length)
        gain = statistics @ slope
        gradient = _SHARPNESS * (
            (probability * (gain - row_sums(probability * gain, bounds)[sentence])) @ pool.features
        )
        return _STIFFNESS * float(((trial - weights) ** 2).sum()) - value, 2 * _STIFFNESS * (trial - weights) - gradient

    limits = [
        (1.0, 1.0) if name == "lm" else (None, 0.0) if name == "distortion" else (None, None) for name in FEATURES
    ]
    best: Array = optimize.minimize(
        loss, weights, jac=True, method="L-BFGS-B", bounds=limits, options={"maxiter": 30}
    ).x
    return best


@kernel
def bleu_statistics(words: Array, bounds: Array, references: Array, reference_bounds: Array, sentence: Array) -> Array:
    statistics = np.zeros((len(sentence), 8), np.int16)
    for row in range(len(sentence)):
        ours = words[bounds[row] : bounds[row + 1]]
        theirs = references[reference_bounds[sentence[row]] : reference_bounds[sentence[row] + 1]]
        used = np.zeros((4, len(theirs)), np.bool_)  # each n-gram of the reference is matched once at most
        for i in range(len(ours)):
            credited = 0
            for j in range(len(theirs)):
                n = 0
                while n < 4 and i + n < len(ours) and j + n < len(theirs) and ours[i + n] == theirs[j + n]:
                    if not credited >> n & 1 and not used[n, j]:
                        used[n, j], credited = True, credited | 1 << n
                        statistics[row, n] += 1
                    n += 1
        for n in range(4):
            statistics[row, 4 + n] = max(len(ours) - n, 0)
    return statistics
