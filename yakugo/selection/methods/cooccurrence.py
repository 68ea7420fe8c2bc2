"""`cooccurrence`: the seven steps of Suzuki and Kumano, with their compound ("Collo") mode.

As in the paper, only nouns become fixed words. Other words are decided by steps 4 to 6 and are evidence for nothing.
"""

from typing import NamedTuple

import numpy as np

from yakugo.kernels import Array, kernel
from yakugo.kernels.hashing import expect, find, pair_key, string_pieces
from yakugo.languages.tokens import NOUNS
from yakugo.selection.batch import Batch
from yakugo.selection.scorer import Scorer, Scores
from yakugo.statistics.compounds import Compounds
from yakugo.statistics.cooccurrence import Cooccurrences
from yakugo.tables.store import Tables

_UNDECIDED, _COMPOUND = 7, 0  # beside the paper's step numbers
_LONGEST_COMPOUND = 3  # words
_REASONS = {
    _COMPOUND: "step 1: the corpus has this compound",
    1: "step 1: the only candidate",
    3: "step 3: frequent enough to anchor the sentence",
    4: "step 4: co-occurs with",
    5: "step 5: significantly the most frequent",
    6: "step 6: co-occurs with",
}


class _Constants(NamedTuple):
    sentences: float  # M
    alpha: float
    beta: float
    entropy_threshold: float
    enough_fixed_words: int
    theta: float
    z: float


class _State(NamedTuple):
    step: Array  # for each word, the step that decided it
    choice: Array  # for each word
    values: Array  # for each candidate


class SevenSteps(Scorer):
    needs = ("cooccurrence",)

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self._settings = tables.config.selection.cooccurrence
        self._pairs = Cooccurrences(tables)
        self._compounds = Compounds(tables) if self._settings.compounds and tables.has("compounds") else None

    def score(self, batch: Batch) -> Scores:
        words, vocabulary, settings = batch.words, batch.targets.vocabulary, self._settings
        noun = NOUNS[words.pos]
        state = _State(np.full(len(words), _UNDECIDED), np.full(len(words), -1), np.full(len(batch.target), np.nan))
        if self._compounds is not None:
            touches = np.append(
                noun[:-1] & noun[1:] & (words.stop[:-1] == words.first[1:]) & (np.diff(batch.sentence) == 0), False
            )
            pieces = string_pieces(batch.targets.keys)[batch.target]
            separator = string_pieces([batch.targets.language.separator])[0]
            _fix_compounds(self._compounds.table, pieces, separator, batch.bounds, touches[: len(words)], state)
        constants = _Constants(
            max(vocabulary.sentences, 1),
            *(getattr(settings, name) for name in _Constants._fields[1:]),
        )
        counts = vocabulary.term_count[batch.term].astype(np.float64)
        _run_steps(self._pairs.table, batch.term, counts, batch.bounds, noun, batch.sentence_bounds, constants, state)
        return Scores(state.values, lambda candidate: self._evidence(batch, state, candidate))

    def _evidence(self, batch: Batch, state: _State, candidate: int) -> str:
        word = batch.word[candidate]
        step = int(state.step[word])
        if step not in (4, 6):
            return _REASONS[step] if state.choice[word] == candidate else ""
        earlier = [
            other for other in batch.neighbours(word) if state.step[other] < step and NOUNS[batch.words.pos[other]]
        ]
        fixed = state.choice[earlier]
        shared = self._pairs.sentences(batch.term[fixed], np.full(len(fixed), batch.term[candidate]))
        partners = dict.fromkeys(batch.text_of(other) for other in fixed[shared > 0])
        return f"{_REASONS[step]} {', '.join(partners)}" if partners else ""


@kernel
def _fix_compounds(
    compounds: Array, pieces: Array, separator: Array, bounds: Array, touches: Array, state: _State
) -> None:
    """Where nouns touch, fix the commonest combination of their candidates that is a compound, longest first."""
    counts = compounds.view(np.float32)
    for first in range(len(touches)):
        stop = first + 1
        while touches[stop - 1] and stop - first < _LONGEST_COMPOUND:
            stop += 1
        while stop - first > 1 and state.step[first] == _UNDECIDED:
            sizes = bounds[first + 1 : stop + 1] - bounds[first:stop]
            best, best_count = -1, 0.0
            for combination in range(sizes.prod()):
                key, rest = np.uint64(0), combination
                for word in range(first, stop):
                    piece = pieces[bounds[word] + rest % sizes[word - first]]
                    key = (key * separator[1] + separator[0] if word > first else key) * piece[1] + piece[0]
                    rest //= sizes[word - first]
                slot = find(compounds, key)
                if slot >= 0 and counts[slot, 2] > best_count:
                    best, best_count = combination, counts[slot, 2]
            for word in range(first, stop if best >= 0 else first):
                state.step[word], state.choice[word] = _COMPOUND, bounds[word] + best % sizes[word - first]
                state.values[bounds[word] : bounds[word + 1]] = np.log(0.5)
                state.values[state.choice[word]] = np.log(best_count + 0.5)
                best //= sizes[word - first]
            stop -= 1


@kernel
def _entropy(count: float, sentences: float) -> float:
    return -count / sentences * np.log2(count / sentences) if count else 0.0  # eq. 14


@kernel
def _strength(pairs: Array, term: Array, counts: Array, candidate: int, fixed: Array, constants: _Constants) -> float:
    """ε of eq. 16. A pair that was never seen is skipped, and a candidate with no pair has no strength."""
    weighted = pairs.view(np.float32)
    information, conditional, seen = 0.0, 0.0, False
    for other in fixed:
        slot = find(pairs, pair_key(min(term[candidate], term[other]), max(term[candidate], term[other])))
        if slot >= 0:
            shared, seen = weighted[slot, 3], True
            information += np.log2(shared * constants.sentences / (counts[candidate] * counts[other]))  # eq. 8, 9
            conditional -= shared / constants.sentences * np.log2(shared / counts[other])  # eq. 12
    mutual = _entropy(counts[candidate], constants.sentences) - conditional  # eq. 15
    return constants.alpha * information + constants.beta * mutual if seen else np.nan


@kernel
def _fixed_words(term: Array, noun: Array, low: int, high: int, state: _State) -> Array:
    """The chosen candidates of the sentence's decided nouns, each translation once."""
    fixed = np.empty(high - low, np.int64)
    count = 0
    for word in range(low, high):
        choice = state.choice[word]
        if noun[word] and choice >= 0 and (term[choice] == 0 or not (term[fixed[:count]] == term[choice]).any()):
            fixed[count] = choice
            count += 1
    return fixed[:count]


@kernel
def _decide(word: int, step: int, bounds: Array, state: _State) -> None:
    """Take the word's best value, if it has any."""
    for candidate in range(bounds[word], bounds[word + 1]):
        value = state.values[candidate]
        if not np.isnan(value) and (state.choice[word] < 0 or value > state.values[state.choice[word]]):
            state.step[word], state.choice[word] = step, candidate


@kernel
def _anchor(
    counts: Array, bounds: Array, noun: Array, low: int, high: int, constants: _Constants, state: _State
) -> None:
    """Step 3, once: fix the undecided noun whose candidate has the highest entropy above the threshold."""
    best, highest = -1, constants.entropy_threshold
    for word in range(low, high):
        for candidate in range(bounds[word], bounds[word + 1] if noun[word] and state.choice[word] < 0 else 0):
            if _entropy(counts[candidate], constants.sentences) > highest:
                best, highest = word, _entropy(counts[candidate], constants.sentences)
    if best >= 0:
        for candidate in range(bounds[best], bounds[best + 1]):
            state.values[candidate] = np.log(max(_entropy(counts[candidate], constants.sentences), 1e-9))
        _decide(best, 3, bounds, state)


@kernel
def _run_steps(
    pairs: Array,
    term: Array,
    counts: Array,
    bounds: Array,
    noun: Array,
    sentence_bounds: Array,
    constants: _Constants,
    state: _State,
) -> None:
    for sentence in range(len(sentence_bounds) - 1):
        low, high = sentence_bounds[sentence], sentence_bounds[sentence + 1]
        for word in range(low, high):
            if bounds[word + 1] - bounds[word] == 1:
                state.values[bounds[word]] = 0.0
                _decide(word, 1, bounds, state)
        fixed = _fixed_words(term, noun, low, high, state)
        if len(fixed) < constants.enough_fixed_words or not counts[fixed].any():
            _anchor(counts, bounds, noun, low, high, constants, state)
            _anchor(counts, bounds, noun, low, high, constants, state)
        for step in (4, 5, 6):
            fixed = _fixed_words(term, noun, low, high, state)
            for word in range(low, high):
                if state.choice[word] >= 0:
                    continue
                first, stop = bounds[word], bounds[word + 1]
                if step != 5:
                    for ours in term[first:stop]:
                        for other in fixed:
                            expect(pairs, pair_key(min(ours, term[other]), max(ours, term[other])))
                    for candidate in range(first, stop):
                        state.values[candidate] = _strength(pairs, term, counts, candidate, fixed, constants)
                elif _clearly_commonest(counts[first:stop], constants):
                    for candidate in range(first, stop):
                        state.values[candidate] = np.log(counts[candidate] + 0.5)
                _decide(word, step, bounds, state)


@kernel
def _clearly_commonest(counts: Array, constants: _Constants) -> bool:
    """The interval test of eq. 18, after Dagan and Itai."""
    most, second = 0.5, 0.5
    for count in counts:
        most, second = max(most, count + 0.5), max(second, min(most, count + 0.5))
    return bool(np.log(most / second) >= constants.theta + constants.z * np.sqrt(1 / most + 1 / second))
