"""What transfer between Japanese and English does in both directions."""

from abc import abstractmethod
from typing import ClassVar

from yakugo.engines.engine import Engine, Proposal, Unit
from yakugo.engines.transfer.layout import Writer, arrange
from yakugo.engines.transfer.pieces import Piece, decide
from yakugo.engines.transfer.source import Dictionary, read_sentences
from yakugo.languages import language
from yakugo.models.lm.language_model import LanguageModel
from yakugo.selection.decision import Selection
from yakugo.store.tables import Tables

_TRUST = 0.5  # rules know nothing of how sure they are, beyond the words


class Transfer(Engine):
    order, is_last_resort = 50, True
    direction: ClassVar[tuple[str, str]]

    @classmethod
    def works_with(cls, tables: Tables) -> bool:
        return (tables.config.source, tables.config.target) == cls.direction

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self.dictionary, self._model = Dictionary(tables), LanguageModel(tables) if tables.has("lm") else None

    @abstractmethod
    def writer(self, selection: Selection, is_label: bool) -> Writer: ...

    @abstractmethod
    def finish(self, pieces: list[Piece]) -> str: ...

    def translate(self, selection: Selection, units: list[Unit]) -> list[list[Proposal]]:
        target, words = selection.batch.targets.language, selection.mean_confidence(by_sentence=True)
        sentences = [unit.sentences[0] for unit in units]
        sources = list(read_sentences(selection, sentences, language(self.direction[0])))
        writers = {is_label: self.writer(selection, is_label) for is_label in {unit.is_label for unit in units}}
        drafts = [arrange(own, writers[unit.is_label], target.code) for unit, own in zip(units, sources, strict=True)]
        if self._model:
            decide(drafts, self._model, target)
        return [
            [Proposal(self.finish(pieces) or "".join(token.text for token in tokens), _TRUST * words[sentence])]
            for sentence, pieces, tokens in zip(sentences, drafts, sources, strict=True)
        ]
