"""The engine `statistical`: the phrase-based decoder, a sentence at a time."""

import numpy as np

from yakugo.engines.engine import Engine, Proposal, Unit
from yakugo.engines.phrase_based.decoder import Decoder, decoder_of
from yakugo.engines.phrase_based.term_verbs import with_verbs_inflected
from yakugo.languages.tokens import Pos
from yakugo.selection.decision import Selection
from yakugo.store.tables import Tables


class PhraseBased(Engine):
    order = 40

    @classmethod
    def works_with(cls, tables: Tables) -> bool:
        return Decoder.works_with(tables)

    def translate(self, selection: Selection, units: list[Unit]) -> list[list[Proposal]]:
        bounds, words = selection.batch.source.sentence_bounds, selection.mean_confidence(by_sentence=True)
        sentences = np.array([unit.sentences[0] for unit in units])
        found = decoder_of(self.tables).translate(selection, bounds[sentences], bounds[sentences + 1])
        found = [(with_verbs_inflected(selection, at, it[0]), it[1]) for at, it in zip(sentences, found, strict=True)]
        return [
            [Proposal(_capitalised(selection, sentence, text), (chance * words[sentence]) ** 0.5)]
            for sentence, (text, chance) in zip(sentences.tolist(), found, strict=True)
        ]


def _capitalised(selection: Selection, sentence: int, text: str) -> str:
    """With a capital letter, unless it opens with a placeholder or a term that is spelt as it must be."""
    batch, tokens = selection.batch, selection.batch.source
    place = next((place for place, letter in enumerate(text) if letter.isalnum()), 0)
    if not batch.targets.language.separator or not text[place : place + 1].islower():
        return text
    low, high = tokens.sentence_bounds[sentence : sentence + 2]
    fixed = [tokens.type_rows[row].surface for row in tokens.type[low:high][tokens.pos[low:high] == Pos.LITERAL]]
    terms = [word for word in range(*batch.sentence_bounds[sentence : sentence + 2]) if batch.words.binding[word]]
    fixed += [term for term in map(selection.choice, terms) if not term.islower()]
    if any(0 <= text.find(kept) <= place for kept in fixed):
        return text
    return text[:place] + text[place].upper() + text[place + 1 :]
