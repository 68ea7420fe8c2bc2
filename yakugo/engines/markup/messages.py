"""A segment as the lines that the engines translate, and their translations as one text again."""

from collections.abc import Sequence
from typing import NamedTuple

from yakugo.engines.markup.excerpts import Excerpt
from yakugo.engines.markup.lines import Line
from yakugo.engines.markup.variants import Variants
from yakugo.formats import icu
from yakugo.formats.documents import Use
from yakugo.languages.base import Language

_NOTHING = Line(Excerpt.whole(""), Use.TEXT)


class Message(NamedTuple):
    lines: list[Line]  # at least one, and more only for an ICU message
    variants: Variants | None = None

    @classmethod
    def of(cls, text: str, use: Use, source: Language, target: Language, kept: Sequence[str] = ()) -> "Message":
        """What is `kept` goes to the engines as it is: the whole text, or some of its sentences."""
        if text in kept:
            return cls([Line(Excerpt.whole(text), use)])
        if (nodes := icu.parse(text)) is None:
            return cls([Line.of(Excerpt.whole(text), use, source, kept)])
        variants = Variants(text, nodes, target)
        return cls([Line.of(line, Use.MESSAGE, source) for line in variants.lines] or [_NOTHING], variants)

    def written(self, translations: list[str]) -> str | None:
        """From a finished translation of each line. None if one has lost a part of the message."""
        if self.variants is None:
            return translations[0]
        text = self.variants.write(iter(translations))
        return text if self.variants.is_complete else None
