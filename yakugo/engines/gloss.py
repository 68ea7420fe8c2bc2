"""The engine `gloss`: word by word, in source order."""

from collections.abc import Iterable, Sequence

from yakugo.engines.engine import Engine, Proposal, Unit
from yakugo.engines.fixed import fixed_spans
from yakugo.languages import language
from yakugo.languages.quantities import Spelling
from yakugo.languages.tokens import CONTENT, Pos
from yakugo.selection.decision import Selection


class Gloss(Engine):
    """Function words take a fixed gloss, or none. Whatever has no translation is copied as it was written."""

    scopes, is_last_resort, keeps_choices = ("segment",), True, True

    def translate(self, selection: Selection, units: list[Unit]) -> list[list[Proposal]]:
        bounds, confidence = selection.batch.source.segment_bounds.tolist(), selection.mean_confidence()
        texts = glosses(selection, self.tables.config.source, (bounds[it.segment : it.segment + 2] for it in units))
        return [[Proposal(text or it.text, confidence[it.segment])] for it, text in zip(units, texts, strict=True)]


def glosses(selection: Selection, source: str, spans: Iterable[Sequence[int]]) -> list[str]:
    """The gloss of each span of tokens."""
    batch, tokens, target = selection.batch, selection.batch.source, selection.batch.targets.language
    table = language(source).function_words(target.code)
    fixed = [
        None if CONTENT[row.pos] or row.pos == Pos.LITERAL else table.get(row.form, table.get(row.lemma))
        for row in tokens.type_rows
    ]
    choices = (batch.targets.texts[row] for row in batch.target[selection.best].tolist())
    kept = fixed_spans(batch, language(source))
    taken = {token for span in kept for token in range(span.first, span.stop)}
    words: dict[int, tuple[int, str | None]] = {
        first: (stop, choice)
        for first, stop, choice in zip(batch.words.first.tolist(), batch.words.stop.tolist(), choices, strict=True)
        if taken.isdisjoint(range(first, stop))
    }
    for span in kept:
        is_copied = span.quantity is None or span.quantity.spelling is Spelling.PLAIN
        words[span.first] = span.stop, None if is_copied else span.text
    types, starts, ends = (column.tolist() for column in (tokens.type, tokens.start, tokens.end))

    texts = []
    for token, stop in spans:
        text = batch.texts[tokens.segment[token]] if token < stop else ""
        pieces: list[str] = []
        copied_to = -1
        while token < stop:
            following, gloss = words.get(token, (token + 1, fixed[types[token]]))
            if gloss is not None:
                pieces.append(gloss)
            elif starts[token] <= copied_to:  # what was written together stays together
                pieces[-1] += text[copied_to : ends[following - 1]]
            else:
                pieces.append(text[starts[token] : ends[following - 1]])
            copied_to = -1 if gloss is not None else ends[following - 1]
            token = following
        texts.append(target.join(pieces))
    return texts
