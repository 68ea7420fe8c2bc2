"""Which words of a finished translation stand for which words of its source, whatever engine wrote it."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from typing import NamedTuple

import numpy as np

from yakugo.kernels import Bools
from yakugo.languages.base import Language, distinct
from yakugo.languages.negation import Force
from yakugo.languages.sentences import Role
from yakugo.languages.tokens import CONTENT, Pos, Tokens, TokenType
from yakugo.models.alignment.dictionary_pairs import with_inflected
from yakugo.models.alignment.links import WordAligner
from yakugo.models.lexicon.matching import TermIndex
from yakugo.selection.decision import Selection
from yakugo.selection.selector import Selector

_NEAREST = 8  # occurrences of a word that are considered, on each side of where it is expected
_NEIGHBOURS = 3  # tokens on each side, whose links say which occurrence is meant
# What a link rests on, surest first.
_QUANTITY, _COPIED, _CHOSEN, _NEGATION, _CANDIDATE, _NAME, _ALIGNED, _GLOSS, _SIGN = range(9)


class Side(NamedTuple):
    """One segment's tokens."""

    language: Language
    text: str
    rows: list[TokenType]
    start: list[int]
    end: list[int]
    sentence: list[int]

    @classmethod
    def of(cls, language: Language, text: str, tokens: Tokens, segment: int) -> "Side":
        own = slice(*tokens.segment_bounds[segment : segment + 2])
        columns = (column[own].tolist() for column in (tokens.start, tokens.end, tokens.sentence))
        return cls(language, text, tokens.of_segment(segment), *columns)

    def within(self, start: int, end: int) -> range:
        """The tokens that overlap a span."""
        return range(bisect_right(self.end, start), bisect_left(self.start, end))

    def sentences(self, tokens: range) -> range:
        """The tokens of the sentences that hold these."""
        return range(
            bisect_left(self.sentence, self.sentence[tokens[0]]), bisect_right(self.sentence, self.sentence[tokens[-1]])
        )

    def has(self, kinds: Bools, tokens: Iterable[int]) -> bool:
        return any(kinds[self.rows[at].pos] for at in tokens)


class Linked(NamedTuple):
    source: Side
    target: Side
    links: dict[int, range]  # from a source token to target tokens


class _Option(NamedTuple):
    ground: int
    source: range
    target: range


def link(selector: Selector, selection: Selection, segments: list[int], translations: list[str]) -> Iterator[Linked]:
    """For some segments of the batch, each with its translation."""
    batch, language = selection.batch, selection.batch.targets.language
    ours, theirs = batch.source.take(np.array(segments)), language.analyse(translations)
    aligned = defaultdict[int, list[_Option]](list)
    if selector.tables.has(*WordAligner.needs):
        for one, other in zip(*WordAligner(selector.tables).links(ours, theirs), strict=True):
            row = int(ours.segment[one])
            one, other = one - ours.segment_bounds[row], other - theirs.segment_bounds[row]
            aligned[row].append(_Option(_ALIGNED, range(one, one + 1), range(other, other + 1)))
    keys, key = distinct(batch.targets.keys)
    found, places = (
        with_inflected(TermIndex.of(keys), theirs, language.code),
        defaultdict[tuple[int, int], list[range]](list),
    )
    for first, stop, term in zip(*(column.tolist() for column in found), strict=True):
        row = int(theirs.segment[first])
        places[row, term].append(range(first - theirs.segment_bounds[row], stop - theirs.segment_bounds[row]))

    for row, segment in enumerate(segments):
        source = Side.of(selector.finder.source, batch.texts[segment], batch.source, segment)
        target, low = Side.of(language, translations[row], theirs, row), batch.source.segment_bounds[segment]
        options = [*_alike(source, target), *_quantities(source, target), *_negations(source, target), *aligned[row]]
        for word in range(*np.searchsorted(batch.segment, [segment, segment + 1])):
            own = range(batch.words.first[word] - low, batch.words.stop[word] - low)
            for candidate in batch.candidates(word):
                is_chosen, held = candidate == selection.best[word], places[row, key[batch.target[candidate]]]
                held = held or (_spelt(target, selection.choice(word)) if is_chosen else [])
                options += _near(_CHOSEN if is_chosen else _CANDIDATE, own, held, source, target)
        yield Linked(source, target, _competing(options))


def _spelt(target: Side, word: str) -> list[range]:
    """A word that the translation's tokens divide differently."""
    if len(word) < 2 or target.language.separator or word not in target.text:
        return []
    spans = [found.span() for found in islice(re.finditer(re.escape(word), target.text), _NEAREST)]
    return [
        run
        for start, end in spans
        if (run := target.within(start, end)) and (target.start[run[0]] == start or not word.isascii())
    ]


def _near(ground: int, own: range, places: Sequence[range], source: Side, target: Side) -> list[_Option]:
    """If both sides have as many sentences, a link stays in its own."""
    at = bisect_left(places, own.start * len(target.rows) / len(source.rows), key=lambda place: place.start)
    near = [place for place in places[max(at - _NEAREST, 0) : at + _NEAREST] if place]
    if near and source.sentence[-1] - source.sentence[0] == target.sentence[-1] - target.sentence[0]:
        sentence = source.sentence[own.start] - source.sentence[0] + target.sentence[0]
        near = [place for place in near if target.sentence[place.start] == sentence]
    return [_Option(ground, own, place) for place in near]


def _spellings(language: Language, token: TokenType) -> dict[int, str]:
    if token.pos == Pos.PUNCT:
        role = language.role(token)
        return {_COPIED: token.form, _SIGN: role.name * (role != Role.PLAIN)}
    if token.surface.startswith("<"):
        return {_COPIED: token.surface}
    name = language.transcribe(token) if CONTENT[token.pos] else ""
    return {_COPIED: token.form, _NAME: name.lower(), _GLOSS: token.form}


def _alike(source: Side, target: Side) -> Iterator[_Option]:
    """Copied text, names that are written by their sound, function words and punctuation."""
    places, glosses = (
        defaultdict[tuple[int, str], list[range]](list),
        source.language.function_words(target.language.code),
    )
    for at, token in enumerate(target.rows):
        for ground, spelling in _spellings(target.language, token).items():
            places[ground, spelling].append(range(at, at + 1))
    for at, token in enumerate(source.rows):
        gloss = glosses.get(token.form, glosses.get(token.lemma, ""))
        for ground, spelling in (_spellings(source.language, token) | {_GLOSS: gloss.lower()}).items():
            held = places[ground, spelling] or (_spelt(target, spelling) if ground in (_COPIED, _GLOSS) else [])
            yield from _near(ground, range(at, at + 1), held if spelling else [], source, target)


def _quantities(source: Side, target: Side) -> Iterator[_Option]:
    places = defaultdict[object, list[range]](list)
    for found in target.language.numerals.read(target.text):
        places[found.values].append(target.within(found.start, found.end))
    for found in source.language.numerals.read(source.text):
        if own := source.within(found.start, found.end):
            yield from _near(_QUANTITY, own, places[found.values], source, target)


def _negations(source: Side, target: Side) -> Iterator[_Option]:
    def words(side: Side, *forces: Force) -> list[range]:
        negations = side.language.negations
        return [
            it.words for it in negations.find(side.rows, list(map(negations.spell, side.rows))) if it.force in forces
        ]

    places = words(target, Force.PLAIN, Force.LEXICAL)
    for own in words(source, Force.PLAIN):
        yield from _near(_NEGATION, own, places, source, target)


def _competing(options: list[_Option]) -> dict[int, range]:
    """Competitive linking (Melamed). Of equally sure links, those beside a neighbour's translation go first."""
    links, taken = dict[int, range](), set[int]()
    aligned = {(option.source[0], option.target[0]) for option in options if option.ground == _ALIGNED}

    def is_free(option: _Option) -> bool:
        return links.keys().isdisjoint(option.source) and taken.isdisjoint(option.target)

    def settle(option: _Option) -> None:
        if is_free(option):
            links.update(dict.fromkeys(option.source, option.target))
            taken.update(option.target)

    def cost(option: _Option) -> tuple[int, bool, float]:
        around = range(option.source.start - _NEIGHBOURS, option.source.stop + _NEIGHBOURS)
        pull = sum(
            1 / (1 + abs(links[at][0] - option.target[0])) / abs(at - option.source[0])
            for at in around
            if at in links and at != option.source[0]
        )
        return -len(option.target), (option.source[0], option.target[0]) not in aligned, -pull

    for _, group in groupby(sorted(options, key=lambda option: option.ground), lambda option: option.ground):
        free = list(dict.fromkeys(filter(is_free, group)))
        claims = Counter(claim for it in free for claim in (it.source[0], *(~at for at in it.target)))
        for option in free:
            if all(claims[claim] == 1 for claim in (option.source[0], *(~at for at in option.target))):
                settle(option)
        for option in sorted(filter(is_free, free), key=cost):
            settle(option)
    return links
