"""The interface of a selection method, and the list of them."""

import pkgutil
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from yakugo.kernels import Array
from yakugo.selection.batch import Batch
from yakugo.selection.guess import Guess
from yakugo.selection.methods import AUTO_ONLY, CONSULTANTS, REVIEWERS, SCORERS
from yakugo.tables.store import Tables

if TYPE_CHECKING:
    from yakugo.selection.selector import Selection


class Scores(NamedTuple):
    """A method's opinion of a batch."""

    values: Array  # for each candidate, on a natural-log scale within its word; NaN where the method has nothing to say
    evidence: Callable[[int], str]  # why a candidate got its value, in a person's terms; may be empty
    signals: Mapping[str, Array] = {}  # more about each candidate, for `auto`; roughly from -1 to 1, and never NaN


class Method:
    """Scores candidates and decides nothing. One instance serves many batches."""

    needs: ClassVar[tuple[str, ...]] = ()  # tables; without them the method stands aside

    @classmethod
    def works_with(cls, tables: Tables) -> bool:
        return tables.has(*cls.needs)

    def __init__(self, tables: Tables) -> None:
        self.tables = tables


class Scorer(Method, ABC):
    @abstractmethod
    def score(self, batch: Batch) -> Scores: ...


class Reviewer(Method, ABC):
    """Evidence for `auto` that depends on how the other words of the sentence are likely to be translated."""

    @abstractmethod
    def review(self, batch: Batch, guess: Guess) -> Scores: ...


class Consultant(Method, ABC):
    """Evidence for `auto` about some words, once all have been decided without it."""

    @abstractmethod
    def consult(self, selection: "Selection", words: Array) -> Scores: ...


def method_class(name: str) -> Any:
    return pkgutil.resolve_name(f"yakugo.selection.methods.{(SCORERS | AUTO_ONLY | REVIEWERS | CONSULTANTS)[name]}")
