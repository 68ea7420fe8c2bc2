"""Glossary terms in a translation: where the approved term stands, and what stands in its place where it does not."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from yakugo.languages.tokens import CONTENT, NOUNS
from yakugo.models.lexicon.lookup import Lexicon
from yakugo.models.lexicon.matching import Matches, TermIndex, claim_longest
from yakugo.selection.candidates import LEXICAL, CandidateFinder
from yakugo.terminology.boundaries import is_code
from yakugo.terminology.sites import Sites

_LINKING = frozenset(("の", "的", "な", "・", "of", "the", "for", "-", "'s"))  # between the parts of a compound
_CONTESTED = 0.1  # a place belongs to another word that takes it with this probability
_MAX_PARTS = 4


class Rendering(NamedTuple):
    word: int
    first: int  # tokens of the translations
    stop: int
    approved: bool
    listed: str = ""  # what stands there, as a dictionary writes it


class _Term(NamedTuple):
    approved: str
    wholes: dict[str, str]  # its renderings by key, best first
    parts: list[list[str]]  # if it is a compound, the keys of each part's renderings

    def searched(self) -> list[str]:
        return [*self.wholes, *(key for part in self.parts for key in part)]


_Spans = dict[str, list[tuple[int, int]]]  # by key


class ApprovedTerms:
    def __init__(self, finder: CandidateFinder, sites: Sites) -> None:
        self._finder, self._sites, self._batch = finder, sites, sites.selection.batch

    def renderings(self) -> Iterator[Rendering]:
        """For each word that a glossary binds, the places that render it, or (-1, -1) if none is known."""
        batch, tokens = self._batch, self._sites.tokens
        words = defaultdict[int, defaultdict[int, list[int]]](lambda: defaultdict(list))  # by segment and translation
        for word in np.flatnonzero(batch.words.binding).tolist():
            if not is_code(batch, word):
                words[int(batch.segment[word])][self._identity(word)].append(word)
        if not words:
            return
        entries = self._finder.lexicon.index.find_all(batch.source, self._finder.source)
        examples = {identity: found[0] for by_term in words.values() for identity, found in by_term.items()}
        terms = {identity: self._term(word, entries) for identity, word in examples.items()}
        keys = list(dict.fromkeys(key for term in terms.values() for key in term.searched()))
        matches = TermIndex.of(keys).find_all(tokens, self._finder.target)
        bounds = np.searchsorted(matches.first, tokens.segment_bounds)
        approved = self._finder.glossary.find_forms((term.approved for term in terms.values()), tokens)
        for segment, by_term in words.items():
            spans: _Spans = defaultdict(list)
            for first, stop, key in zip(
                *(part[bounds[segment] : bounds[segment + 1]].tolist() for part in matches), strict=True
            ):
                spans[keys[key]].append((first, stop))
            own = [(terms[identity], found) for identity, found in by_term.items()]
            yield from self._in_segment(own, [_outermost(approved[segment, term.approved]) for term, _ in own], spans)

    def _identity(self, word: int) -> int:
        return int(self._batch.words.headword[word]) << 32 | int(self._batch.target[self._batch.bounds[word]])

    def _term(self, word: int, entries: Matches) -> _Term:
        batch, lexicon, glossary = self._batch, self._finder.lexicon, self._finder.glossary
        headword = batch.headword_of(word)
        approved = batch.targets.keys[batch.target[batch.bounds[word]]]
        first, stop, key = batch.words.first[word], batch.words.stop[word], self._finder.target.key
        listed = [text for source in (glossary, lexicon) for text in _translations(source, source.find([headword])[0])]
        if stop - first == 1 and NOUNS[batch.words.pos[word]]:
            listed += list(map(self._finder.target.head_of, listed))  # 天皇 is listed only as `Emperor of Japan`
        wholes = {approved: ""}
        for text in (*listed, batch.surface_of(word)):
            wholes[key(text)] = wholes.get(key(text)) or text

        inner = Matches(*(part[slice(*np.searchsorted(entries.first, [first, stop]))] for part in entries))
        inner = inner.where((inner.stop <= stop) & (inner.stop - inner.first < stop - first))
        inner = inner.where(LEXICAL[batch.source.pos[inner.first]])
        covered = np.zeros(stop - first, bool)
        inner = inner.where(claim_longest(inner.first - first, inner.stop - first, covered))
        whole = covered[LEXICAL[batch.source.pos[first:stop]]].all() and 1 < len(inner.term) <= _MAX_PARTS
        parts = [list(map(key, _translations(lexicon, entry))) for entry in inner.term] if whole else []
        return _Term(batch.text_of(batch.bounds[word]), wholes, parts)

    def _in_segment(
        self, terms: list[tuple[_Term, list[int]]], present: list[list[tuple[int, int]]], spans: _Spans
    ) -> Iterator[Rendering]:
        """Approved terms claim their places first. One that is only part of a longer rendering still counts."""
        taken = {token for found in present for span in found for token in range(*span)}
        for (term, words), found in zip(terms, present, strict=True):
            places = [(*span, True, "") for span in found]
            keys: set[str] = set()
            for key, first, stop in self._others(term, spans) if len(found) < len(words) else ():
                if (len(places) < len(words) or key in keys) and taken.isdisjoint(range(first, stop)):
                    places.append((first, stop, False, term.wholes.get(key, "")))
                    keys.add(key)
                    taken.update(range(first, stop))
            for number, place in enumerate(sorted(places) or [(-1, -1, False, "")]):
                yield Rendering(words[min(number, len(words) - 1)], *place)

    def _others(self, term: _Term, spans: _Spans) -> list[tuple[str, int, int]]:
        """The longest first, and then in the dictionary's order."""
        found = [(key, *span) for key in term.wholes for span in spans.get(key, ())]
        found += [("", *span) for span in self._compounds(term.parts, spans)]
        pos = self._sites.tokens.pos
        free = [row for row in found if CONTENT[pos[row[1] : row[2]]].any() and not self._contested(row[1], row[2])]
        return sorted(free, key=lambda row: row[1] - row[2])

    def _compounds(self, parts: list[list[str]], spans: _Spans) -> Iterator[tuple[int, int]]:
        """Runs that render every part once, in any order: `translation memory`, `memory of translations`."""
        tokens, starting = self._sites.tokens, defaultdict[int, list[tuple[int, int]]](list)
        for part, keys in enumerate(parts):
            for first, stop in (span for key in keys for span in spans.get(key, ())):
                starting[first].append((part, stop))

        def ends(at: int, left: frozenset[int], sentence: int) -> Iterator[int]:
            if at == len(tokens) or tokens.sentence[at] != sentence:
                return
            for part, stop in starting.get(at, ()):
                if part in left:
                    yield from ends(stop, left - {part}, sentence) if len(left) > 1 else (stop,)
            if len(left) < len(parts) and tokens.type_rows[int(tokens.type[at])].form in _LINKING and at - first < 12:
                yield from ends(at + 1, left, sentence)

        for first in sorted(starting):
            yield from ((first, stop) for stop in ends(first, frozenset(range(len(parts))), tokens.sentence[first]))

    def _contested(self, first: int, stop: int) -> bool:
        """Whether another source word needs these tokens for its own rendering."""
        sites, selection = self._sites, self._sites.selection
        for site in range(np.searchsorted(sites.stop, first, "right"), np.searchsorted(sites.first, stop)):
            link = sites.bounds[site]
            candidate, inside = sites.candidate[link], first <= sites.first[site] and sites.stop[site] <= stop
            size = sites.stop[site] - sites.first[site]
            if (
                sites.spare[link]
                or self._batch.words.binding[self._batch.word[candidate]]
                or (inside and size < stop - first)
            ):
                continue
            if not inside or selection.probability[candidate] >= _CONTESTED:
                return True
        return False


def _outermost(spans: list[tuple[int, int]]) -> list[tuple[int, int]]:
    kept: list[tuple[int, int]] = []
    for first, stop in sorted(spans, key=lambda span: (span[0], -span[1])):
        if not kept or first >= kept[-1][1]:
            kept.append((first, stop))
    return kept


def _translations(lexicon: Lexicon, headword: int) -> list[str]:
    if headword < 0:
        return []
    low, high = lexicon.bounds[headword : headword + 2]
    texts: list[str] = lexicon.candidates["target"].slice(low, high - low).to_pylist()
    return texts
