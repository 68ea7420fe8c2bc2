"""A place in a list of English chunks, and what can be told by looking ahead from it."""

from collections.abc import Iterator
from contextlib import contextmanager

from yakugo.engines.transfer.en_ja.chunks import Chunk
from yakugo.engines.transfer.en_ja.words import Item
from yakugo.engines.transfer.rules import Traits

VERBS = ("VB", "VBZ", "VBD", "VBN", "VBG")
AUXILIARIES = ("BE", "HAVE", "DO", "MD")

_END = Chunk("", [Item("", "", range(0), "", "", {})])


class Cursor:
    def __init__(self, chunks: list[Chunk]) -> None:
        self._waiting = chunks[::-1]
        self.traits: Traits = {}  # of the clause in hand

    def __len__(self) -> int:
        return len(self._waiting)

    def __getitem__(self, ahead: int) -> Chunk:
        """Past the end, a chunk with no category."""
        return self._waiting[-1 - ahead] if ahead < len(self._waiting) else _END

    @contextmanager
    def within(self, traits: Traits) -> Iterator[None]:
        """While another clause is read."""
        outer, self.traits = self.traits, traits
        yield
        self.traits = outer

    def take(self) -> Chunk:
        """A negative word negates the clause in hand, whichever rule takes it. `all` after `not` makes that partial."""
        chunk = self._waiting.pop() if self._waiting else _END
        if chunk.denies:
            self.traits.setdefault("negative", chunk.category)
        if chunk.has("total") and not chunk.has("time") and (chunk.denies or self.traits.get("negative") == "NOT"):
            self.traits["partial"] = ""
        return chunk

    def put_back(self, chunks: list[Chunk]) -> None:
        self._waiting += reversed(chunks)

    def drop_determiner(self) -> None:
        self._waiting[-1] = self[0]._replace(items=self[0].items[1:])

    def skip(self, category: str) -> bool:
        return self[0].category == category and bool(self.take())

    def is_finite(self, ahead: int = 0) -> bool:
        """Whether a verb that can have a subject stands there."""
        while self[ahead].category == "RB":
            ahead += 1
        return self[ahead].category in (*AUXILIARIES, "SEMI", "VB", "VBZ", "VBD")

    def opens_clause(self, ahead: int = 0) -> bool:
        """Whether a subject and its verb stand there."""
        if self[ahead].category not in ("NP", "WH") or self[ahead].has("accusative"):
            return False
        while self[ahead + 1].category == "IN" and self[ahead + 2].category == "NP":
            ahead += 2
        return self.is_finite(ahead + 1)

    def opens_infinitive(self, ahead: int = 0) -> bool:
        verb = self[ahead + 1 + (self[ahead + 1].category in ("NOT", "RB"))]
        return self[ahead].category == "TO" and verb.category in ("VB", "BE", "HAVE", "DO", "SEMI")

    def supply_be(self) -> None:
        """The verb that a message leaves out: File not found."""
        self.put_back([Chunk("BE", [Item("BE", "", range(0), "is", "be", {"unsaid": ""})])])

    def opens_subordinate(self) -> bool:
        if self[0].category == "IN" and self[0].has("link") and self.opens_clause(1):
            return self[1].has("nominative") or not self[0].has("compares")
        return self[0].category == "SC"

    def sees(self, categories: tuple[str, ...], first: int, stop: int) -> bool:
        return any(self[ahead].category in categories for ahead in range(first, min(stop, len(self))))
