"""The engine `label`: a button, a menu item or a heading that the table of common labels has."""

import re

import numpy as np

from yakugo.engines.engine import Engine, Proposal, Unit
from yakugo.engines.labels.table import LANGUAGES, Framed, framed, usual_labels
from yakugo.languages import language
from yakugo.models.counts.vocabulary import Vocabulary
from yakugo.selection.decision import Selection
from yakugo.selection.label_counts import LabelCounts
from yakugo.store.tables import Tables

_ENDING = re.compile(r"\s*(?:\.{3}|[…:：])?\s*\Z")
_CONFIDENCE = 0.8  # a label has no context to tell its senses apart
_USES, _SHARE = 5, 0.8  # the aligned uses, and the share of them, that make a translation the corpus's own


class Labels(Engine):
    """The glossary and the corpus's own usage come before the table."""

    order = 15

    @classmethod
    def works_with(cls, tables: Tables) -> bool:
        return {tables.config.source, tables.config.target} == set(LANGUAGES)

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self._vocabulary = Vocabulary(tables, tables.config.target)
        self._aligned = LabelCounts(tables) if tables.has("labels") else None

    def translate(self, selection: Selection, units: list[Unit]) -> list[list[Proposal]]:
        return [self._proposals(selection, unit) if unit.is_label else [] for unit in units]

    def _proposals(self, selection: Selection, unit: Unit) -> list[Proposal]:
        batch, source, label = selection.batch, self.tables.config.source, _ENDING.sub("", unit.text)
        usual = usual_labels(source, label)
        found = Framed("{noun}", label, usual) if usual else framed(source, label)
        words = range(batch.sentence_bounds[unit.sentences.start], batch.sentence_bounds[unit.sentences.stop])
        if found is None or batch.words.binding[words].any():
            return []
        word = next((word for word in words if batch.surface_of(word) == found.noun), None)
        noun = (None if word is None else self._own(selection, word, found.usual)) or self._spelling(found.usual)
        text = found.frame.replace("{noun}", noun.lower() if noun[1:].islower() else noun)
        ending = unit.text[len(label) :].strip().replace("：", ":")
        return [Proposal((noun if usual else text[0].upper() + text[1:]) + ending, _CONFIDENCE)]

    def _own(self, selection: Selection, word: int, usual: tuple[str, ...]) -> str | None:
        """The translation that the parallel text nearly always gives the word."""
        batch, aligned = selection.batch, self._aligned
        if aligned is None:
            return None
        counts = batch.once("aligned uses", lambda: aligned.labels_of(batch)[1])[batch.candidates(word)]
        total = aligned.of_words(batch.identity[word : word + 1])[0][0]
        if counts.max() < max(_USES, _SHARE * total):
            return None
        text = batch.text_of(batch.candidates(word)[int(np.argmax(counts))])
        if not batch.targets.language.script.search(text):  # a keyword that the corpus copies
            return None
        own = text.lower()
        alike = [it for it in usual if own.startswith(it.lower()) or it.lower().startswith(own)]  # `set` is `Settings`
        return text if text in usual else next(iter(alike), text[0].upper() + text[1:])

    def _spelling(self, usual: tuple[str, ...]) -> str:
        """ユーザー or ユーザ, as the corpus has it."""
        key = language(self.tables.config.target).key
        spellings = [text for text in usual if text.rstrip("ー") == usual[0].rstrip("ー")]
        counts = self._vocabulary.count[self._vocabulary.ids([key(text) for text in spellings])]
        return spellings[int(np.argmax(counts))]
