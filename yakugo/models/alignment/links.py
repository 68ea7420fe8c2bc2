"""Word links under a trained model: for the shards of a build, and for new pairs."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from yakugo.corpus.shards import Shard
from yakugo.kernels import Array, Ints, arrays_of_row, arrays_to_row, as_numpy
from yakugo.languages.tokens import Tokens
from yakugo.models.alignment.bitext import Bitext, parameter_arrays
from yakugo.models.alignment.expectation import CONTEXTS, Cells, Parameters
from yakugo.models.alignment.hmm import MOVES
from yakugo.models.alignment.settings import AlignmentSettings
from yakugo.models.alignment.training import read_bitext
from yakugo.store.draft import Draft
from yakugo.store.tables import Tables

Span = tuple[int, int]


class Links(NamedTuple):
    """Linked tokens, sorted by source token and then by target token."""

    source: Ints
    target: Ints

    def spans(self, source: Tokens, target: Tokens) -> list[list[tuple[Span, Span]]]:
        """For each pair, its links as spans of the two texts."""
        ours, theirs = self
        spans = np.stack(
            [source.start[ours], source.end[ours], target.start[theirs], target.end[theirs]], axis=1
        ).tolist()
        bounds = np.searchsorted(ours, source.segment_bounds).tolist()
        return [[((a, b), (c, d)) for a, b, c, d in spans[low:high]] for low, high in pairwise(bounds)]


def trained_parameters(tables: Tables) -> Parameters:
    def index() -> dict[str, Array]:
        moves = as_numpy(tables.read("jumps")["probability"]).reshape(2, CONTEXTS, MOVES)
        return parameter_arrays(tables, tables.scan("translations"), moves)

    return Parameters(**tables.index("alignment", index))


class WordAligner:
    needs = ("translations", "jumps")

    def __init__(self, tables: Tables) -> None:
        self._tables, self._parameters = tables, trained_parameters(tables)
        self.max_tokens = tables.config.section(AlignmentSettings).max_tokens

    def links_of(self, bitext: Bitext) -> Links:
        cells, _ = bitext.expect(self._parameters, self._tables.config.section(AlignmentSettings).threshold ** 2)
        return Links(cells.source, cells.target)

    def links(self, source: Tokens, target: Tokens) -> Links:
        """An unseen word is linked by the dictionary, its spelling, or its neighbours."""
        return self.links_of(Bitext.of(self._tables, source, target))

    def posteriors(self, source: Tokens, target: Tokens, least: float) -> Cells:
        """The pairs of tokens for which the geometric mean of the two directions' posteriors is at least `least`."""
        return Bitext.of(self._tables, source, target).expect(self._parameters, least**2)[0]

    def align(self, source: Tokens, target: Tokens) -> list[list[tuple[Span, Span]]]:
        """For each pair, its links as spans of the two texts."""
        return self.links(source, target).spans(source, target)


def link_shard(draft: Draft, shard: Shard) -> None:
    shard.scratch.write(f"links/{shard.name}", arrays_to_row(WordAligner(draft).links_of(read_bitext(draft, shard))))


def shard_links(shard: Shard) -> Links:
    """For a parallel shard, once the `alignment` stage has run."""
    return Links(*arrays_of_row(shard.scratch.read(f"links/{shard.name}")))
