"""Beam search over translation options (Koehn), with cube pruning (Chiang).

Stack n holds hypotheses that cover n source tokens. It is filled best first from all (hypothesis, span) pairs that
lead to it, so the language model is asked only about the most promising options.
"""

import heapq
from typing import Any, NamedTuple

import numpy as np

from yakugo.engines.phrase_based.joint import HISTORY, Context, joint_score
from yakugo.kernels import Floats, Ints, Keys, kernel
from yakugo.kernels.hashing import extend
from yakugo.models.counts.vocabulary import END, START
from yakugo.models.lm.language_model import advance

_POPS_PER_SLOT = 4
_GAP, _LAST, _KNOWN, _OPTION, _PREVIOUS, _RECOMBINED = range(6)  # columns of an edge


class Lattice(NamedTuple):
    """The options of many sentences, by source span. Those of a span come best first."""

    sentence_bounds: Ints  # over source places
    span_bounds: Ints  # of each place's spans
    span_stop: Ints
    option_bounds: Ints  # of each span's options
    word_bounds: Ints  # of each option's target words
    words: Ints
    codes: Ints  # of the words, for the joint model
    partners: Ints  # the place that each word translates
    score: Floats  # all but what depends on the neighbours
    estimate: Floats  # the same, with the language model's and the joint model's scores out of context
    order: Floats  # (options, 4): its score out of order and in order, after the last phrase and before the next


class Beam(NamedTuple):
    width: int
    distortion_limit: int
    distortion: float  # weights
    language_model: float
    joint: float
    samples: int  # further paths to draw for each sentence, after the best
    afresh: bool = False  # a sentence's samples do not depend on the sentences before it


class _Graph(NamedTuple):
    """The search graph of one sentence. An edge is a hypothesis, and edge 0 is the empty one."""

    edges: Ints  # (edges, 6); `_RECOMBINED` chains those that were recombined
    score: Floats  # for each edge
    covered: Ints  # for each edge, the bits of `_cover`
    history: Ints  # (edges, n-gram order): the language model's state, with `backoffs`
    backoffs: Floats  # (edges, n-gram order)
    recent: Ints  # (edges, HISTORY): the joint model's state, as codes, latest first


_Heap = list[tuple[float, int, int, int, int]]  # -estimate, edge, start, span, option


@kernel
def _future(lattice: Lattice, low: int, size: int) -> Floats:
    """The best estimate for each stretch of the sentence, by start and stop: (size + 1, size + 1)."""
    future = np.full((size + 1, size + 1), -1e9)
    for start in range(size, -1, -1):
        future[start, start] = 0
        for span in range(
            lattice.span_bounds[low + start], lattice.span_bounds[low + start + 1] if start < size else 0
        ):
            middle, estimate = lattice.span_stop[span] - low, lattice.estimate[lattice.option_bounds[span]]
            for stop in range(middle, size + 1):
                future[start, stop] = max(future[start, stop], estimate + future[middle, stop])
    return future


@kernel
def _cover(gap: int, bits: int, start: int, stop: int) -> tuple[int, int]:
    """Coverage is the first uncovered place, and a bit for each place from there on."""
    if start > gap:
        return gap, bits | ((1 << (stop - start)) - 1) << (start - gap)
    gap, bits = stop, bits >> min(stop - start, 62)
    while bits & 1:
        gap, bits = gap + 1, bits >> 1
    return gap, bits


@kernel
def _remaining(future: Floats, gap: int, bits: int) -> float:
    total, start, place = 0.0, gap, gap
    while bits:
        if bits & 1:
            total, start = total + future[start, place], place + 1
        place, bits = place + 1, bits >> 1
    return float(total + future[start, len(future) - 1])


@kernel
def _expand(
    lattice: Lattice, beam: Beam, graph: _Graph, future: Floats, low: int, kept: Ints, heaps: list[_Heap], stack: int
) -> None:
    """Queue the best option of each span that may follow a kept hypothesis, for the stack that it would reach."""
    edges, size = graph.edges, len(future) - 1
    for edge in kept:
        gap, bits = edges[edge, _GAP], graph.covered[edge]
        for start in range(gap, min(gap + beam.distortion_limit + 1, size)):
            for span in range(lattice.span_bounds[low + start], lattice.span_bounds[low + start + 1]):
                stop, option = lattice.span_stop[span] - low, lattice.option_bounds[span]
                overlaps = (bits >> (start - gap)) & ((1 << min(stop - start, 62)) - 1)
                if overlaps or (start > gap and stop - gap > beam.distortion_limit + 2):
                    break
                new_gap, new_bits = _cover(gap, bits, start, stop)
                jump = abs(start - edges[edge, _LAST])
                estimate = graph.score[edge] + lattice.estimate[option] + _remaining(future, new_gap, new_bits)
                estimate += beam.distortion * (jump + abs(stop - new_gap)) + lattice.order[option, int(jump == 0)]
                if edge:
                    estimate += lattice.order[edges[edge, _OPTION], 2 + (jump == 0)]
                heaps[stack + stop - start].append((-estimate, edge, start, span, option))


@kernel
def _fill_stack(
    lattice: Lattice,
    context: Context,
    table: Keys,
    beam: Beam,
    graph: _Graph,
    future: Floats,
    low: int,
    heap: _Heap,
    first: int,
    is_last: bool,
) -> Floats:
    """Score the best of the heap in full, as the edges from `first` on. Returns the cost of each, with its future."""
    edges, score, covered, history, backoffs, recent = graph
    size, order = len(future) - 1, history.shape[1]
    costs, edge = np.empty(beam.width * _POPS_PER_SLOT), first
    heapq.heapify(heap)
    while heap and edge < first + len(costs):
        priority, previous, start, span, option = heapq.heappop(heap)
        if option + 1 < lattice.option_bounds[span + 1]:
            priority = priority + lattice.estimate[option] - lattice.estimate[option + 1]
            heapq.heappush(heap, (priority, previous, start, span, option + 1))
        stop, jump = lattice.span_stop[span] - low, abs(start - edges[previous, _LAST])
        total = score[previous] + lattice.score[option] + beam.distortion * jump + lattice.order[option, int(jump == 0)]
        if previous:
            total += lattice.order[edges[previous, _OPTION], 2 + (jump == 0)]

        words, weights, known = history[edge], backoffs[edge], edges[previous, _KNOWN]
        for place in range(known):
            words[place], weights[place] = history[previous, place], backoffs[previous, place]
        for place in range(lattice.word_bounds[option], lattice.word_bounds[option + 1] + is_last):
            word = lattice.words[place] if place < lattice.word_bounds[option + 1] else np.int32(END)
            probability, known = advance(table, order, words, weights, known, word)
            total += beam.language_model * probability

        last, second, third = recent[previous, 0], recent[previous, 1], recent[previous, 2]
        for place in range(lattice.word_bounds[option], lattice.word_bounds[option + 1]):
            code: Any = np.int64(lattice.codes[place])
            total += beam.joint * joint_score(context, lattice.partners[place], code, last, second, third)
            last, second, third = code, last, second
        recent[edge, 0], recent[edge, 1], recent[edge, 2] = last, second, third

        if is_last:
            total += beam.distortion * (size - stop) + lattice.order[option, 2 + (stop == size)]
        gap, covered[edge] = _cover(edges[previous, _GAP], covered[previous], start, stop)
        edges[edge, _GAP], edges[edge, _LAST], edges[edge, _KNOWN] = gap, stop, known
        edges[edge, _OPTION], edges[edge, _PREVIOUS], score[edge] = option, previous, total
        ahead = 0.0 if is_last else _remaining(future, gap, covered[edge]) + beam.distortion * abs(stop - gap)
        costs[edge - first] = -total - ahead
        edge += 1
    return costs[: edge - first]


@kernel
def _recombine(graph: _Graph, ranked: Ints, width: int, is_last: bool) -> Ints:
    """The best edge of each of the best states, with the others chained to it. The last stack has one state."""
    edges, kept, states, nodes = graph.edges, np.zeros(width, np.int64), np.zeros(width, np.uint64), 0
    for edge in ranked:
        state = extend(extend(np.uint64(graph.covered[edge]), edges[edge, _GAP]), edges[edge, _LAST])
        for place in range(edges[edge, _KNOWN]):
            state = extend(state, np.int64(graph.history[edge, place]))
        node = 0
        while node < nodes and states[node] != state and not is_last:
            node += 1
        if node < nodes:
            edges[edge, _RECOMBINED], edges[kept[node], _RECOMBINED] = edges[kept[node], _RECOMBINED], edge
        elif nodes < width:
            kept[nodes], states[nodes] = edge, state
            nodes += 1
    return kept[:nodes]


@kernel
def _search_sentence(
    lattice: Lattice, context: Context, table: Keys, order: int, beam: Beam, sentence: int
) -> tuple[Ints, Floats, int]:
    """Returns `_Graph.edges`, their scores, and the best final edge."""
    low = lattice.sentence_bounds[sentence]
    size = lattice.sentence_bounds[sentence + 1] - low
    room, future = size * beam.width * _POPS_PER_SLOT + 1, _future(lattice, low, size)
    edges, score = np.full((room, 6), -1, np.int64), np.zeros(room)
    history, backoffs = np.zeros((room, order), np.int32), np.zeros((room, order), np.float32)
    graph = _Graph(edges, score, np.zeros(room, np.int64), history, backoffs, np.full((room, HISTORY), START, np.int64))
    edges[0, _GAP] = edges[0, _LAST] = 0
    edges[0, _KNOWN] = advance(table, order, history[0], backoffs[0], 0, np.int32(START))[1]
    heaps = [[(0.0, 0, 0, 0, 0) for _ in range(0)] for _ in range(size + 1)]
    kept: Ints = np.zeros(1, np.int64)
    count, best = len(kept), 0
    for stack in range(1, size + 1):
        _expand(lattice, beam, graph, future, low, kept, heaps, stack - 1)
        costs = _fill_stack(lattice, context, table, beam, graph, future, low, heaps[stack], count, stack == size)
        kept = _recombine(graph, np.argsort(costs, kind="mergesort") + count, beam.width, stack == size)
        count += len(costs)
        best = kept[0] if len(kept) else best
    return edges, score, best


@kernel
def search(lattice: Lattice, context: Context, table: Keys, order: int, beam: Beam) -> tuple[Ints, Ints, Floats]:
    """The options of each path in target order, their bounds, and its score below the best.

    Each sentence has 1 + `samples` paths. The first is the best. The others walk back through recombined edges by the
    Gumbel-max trick.
    """
    sentences, paths = len(lattice.sentence_bounds) - 1, beam.samples + 1
    options, bounds = np.empty(lattice.sentence_bounds[-1] * paths, np.int64), np.zeros(sentences * paths + 1, np.int64)
    count, draw, losses = 0, np.uint64(0), np.zeros(sentences * paths)
    for sentence in range(sentences):
        edges, score, final = _search_sentence(lattice, context, table, order, beam, sentence)
        draw = np.uint64(0) if beam.afresh else draw
        for path in range(paths):
            node, first, temperature = final, count, 1.2 * beam.language_model * path / paths
            while node:
                edge, best, other = node, -np.inf, node
                while other >= 0 and path:
                    draw = extend(draw, other)
                    uniform = (np.int64(draw >> np.uint64(12)) + 0.5) * 2.0**-52
                    noisy = score[other] - temperature * np.log(-np.log(uniform))
                    if noisy > best:
                        edge, best = other, noisy
                    other = edges[other, _RECOMBINED]
                losses[sentence * paths + path] += score[node] - score[edge]
                options[count], node = edges[edge, _OPTION], edges[edge, _PREVIOUS]
                count += 1
            for place in range((count - first) // 2):
                options[first + place], options[count - 1 - place] = options[count - 1 - place], options[first + place]
            bounds[sentence * paths + path + 1] = count
    return options[:count], bounds, losses


@kernel
def option_posteriors(
    lattice: Lattice, context: Context, table: Keys, order: int, beam: Beam, temperatures: Floats
) -> Floats:
    """(temperatures, options): the probability of being on a path that walks back through recombined edges."""
    posteriors = np.zeros((len(temperatures), len(lattice.score)))
    for sentence in range(len(lattice.sentence_bounds) - 1):
        edges, score, final = _search_sentence(lattice, context, table, order, beam, sentence)
        for row, temperature in enumerate(temperatures):
            reached = np.zeros(final + 1)
            reached[final] = 1
            for node in range(final, 0, -1):
                total, other = 0.0, node if reached[node] else -1
                while other >= 0:
                    total, other = total + np.exp((score[other] - score[node]) / temperature), edges[other, _RECOMBINED]
                other = node if total else -1
                while other >= 0:
                    posterior = reached[node] * np.exp((score[other] - score[node]) / temperature) / total
                    posteriors[row, edges[other, _OPTION]] += posterior
                    reached[edges[other, _PREVIOUS]] += posterior
                    other = edges[other, _RECOMBINED]
    return posteriors
