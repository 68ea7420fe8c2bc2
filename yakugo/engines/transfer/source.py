"""A sentence as the rules see it: tokens, each with the selected word that starts there."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from yakugo.engines.fixed import Fixed, fixed_spans
from yakugo.languages.base import Language
from yakugo.languages.literals import unmarked
from yakugo.languages.quantities import Quantity, Spelling
from yakugo.languages.tokens import Pos, TokenType
from yakugo.models.lexicon.entries import WORD_CLASSES, word_class_of
from yakugo.models.lexicon.lookup import Lexicon
from yakugo.selection.candidates import CANDIDATE_TABLES
from yakugo.selection.decision import Selection
from yakugo.store.tables import Tables

# JMdict often has an English verb only as its noun: 指定 is `specification`.
_NOMINALISERS = (("y", "ication"), ("e", "ation"), ("e", "ion"), ("", "ment"), ("e", "ing"))
_NUMERIC = re.compile(
    r"%[-+#'\d$*.]*(?:[hlLjzt]*[diufg]|<PRI[diu]\w+>)|%\(\w+\)[\d.]*[dif]"
    r"|\$?\{+ ?(?:n|\w*(?:count|num|number|total|max|min|limit))(?::[\w.,]+)? ?\}+|\{\w*:[\d.,]*[df]\}",
    re.I,
)


class Word(NamedTuple):
    number: int  # in the batch
    size: int  # in tokens
    headword: str
    target: str
    binding: bool


@dataclass(slots=True, eq=False)
class Token:
    at: int  # in the batch
    row: TokenType
    text: str  # as written; of a quantity, as the target language writes it
    spaced: bool  # whether white space precedes it
    word: Word | None = None
    inside: bool = False  # whether it continues a word
    absorbed: bool = False  # whether a rule has expressed it
    fixed: Fixed | None = None  # the span that it stands for

    @property
    def stop(self) -> int:
        return self.fixed.stop if self.fixed else self.at + 1

    @property
    def source(self) -> range:
        return range(self.at, self.stop)

    @property
    def quantity(self) -> Quantity | None:
        return self.fixed.quantity if self.fixed else None

    @property
    def is_placeholder(self) -> bool:
        return self.row.pos == Pos.LITERAL and self.text[0] in "%{$:"

    @property
    def is_number(self) -> bool:
        """A figure, a quantity, or a placeholder whose type or name says that it takes a number."""
        return self.is_figure or (self.is_placeholder and bool(_NUMERIC.fullmatch(unmarked(self.text))))

    @property
    def binding(self) -> bool:
        return self.word is not None and self.word.binding

    @property
    def is_figure(self) -> bool:
        return self.row.pos == Pos.NUM and (self.fixed is not None or self.row.form[0].isdigit())


def dissolve(tokens: Sequence[Token]) -> None:
    """Forget the words on these tokens."""
    for token in tokens:
        token.word, token.inside = None, False


def read_sentences(selection: Selection, sentences: Sequence[int], language: Language) -> Iterator[list[Token]]:
    """A quantity, or what is kept whole, is one token."""
    batch = selection.batch
    fixed = {span.first: span for span in fixed_spans(batch, language)}
    source, words, rows = batch.source, batch.words, batch.source.type_rows
    for sentence in sentences:
        low, high = source.sentence_bounds[sentence : sentence + 2].tolist()
        text, tokens = batch.texts[source.segment[low]], []
        spans = (column[low:high].tolist() for column in (source.type, source.start, source.end))
        reached = 0
        for at, (row, start, end) in enumerate(zip(*spans, strict=True), low):
            # One character may normalise to several tokens, as ㈱ does. They cannot each be copied.
            whole = start >= reached and (at + 1 == high or source.start[at + 1] >= end)
            tokens.append(Token(at, rows[row], text[start:end] if whole else rows[row].surface, start > reached))
            reached = end
        for span in filter(None, map(fixed.get, range(low, high))):
            if not _is_idiom(selection, span):
                _fix(tokens[span.first - low : span.stop - low], span)
        for number in range(*batch.sentence_bounds[sentence : sentence + 2].tolist()):
            own = tokens[words.first[number] - low : words.stop[number] - low]
            binding = bool(words.binding[number])
            if binding or not any(token.fixed or token.is_figure or token.row.pos == Pos.LITERAL for token in own):
                headword = words.headwords[words.headword[number]]
                own[0].word = Word(number, len(own), headword, selection.choice(number), binding)
                for token in own[1:]:
                    token.inside = True
        yield [token for token in tokens if not token.fixed or token.fixed.first == token.at]


def _is_idiom(selection: Selection, span: Fixed) -> bool:
    """Whether a numeral is only part of a word that a dictionary lists: 二酸化炭素, three-legged race."""
    words, quantity = selection.batch.words, span.quantity
    if quantity is None or quantity.spelling is not Spelling.WORDS or quantity.unit:
        return False
    word = int(words.first.searchsorted(span.first, "right")) - 1
    is_longer = word >= 0 and words.stop[word] > span.stop
    return bool(is_longer and selection.batch.prior[selection.best[word]] > 0)


def _fix(tokens: Sequence[Token], span: Fixed) -> None:
    form = "".join(token.row.form for token in tokens)
    pos, tag = (Pos.NUM, "CD") if span.quantity else (Pos.LITERAL, "")
    tokens[0].row, tokens[0].text = TokenType(span.text, form, form, form, pos, tag), span.text
    for token in tokens:
        token.fixed = span


class Dictionary:
    """First candidates, for words that have no selected one, such as conjunctions and interjections."""

    def __init__(self, tables: Tables) -> None:
        self._lexicon = Lexicon.stored(tables, *CANDIDATE_TABLES)
        self.first = lru_cache(maxsize=1 << 14)(self._first)

    def has_capitalised(self, headword: str) -> bool:
        """True also of a headword that only the glossary has."""
        (term,) = self._lexicon.find([headword]).tolist()
        return term < 0 or not self._lexicon.headwords["source"][term].as_py().islower()

    def _first(self, row: TokenType) -> str | None:
        lexicon, wanted = self._lexicon, 1 << WORD_CLASSES.index(word_class_of(Pos(row.pos)) or "other")
        nouns = [row.lemma.removesuffix(old) + new for old, new in _NOMINALISERS if row.tag.startswith("VB")]
        for term in lexicon.find([row.lemma, row.form, row.lexeme, *nouns]).tolist():
            if term >= 0:
                entries = range(*lexicon.bounds[term : term + 2].tolist())
                entry = next((entry for entry in entries if lexicon.classes[entry] & wanted), entries[0])
                return str(lexicon.candidates["target"][entry].as_py())
        return None
