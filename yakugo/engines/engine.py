"""The interface of an engine. Engines are found in the group `yakugo.engines`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Literal, NamedTuple

from yakugo.registry import Registry
from yakugo.selection.decision import Selection
from yakugo.store.tables import Component

Scope = Literal["segment", "sentence"]


class Unit(NamedTuple):
    """A sentence, or a whole segment, to translate."""

    text: str
    segment: int  # of the batch
    sentences: range
    is_label: bool = False  # a button, a menu item or a heading, which is no sentence


class Proposal(NamedTuple):
    text: str
    confidence: float  # from 0 to 1
    route: str = ""  # for `segments/`; by default the engine's name


class Engine(Component, ABC):
    """Proposes translations, and leaves the checking to the chain. One instance serves many batches."""

    order: ClassVar[int | None] = None  # its place in the default chain, low first; without one it runs only by name
    scopes: ClassVar[tuple[Scope, ...]] = ("sentence",)  # what it is asked about, in turn
    is_last_resort: ClassVar[bool] = False  # its proposals are taken even if they lose a term or a placeholder
    is_approved: ClassVar[bool] = False  # people wrote its proposals, so a check's doubt does not turn one down
    keeps_choices: ClassVar[bool] = False  # it writes the words of `revised`, so they are not read back from its text

    @abstractmethod
    def translate(self, selection: Selection, units: list[Unit]) -> Sequence[Sequence[Proposal]]:
        """For each unit, proposals with the best first, or none. `selection` has the chosen terms of the batch."""

    def retry(self, selection: Selection, units: list[Unit]) -> Sequence[Sequence[Proposal]]:
        """More proposals, for units whose first ones have all failed a check."""
        return [() for _ in units]

    def revised(self, selection: Selection, units: list[Unit]) -> Selection:
        """The selection, with the words that it has written for these units."""
        return selection


# A name such as `transfer.ja-en` is one of several that go by `transfer`, and of which a model can use one.
ENGINES = Registry[type[Engine]]("yakugo.engines", "engine")
