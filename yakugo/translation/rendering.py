"""The interface of a mode of translation, and the list of them."""

import pkgutil
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from yakugo.errors import InputError
from yakugo.kernels import Array
from yakugo.selection.selector import Selection
from yakugo.settings import suggestion
from yakugo.tables.store import Tables

if TYPE_CHECKING:
    from yakugo.translation.memory import Memory

# By mode; an entry for "mode:source language" comes first.
_RENDERERS = {
    "sentence:mn": "yakugo.languages.mongolian.sentence:MongolianSentences",
    "sentence": "yakugo.translation.sentence:Sentences",
    "gloss": "yakugo.translation.gloss:Gloss",
    "words": "yakugo.translation.rendering:WordsOnly",
}

MODES = tuple(name for name in _RENDERERS if ":" not in name)


class Rendered(NamedTuple):
    """Each field but the last has an element for each segment."""

    texts: list[str | None]
    routes: list[str]
    confidence: Array
    selection: Selection  # agrees with the words in `texts`


class Renderer(ABC):
    """Turns selected words into text. One instance serves many batches."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables

    @abstractmethod
    def render(self, selection: Selection) -> Rendered: ...

    def remembering(self, memory: "Memory") -> "Renderer":
        """The same with another translation memory, for a mode that reads one."""
        return self


class WordsOnly(Renderer):
    def render(self, selection: Selection) -> Rendered:
        segments = len(selection.batch.texts)
        return Rendered([None] * segments, ["words"] * segments, mean_confidence(selection), selection)


def mean_confidence(selection: Selection, by_sentence: bool = False) -> Array:
    """For each segment or sentence, the mean confidence of its words; 1 if there was nothing to choose."""
    batch = selection.batch
    segment, segments = (batch.sentence, batch.source.sentences) if by_sentence else (batch.segment, len(batch.texts))
    words = np.bincount(segment, minlength=segments)
    return np.where(words > 0, np.bincount(segment, selection.confidence, segments) / np.maximum(words, 1), 1.0)


def renderer_class(mode: str, source: str) -> type[Renderer]:
    name = _RENDERERS.get(f"{mode}:{source}") or _RENDERERS.get(mode)
    if name is None:
        raise InputError(f"unknown mode `{mode}`. {suggestion(mode, list(MODES))}")
    found: type[Renderer] = pkgutil.resolve_name(name)
    return found
