"""A line as the engines get it, with all that it takes to finish their translation."""

import re
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from yakugo.engines.markup.access_keys import take_key, with_key
from yakugo.engines.markup.excerpts import Excerpt
from yakugo.engines.markup.frames import Frame, take_frame
from yakugo.engines.markup.tags import Tag, hold_formulas, take_tags
from yakugo.formats.documents import Use
from yakugo.languages.base import Language
from yakugo.languages.literals import find_literals

_WIDE = "[ぁ-ヿ㐀-鿿々]"
_PADDED = re.compile(rf"(?<!{_WIDE})(?<![\d年月]){_WIDE}(?:[ \u3000\xa0]+{_WIDE})+(?!{_WIDE})")
_BLANK_DATE = re.compile(r"年\s+月|月\s+日|時\s+分")
_COUNT = re.compile(r"%.*(?:[diu]|<PRI\w+>)|%1|\{+ ?(?:n|.*(?:count|num|total).*)\}", re.I)


class Line(NamedTuple):
    words: Excerpt
    use: Use
    frame: Frame = Frame()
    key: str = ""
    tags: Sequence[Tag] = ()
    formulas: Mapping[str, str] = MappingProxyType({})  # by the placeholder that stands for each

    @classmethod
    def of(cls, line: Excerpt, use: Use, source: Language, kept: Sequence[str] = ()) -> "Line":
        """The `kept` sentences keep their tags."""
        line, frame = take_frame(line, use)
        line, key = take_key(line, in_catalogue=use is not Use.TEXT)
        unpadded = _unpadded(line, source)
        if use is Use.TEXT and (key or frame.ending or unpadded is not line):
            use = Use.MESSAGE
        line, formulas = hold_formulas(unpadded)
        line, tags = take_tags(line, kept)
        return cls(line, use, frame, key, tags, formulas)

    def finished(self, translation: str, target: Language) -> str:
        """`translation` has its tags already."""
        if self.use in (Use.SINGULAR, Use.PLURAL) and (spans := find_literals(translation)):
            _, end = next((span for span in spans if _COUNT.fullmatch(translation, *span)), spans[0])
            translation = target.counted(translation, end, self.use is Use.SINGULAR)
        if self.words.text in self.formulas and not self.tags:
            translation = self.words.text  # an engine would make a sentence of it
        for name, formula in self.formulas.items():
            translation = translation.replace(name, formula) if name in translation else translation + formula
        return self.frame.around(with_key(self.frame.trimmed(translation), self.key, target), target)


def _unpadded(line: Excerpt, language: Language) -> Excerpt:
    """氏　名 is one word. 月 火 水 is three, and 年　月　日 is a date to fill in."""
    edits = []
    for found in _PADDED.finditer(line.text) if not language.separator else ():
        word = "".join(found[0].split())
        if not _BLANK_DATE.match(found[0]) and len(language.tokenize(word + "\n").type) < len(word):
            edits += [(*gap.span(), "") for gap in re.compile(r"\s+").finditer(line.text, *found.span())]
    return line.edited(edits)
