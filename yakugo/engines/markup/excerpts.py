"""Text that is made from a segment, and remembers where each of its characters came from."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Self

Edit = tuple[int, int, str]  # a span, and what is written in its place


@dataclass(frozen=True, slots=True)
class Excerpt:
    text: str
    origin: Sequence[int]  # for each character, its place in the segment

    @classmethod
    def whole(cls, text: str) -> Self:
        return cls(text, range(len(text)))

    @classmethod
    def joined(cls, excerpts: Sequence["Excerpt"]) -> Self:
        return cls("".join(it.text for it in excerpts), [place for it in excerpts for place in it.origin])

    def __getitem__(self, span: slice) -> "Excerpt":
        return Excerpt(self.text[span], self.origin[span])

    def standing_for(self, start: int, end: int, text: str) -> "Excerpt":
        """Other text, which starts and ends where the span does."""
        return Excerpt(text, [*[self.origin[start]] * (len(text) - 1), self.origin[end - 1]] if text else [])

    def edited(self, edits: Iterable[Edit]) -> "Excerpt":
        """The spans are in order, and none is empty."""
        pieces, done = [], 0
        for start, end, text in edits:
            pieces += [self[done:start], self.standing_for(start, end, text)]
            done = end
        return self.joined([*pieces, self[done:]]) if pieces else self
