"""Where a dictionary entry's two sides occur in the two sides of a sentence pair."""

from typing import NamedTuple

import numpy as np

from yakugo.kernels import Ints, Keys, kernel
from yakugo.kernels.grouping import sort_order
from yakugo.kernels.hashing import find, pair_key, row_table, rows_of, string_keys, tuple_keys
from yakugo.kernels.ragged import owners
from yakugo.languages import language
from yakugo.languages.tokens import CONTENT, Pos, Tokens, pos_set
from yakugo.models.counts.terms import target_index
from yakugo.models.lexicon.lookup import Lexicon
from yakugo.models.lexicon.matching import Matches, TermIndex
from yakugo.store.tables import Tables

MEANINGFUL = CONTENT | pos_set(Pos.PREFIX, Pos.SUFFIX, Pos.NUM, Pos.PRON)


class DictionaryPairs(NamedTuple):
    source: Matches  # `term` is the headword
    target: Matches  # `term` is the candidate; both index `term_lists(tables)`


def term_lists(tables: Tables) -> Lexicon:
    return Lexicon.stored(tables, "glossary", "dictionary")


def find_pairs(tables: Tables, source: Tokens, target: Tokens) -> DictionaryPairs:
    lexicon, index = term_lists(tables), target_index(tables)

    def entries() -> dict[str, Keys]:
        translation = rows_of(index["table"], string_keys(lexicon.candidates["target_key"]))
        return {"table": row_table(tuple_keys([owners(lexicon.bounds), translation]))}

    headwords = lexicon.index.find_all(source, language(tables.config.source)).holding(MEANINGFUL[source.pos])
    translations = with_inflected(TermIndex(index["table"], index["prefixes"]), target, tables.config.target)
    translations = translations.holding(MEANINGFUL[target.pos])
    ours, theirs, candidate = _join(
        tables.index("dictionary-pairs", entries)["table"],
        headwords.term,
        np.searchsorted(headwords.first, source.segment_bounds),
        translations.term,
        np.searchsorted(translations.first, target.segment_bounds),
    )
    return DictionaryPairs(headwords.where(ours), translations.where(theirs)._replace(term=candidate))


def with_inflected(index: TermIndex, tokens: Tokens, lang: str) -> Matches:
    """A token matches by its lemma first, but `liked` is a translation in its own right beside `like`."""
    found = index.find_all(tokens, language(lang))
    by_form, by_lemma = (
        rows_of(index.table, string_keys(tokens.types[name]))[tokens.type] for name in ("form", "lemma")
    )
    both = np.flatnonzero((by_form >= 0) & (by_lemma >= 0) & (by_form != by_lemma)).astype(np.int32)
    matches = Matches(*map(np.append, found, (both, both + 1, by_form[both])))
    return matches.where(sort_order(matches.first[None]))


@kernel
def _join(entries: Keys, headwords: Ints, our_bounds: Ints, translations: Ints, their_bounds: Ints) -> Ints:
    """(3, matches): a place in `headwords`, one in `translations`, and their entry."""
    found = []
    for segment in range(len(our_bounds) - 1):
        low, high = their_bounds[segment], their_bounds[segment + 1]
        if (our_bounds[segment + 1] - our_bounds[segment]) * (high - low) > 1 << 20:
            continue  # far too long to be aligned
        for ours in range(our_bounds[segment], our_bounds[segment + 1]):
            for theirs in range(low, high):
                slot = find(entries, pair_key(headwords[ours], translations[theirs]))
                if slot >= 0:
                    found.append((np.int32(ours), np.int32(theirs), np.int32(entries[slot, 1])))
    return np.array(found).T.copy() if found else np.empty((3, 0), np.int32)
