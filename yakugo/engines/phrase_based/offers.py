"""Translation options that are not phrases: glossary terms, dictionary words, names, numbers and copied text."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from yakugo.engines.fixed import Fixed, fixed_spans
from yakugo.engines.phrase_based.readings import Readings
from yakugo.kernels import Bools
from yakugo.languages import language
from yakugo.languages.base import Language
from yakugo.languages.english.lexicon import is_word
from yakugo.languages.quantities import Kind, Spelling
from yakugo.languages.tokens import CONTENT, Pos, Tokens, TokenType
from yakugo.models.syntax.parser import Parser
from yakugo.models.syntax.patterns import OBJECT, SUBJECT
from yakugo.selection.decision import Selection
from yakugo.selection.scorers.valency import Valency
from yakugo.store.tables import Tables

_LEAST_PROBABILITY = 0.08


class Offer(NamedTuple):
    first: int  # tokens of the batch
    stop: int
    text: str  # as it is to be written
    feature: str
    forced: bool = False  # nothing else may translate these tokens


@lru_cache(maxsize=1 << 16)
def _inflected(text: str, pos: int, target: Language) -> tuple[str, ...]:
    return tuple(dict.fromkeys(target.forms(text, Pos(pos))))


def _may_be_romanised(row: TokenType) -> bool:
    return row.pos != Pos.LITERAL and row.form.isalpha() and not row.surface.isupper() and not is_word(row.form)


def _is_left_to_phrases(fixed: Fixed, tokens: Tokens) -> bool:
    """The corpus knows how the team writes a date, a time or a small number, and whether FUJIWARA is a name."""
    if (quantity := fixed.quantity) is None:
        is_known = any(map(is_word, re.findall("[a-z]+", fixed.text.lower())))
        return fixed.kind == "keyword" and (not is_known or _is_surname(fixed, tokens))
    if fixed.kind == "range" or quantity.kind in (Kind.FRACTION, Kind.CODE):
        return False
    is_round = quantity.spelling is Spelling.WORDS and quantity.scale > 1 and quantity.value < 10_000
    return quantity.kind is not Kind.NUMBER or fixed.stop - fixed.first == 1 or is_round


def _is_surname(fixed: Fixed, tokens: Tokens) -> bool:
    """As Japanese ones are written in capitals: Hideo ABE, and OMI no Mifune."""
    low, high = tokens.sentence_bounds[tokens.sentence[fixed.first] :][:2]
    before, after = (
        [tokens.type_rows[row] for row in tokens.type[start:stop]]
        for start, stop in ((max(fixed.first - 1, low), fixed.first), (fixed.stop, min(fixed.stop + 2, high)))
    )
    is_given = [row.surface.istitle() and row.pos == Pos.PROPN for row in (*before, *after[1:])]
    return any(is_given[: len(before)]) or (len(after) == 2 and after[0].form == "no" and is_given[-1])


class Offers:
    def __init__(self, tables: Tables, glosses: dict[str, str]) -> None:
        self._source, self._target = language(tables.config.source), language(tables.config.target)
        self._function_words = self._source.function_words(self._target.code) | glosses
        self._readings = Readings(tables) if tables.has(*Readings.needs) else None
        self._valency = (Valency(tables), Parser(tables)) if Valency.works_with(tables) else None

    def forced(self, selection: Selection, is_strict: bool) -> list[Offer]:
        """Glossary terms, placeholders, and what is written by rule. No two spans overlap."""
        batch, tokens = selection.batch, selection.batch.source
        offers, taken = [], np.zeros(len(tokens), bool)
        for word in np.flatnonzero(batch.words.binding).tolist():
            offers += self._of_candidate(selection, word, selection.best[word], True, forced=True)
            taken[batch.words.first[word] : batch.words.stop[word]] = True
        is_counter = np.array([self._source.numerals.is_counter(row.form) for row in tokens.type_rows], bool)
        counts = np.append(is_counter[tokens.type][1:] & (np.diff(tokens.sentence) == 0), False)  # {n}件 is {n}
        literals = [
            (
                token,
                token + 1 + int(counts[token] and not taken[token + 1]),
                batch.texts[tokens.segment[token]][tokens.start[token] : tokens.end[token]],
            )
            for token in np.flatnonzero(tokens.pos == Pos.LITERAL).tolist()
        ]
        fixed = [
            it[:3]
            for it in fixed_spans(batch, self._source)
            if (is_strict and it.quantity) or not _is_left_to_phrases(it, tokens)
        ]
        spans = [*literals, *fixed]
        return offers + [
            Offer(first, stop, text, "copied", True) for first, stop, text in spans if not taken[first:stop].any()
        ]

    def free(self, selection: Selection, known: Bools) -> Iterator[Offer]:
        """The likely candidates, and the prepositions of valency frames. `known` marks the tokens that have phrases."""
        batch, likely = selection.batch, selection.probability >= _LEAST_PROBABILITY
        likely[selection.best] = True
        for candidate in np.flatnonzero(likely).tolist():
            word = batch.word[candidate]
            yield from self._of_candidate(selection, word, candidate, not known[batch.words.first[word]])
        if self._valency is not None:
            valency, parser = self._valency
            case = batch.once("chunks", lambda: parser.parse(batch.source)).case
            for frame in valency.frames(batch, selection.best).values():
                for chunk, role in frame.roles.items():
                    if case[chunk] >= 0 and role not in (SUBJECT, OBJECT):
                        yield Offer(case[chunk], case[chunk] + 1, role, "valency")

    def for_tokens(self, tokens: Tokens, known: Bools) -> Iterator[Offer]:
        """A last resort for every token without a phrase, and a plain reading of each name and number."""
        names = (tokens.pos == Pos.PROPN) & self._source.is_romanized
        for token in np.flatnonzero(~known | names | (tokens.pos == Pos.NUM)).tolist():
            row = tokens.type_rows[tokens.type[token]]
            gloss = (
                None if CONTENT[row.pos] else self._function_words.get(row.form, self._function_words.get(row.lemma))
            )
            if gloss is not None:
                yield Offer(token, token + 1, gloss, "dictionary")
            elif self._source.is_romanized and not row.form.isascii():
                yield Offer(token, token + 1, self._source.romanize(row), "romanised")
            elif not known[token] or row.form[0].isdigit():
                yield Offer(token, token + 1, row.surface, "copied")

    def for_names(self, tokens: Tokens, known: Bools) -> Iterator[Offer]:
        """Japanese words that sound like a romanised word without a phrase."""
        rows = tokens.type_rows
        foreign = [token for token in np.flatnonzero(~known).tolist() if _may_be_romanised(rows[tokens.type[token]])]
        written = self._readings.written([rows[row].form for row in tokens.type[foreign]]) if self._readings else ()
        for token, texts in zip(foreign, written, strict=False):
            yield from (Offer(token, token + 1, text, "romanised") for text in texts)

    def _of_candidate(
        self, selection: Selection, word: int, candidate: int, inflected: bool, forced: bool = False
    ) -> list[Offer]:
        words, text = selection.batch.words, selection.batch.text_of(candidate)
        texts = _inflected(text, int(words.pos[word]), self._target) if inflected else (text,)
        return [Offer(int(words.first[word]), int(words.stop[word]), form, "dictionary", forced) for form in texts]
