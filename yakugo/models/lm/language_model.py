"""Queries to the n-gram language model. All scores are base-10 logarithms."""

from collections.abc import Iterator

import numpy as np

from yakugo.kernels import Array, Bools, Floats, Ints, Keys, as_numpy, kernel
from yakugo.kernels.hashing import extend, find, find_all, float_payload, float_table, tuple_keys
from yakugo.kernels.ragged import owners, row_sums
from yakugo.languages.tokens import Tokens
from yakugo.models.counts.settings import NgramSettings
from yakugo.models.counts.vocabulary import END, START, UNKNOWN, Vocabulary
from yakugo.models.lm.ngrams import ngram_keys
from yakugo.store.tables import Tables


class LanguageModel:
    def __init__(self, tables: Tables) -> None:
        self.order = tables.config.section(NgramSettings).order
        self.vocabulary = Vocabulary(tables, tables.config.target)
        # Keyed by the words from last to first, so that one growing key tries ever longer histories.
        self.table: Keys = tables.index("lm", lambda: _index(tables))["table"]

    def encode(self, tokens: Tokens) -> Ints:
        """Ids for scoring. A word that the corpus has only as a lemma or term is unknown here."""
        words = self.vocabulary.encode(tokens)
        return np.where(self.vocabulary.count[words] > 0, words, np.int32(UNKNOWN))

    def score(self, words: Ints, bounds: Ints) -> Floats:
        """Each word's probability given the words before it in its row."""
        return _score_rows(self.table, self.order, words, bounds)

    def score_sentences(self, words: Ints, bounds: Ints) -> Floats:
        """The probability of each row as a whole sentence, with its end."""
        rows = np.arange(len(bounds))
        marked = np.insert(np.insert(words, bounds[1:], END), bounds[:-1] + rows[:-1], START).astype(np.int32)
        return row_sums(self.score(marked, bounds + 2 * rows) * (marked != START), bounds + 2 * rows)

    def has_ngrams(self, words: Ints, bounds: Ints, order: int) -> Bools:
        """For each word, whether the model has the n-gram that it ends within its row."""
        is_known = find_all(self.table, tuple_keys([np.roll(words, back) for back in range(order)])) >= 0
        return is_known & (np.arange(len(words)) - bounds[owners(bounds)] >= order - 1)

    def perplexity(self, tokens: Tokens) -> float:
        """Over all words and sentence ends, unknown words included."""
        total = self.score_sentences(self.encode(tokens), tokens.sentence_bounds).sum()
        return float(10 ** (-total / (len(tokens) + tokens.sentences)))

    def backoffs(self, keys: Ints) -> Floats:
        """The back-off weights of n-grams of the model, shaped (order, rows)."""
        weights: Floats = float_payload(self.table)[find_all(self.table, tuple_keys(keys[::-1])), 1]
        return weights


def scan_ngrams(tables: Tables, table: str, column: str, prefix: str = "") -> Iterator[tuple[Ints, Array]]:
    """The words and one column of each file of an n-gram table, from the lowest order up."""
    for rows in filter(len, tables.scan(table, prefix=prefix)):
        yield ngram_keys(rows, rows["order"][0].as_py()), as_numpy(rows[column])


def _index(tables: Tables) -> dict[str, Keys]:
    batches = ((tuple_keys(keys[::-1]), values, 0.0) for keys, values in scan_ngrams(tables, "lm", "log_probability"))
    table = float_table(tables.rows("lm"), batches)
    for keys, values in scan_ngrams(tables, "lm_backoff", "log_backoff"):
        float_payload(table)[find_all(table, tuple_keys(keys[::-1])), 1] = values
    return {"table": table}


@kernel
def advance(
    table: Keys, order: int, words: Ints, backoffs: Floats, known: int, word: int | np.integer
) -> tuple[float, int]:
    """Score `word` after a history, and make it part of that history in place.

    The history is `words[:known]`, latest first, with the back-off weight of each of its n-grams in `backoffs`.
    It is kept only as long as the model knows it. Returns the score and the new `known`.
    """
    values = table.view(np.float32)
    key, score, matched, earlier_backoff = np.uint64(0), 0.0, 0, 0.0
    for length in range(known + 1):
        passed_word, passed_backoff = words[length], backoffs[length]
        if matched == length:
            key = extend(key, word)
            slot = find(table, key)
            if slot >= 0:
                score, matched = values[slot, 2], length + 1
                words[length], backoffs[length] = word, values[slot, 3]
        if matched <= length:
            score += earlier_backoff
        word, earlier_backoff = passed_word, passed_backoff
    return score, min(matched, order - 1)


@kernel
def _score_rows(table: Keys, order: int, words: Ints, bounds: Ints) -> Floats:
    scores = np.empty(len(words), np.float64)
    history, backoffs = np.zeros(order, np.int32), np.zeros(order, np.float32)
    for row in range(len(bounds) - 1):
        known = 0
        for place in range(bounds[row], bounds[row + 1]):
            scores[place], known = advance(table, order, history, backoffs, known, words[place])
    return scores
