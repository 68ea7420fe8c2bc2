"""From text to a batch: finding the words, glossary terms first, and listing their candidates."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from yakugo.kernels import Bools, Floats, Ints
from yakugo.kernels.joins import ranks
from yakugo.kernels.ragged import bounds_of, filter_bounds, owners, ranges, row_sums, span_counts, take_rows
from yakugo.languages import language
from yakugo.languages.base import distinct
from yakugo.languages.tokens import CONTENT, NOUNS, Pos, Tokens, pos_set
from yakugo.models.counts.vocabulary import Vocabulary
from yakugo.models.lexicon.entries import WORD_CLASSES, word_class_of
from yakugo.models.lexicon.glossary import Glossary
from yakugo.models.lexicon.lookup import ANY_CLASS, Lexicon
from yakugo.models.lexicon.matching import Matches, claim_longest, well_formed
from yakugo.selection.batch import Batch, Targets, Words
from yakugo.selection.settings import SelectionSettings
from yakugo.store.tables import Tables

CANDIDATE_TABLES = ("dictionary", "aligned_terms", "comparable_terms", "pattern_verbs", "term_entries")

LEXICAL = CONTENT | pos_set(Pos.PREFIX, Pos.SUFFIX)
CLASS_BITS = np.array([1 << WORD_CLASSES.index(name) if name else ANY_CLASS for name in map(word_class_of, Pos)])
_NAME = re.compile(r"[A-Z]\S* (?:\S+ )*[A-Z]\S*")


class Question(NamedTuple):
    """A span that must be a word of its segment, whatever the dictionaries match there."""

    segment: int
    start: int
    end: int
    candidates: Sequence[str] | None = None

    def tokens_in(self, tokens: Tokens) -> tuple[int, int]:
        return tokens.within(self.segment, self.start, self.end)


class _Lists(NamedTuple):
    """Words with their candidate lists. Many words share one list."""

    first: Ints
    stop: Ints
    binding: Bools
    list: Ints  # for each word
    headwords: pa.Array  # for each list
    sizes: Ints
    texts: pa.Array  # for each candidate
    keys: pa.Array
    prior: Floats


class CandidateFinder:
    auto: str = "auto"  # or the one method that stands for it with this source language

    def __init__(self, tables: Tables, glossaries: Sequence[pa.Table] = ()) -> None:
        """`glossaries` come before the model's own."""
        config = tables.config
        self.source, self.target = language(config.source), language(config.target)
        self.vocabulary = Vocabulary(tables, config.target)
        self.lexicon = Lexicon.stored(tables, *CANDIDATE_TABLES)
        self.glossary = Glossary([*glossaries, *tables.scan("glossary")], self.source, self.target)
        self._function_words = self.source.function_words(config.target)
        self._max_candidates = config.section(SelectionSettings).max_candidates

    def batch(
        self, texts: list[str], tokens: Tokens, passage: Ints, questions: Sequence[Question] = ()
    ) -> tuple[Batch, Ints]:
        """The batch, and the word of each question, or -1 if it has no candidate. A segment takes one question."""
        taken = np.zeros(len(tokens), bool)
        entries = self.lexicon.index.find_all(tokens, self.source)
        terms = self._outside_names(self.glossary.find_terms(tokens), entries, tokens)
        asked, first_tokens = self._asked(texts, tokens, questions, terms, entries, taken)
        terms = terms.where(claim_longest(terms.first, terms.stop, taken))
        entries = entries.where(self._are_words(entries, tokens))
        entries = entries.where(claim_longest(entries.first, entries.stop, taken))
        pieces = [asked, self._listed(self.glossary, terms, tokens), self._listed(self.lexicon, entries, tokens)]
        batch = self._assemble(texts, tokens, passage, pieces)
        return batch, np.where(first_tokens < 0, -1, np.searchsorted(batch.words.first, first_tokens))

    def token_batch(self, texts: list[str], tokens: Tokens, passage: Ints) -> Batch:
        """Every token that has candidates is a word, even inside a longer entry, as a question may make it."""
        entries = self.lexicon.index.find_all(tokens, self.source)
        entries = entries.where((entries.stop - entries.first == 1) & self._are_words(entries, tokens))
        entries = entries.where(claim_longest(entries.first, entries.stop, np.zeros(len(tokens), bool)))
        return self._assemble(texts, tokens, passage, [self._listed(self.lexicon, entries, tokens)])

    def _outside_names(self, terms: Matches, entries: Matches, tokens: Tokens) -> Matches:
        """A term does not bind inside a longer name that the dictionaries have: 京都大学, the World Bank."""
        if not len(terms.first):
            return terms
        inside = np.zeros(len(tokens), bool)
        inside[ranges(terms.first, terms.stop)[0]] = True
        longer = entries.where(entries.stop - entries.first > 1).holding(inside).holding(tokens.pos == Pos.PROPN)
        sources = self.lexicon.headwords["source"].take(longer.term).to_pylist()
        targets = self.lexicon.candidates["target"].take(self.lexicon.bounds[longer.term]).to_pylist()
        are_names = [any(map(_NAME.fullmatch, sides)) for sides in zip(sources, targets, strict=True)]
        keep = np.ones(len(terms.first), bool)
        for first, stop, _ in zip(*longer.where(np.array(are_names, bool)), strict=True):
            within = slice(*np.searchsorted(terms.first, [first, stop]))
            keep[within] &= (terms.stop[within] > stop) | (terms.stop[within] - terms.first[within] == stop - first)
        return terms.where(keep)

    def _are_words(self, matches: Matches, tokens: Tokens) -> Bools:
        fixed = np.array([lemma in self._function_words for lemma in tokens.types["lemma"].to_pylist()], bool)
        pos = tokens.pos[matches.first]
        single = CONTENT[pos] | (LEXICAL[pos] & ~fixed[tokens.type[matches.first]])
        has_words = span_counts(LEXICAL[tokens.pos], matches.first, matches.stop) > 0
        several = well_formed(matches, tokens, self.source) & has_words
        return np.where(matches.stop - matches.first == 1, single, several)

    def _listed(self, lexicon: Lexicon, matches: Matches, tokens: Tokens) -> _Lists:
        binding = lexicon is self.glossary
        wanted = np.where(matches.stop - matches.first == 1, CLASS_BITS[tokens.pos[matches.first]], ANY_CLASS)
        lists, list_of = np.unique(matches.term.astype(np.int64) << 8 | wanted, return_inverse=True)
        entry, bounds = take_rows(lexicon.bounds, lists >> 8)
        owner = owners(bounds)

        fits = lexicon.classes[entry] & lists[owner] > 0
        keep = fits | (row_sums(fits, bounds) == 0)[owner]  # the tagger may be wrong, and any candidate beats none
        entry, bounds, owner = entry[keep], filter_bounds(bounds, keep), owner[keep]
        if not binding and self.glossary.forbidden:
            keep = self._are_allowed(self.glossary.forbidden, (lists >> 8)[owner], entry)
            keep |= (row_sums(keep, bounds) == 0)[owner]  # the check `term` then reports it
            entry, bounds, owner = entry[keep], filter_bounds(bounds, keep), owner[keep]

        # Past the limit, keep the first choice, then translations seen in use, then words in the corpus.
        term = self.vocabulary.ids(lexicon.candidates["target_key"].take(entry))
        dispensable = np.where(lexicon.learned[entry], 1, 2 + (self.vocabulary.term_count[term] == 0))
        dispensable[bounds[:-1]] = 0
        keep = ranks(owner, np.argsort(dispensable, kind="stable")) < (1 if binding else self._max_candidates)
        entry, bounds = entry[keep], filter_bounds(bounds, keep)

        rows = lexicon.candidates.take(entry).combine_chunks()
        headwords = lexicon.headwords["source_key"].take(lists >> 8).combine_chunks()
        texts, keys = rows["target"].combine_chunks(), rows["target_key"].combine_chunks()
        if binding:
            texts = pa.array(map(self.glossary.in_prose, (lists >> 8).tolist(), texts.to_pylist()), pa.string())
        bound = np.full(len(list_of), binding)
        return _Lists(
            matches.first, matches.stop, bound, list_of, headwords, np.diff(bounds), texts, keys, lexicon.weight[entry]
        )

    def _are_allowed(self, forbidden: Glossary, headword: Ints, entry: Ints) -> Bools:
        """Of some of the dictionaries' candidates."""
        banned = forbidden.find(self.lexicon.headwords["source_key"].take(headword).to_pylist())
        allowed = banned < 0
        for row in np.flatnonzero(~allowed).tolist():
            key = self.lexicon.candidates["target_key"][entry[row]].as_py()
            allowed[row] = key not in map(self.target.key, forbidden.forms(banned[row]))
        return allowed

    def _asked(
        self,
        texts: list[str],
        tokens: Tokens,
        questions: Sequence[Question],
        terms: Matches,
        entries: Matches,
        taken: Bools,
    ) -> tuple[_Lists, Ints]:
        rows, first_tokens = [], np.full(len(questions), -1)
        for number, question in enumerate(questions):
            first, stop = question.tokens_in(tokens)
            if first >= stop:
                continue
            key = self.source.key(texts[question.segment][question.start : question.end])
            _, fixed = self._look_up(self.glossary, terms, tokens, first, stop, key)
            headword, listed = self._look_up(self.lexicon, entries, tokens, first, stop, key)
            weights = {self.target.key(text): weight for text, weight in listed.items()}
            offered = list(dict.fromkeys(question.candidates or [*fixed, *listed]))
            approved = [text for term in fixed for text in offered if self.target.key(text) == self.target.key(term)]
            if candidates := approved[:1] or offered:
                taken[first:stop], first_tokens[number] = True, first
                keys = list(map(self.target.key, candidates))
                rows.append(
                    (first, stop, bool(approved), headword, candidates, keys, [weights.get(k, 0.0) for k in keys])
                )
        firsts, stops, binding, headwords, *nested = zip(*rows, strict=True) if rows else [()] * 7
        flat_texts, flat_keys, priors = ([value for row in column for value in row] for column in nested)
        lists = _Lists(
            np.array(firsts, np.int32),
            np.array(stops, np.int32),
            np.array(binding, bool),
            np.arange(len(rows)),
            pa.array(headwords, pa.string()),
            np.array(list(map(len, nested[0])), np.int64),
            pa.array(flat_texts, pa.string()),
            pa.array(flat_keys, pa.string()),
            np.array(priors, np.float32),
        )
        return lists, first_tokens

    def _look_up(
        self, lexicon: Lexicon, matches: Matches, tokens: Tokens, first: int, stop: int, key: str
    ) -> tuple[str, dict[str, float]]:
        """A span's headword and weighted candidates: those of the match on its tokens, or else of its exact text."""
        low, high = np.searchsorted(matches.first, [first, first + 1])
        found = matches.term[low:high][matches.stop[low:high] == stop]
        spelt = self.source.separator.join(tokens.type_rows[row].form for row in tokens.type[first:stop])
        exact = lexicon.find([key])
        term = exact if not len(found) or (spelt != key and exact[0] >= 0) else found
        if term[0] < 0:
            return tokens.type_rows[int(tokens.type[first])].lemma if stop == first + 1 and spelt == key else key, {}
        lists = self._listed(lexicon, Matches(np.array([first]), np.array([stop]), term), tokens)
        return lists.headwords[0].as_py(), dict(zip(lists.texts.to_pylist(), lists.prior.tolist(), strict=True))

    def _assemble(self, texts: list[str], tokens: Tokens, passage: Ints, pieces: list[_Lists]) -> Batch:
        offsets = bounds_of([len(piece.sizes) for piece in pieces])
        pieces = [piece._replace(list=piece.list + offset) for piece, offset in zip(pieces, offsets, strict=False)]
        joined = _Lists(
            *(
                np.concatenate(parts) if isinstance(parts[0], np.ndarray) else pa.concat_arrays(parts)
                for parts in zip(*pieces, strict=True)
            )
        )
        order = np.argsort(joined.first)
        first, stop, list_of = joined.first[order], joined.stop[order], joined.list[order]
        head = np.where(CONTENT[tokens.pos[stop - 1]] & (tokens.pos[first] != Pos.VERB), stop - 1, first)
        headwords, headword = distinct(joined.headwords)
        pos, binding = tokens.pos[head], joined.binding[order]
        pos[binding & NOUNS[pos] & (tokens.pos[stop - 1] == Pos.AUX)] = Pos.VERB  # 同期する
        words = Words(first, stop, pos, headword[list_of], headwords, binding)

        candidate, bounds = take_rows(bounds_of(joined.sizes), list_of)
        target_texts, target = distinct(joined.texts)
        keys = joined.keys.take(np.unique(target, return_index=True)[1]).to_pylist()
        targets = Targets(target_texts, keys, self.target, self.vocabulary)
        target, prior = target[candidate], joined.prior[candidate]
        return Batch(texts, tokens, self.source.separator, passage, words, bounds, target, prior, targets)
