"""The terms that bind a translation: where they stand in a source text, and which forms satisfy them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from yakugo.languages.base import Language
from yakugo.languages.english.lexicon import is_word
from yakugo.languages.normalization import normalize_term
from yakugo.languages.tokens import CONTENT, Tokens
from yakugo.models.lexicon.entries import SCHEMA
from yakugo.models.lexicon.lookup import Lexicon, arrange
from yakugo.models.lexicon.matching import Matches
from yakugo.models.lexicon.spotting import FormSpotter, Spotter

_CAPITALS = re.compile(r"(?<![A-Za-z])[A-Z]{2,}(?![A-Za-z])")

Places = defaultdict[tuple[int, str], list[tuple[int, int]]]  # (segment, approved form) → runs of tokens


class Glossary(Lexicon):
    """Earlier tables come first. A key keeps the capitals that tell it from an ordinary word, as `IT` does."""

    def __init__(self, entries: Sequence[pa.Table], source: Language, target: Language) -> None:
        super().__init__(arrange(list(map(_with_capitals, entries))))
        self._source, self._target = source, target
        self._keys: list[str] = self.headwords["source_key"].to_pylist()

    def __len__(self) -> int:
        return len(self._keys)

    def term(self, number: int) -> str:
        """As the glossary writes it."""
        return str(self.headwords["source"][number].as_py())

    def forms(self, term: int) -> list[str]:
        """A term's approved translations: all those of the first list that has it."""
        rows = self.candidates.slice(self.bounds[term], self.bounds[term + 1] - self.bounds[term]).to_pylist()
        return [row["target"] for row in rows if row["origin"] == rows[0]["origin"]]

    @cached_property
    def _spotter(self) -> Spotter:
        terms = sorted(range(len(self)), key=lambda term: self._keys[term].islower())
        return Spotter(((self._keys[term].lower(), term) for term in terms), self._source)

    def find_terms(self, tokens: Tokens, across_tags: bool = False) -> Matches:
        """They may overlap, but no two have the same tokens."""
        found = self._spotter.find_all(tokens, across_tags)
        rows = zip(*(column.tolist() for column in found), strict=True)
        found = found.where(np.array([self._is_meant(tokens, *row) for row in rows], bool))
        return found.where((np.diff(found.first, prepend=-1) != 0) | (np.diff(found.stop, prepend=-1) != 0))

    def _is_meant(self, tokens: Tokens, first: int, stop: int, term: int) -> bool:
        key, opening = self._keys[term], tokens.type_rows[tokens.type[first]]
        if key != key.lower():
            written = "".join(tokens.type_rows[row].surface for row in tokens.type[first:stop])
            if not all(word in written for word in _CAPITALS.findall(key)):
                return False
        if stop > first + 1 or CONTENT[opening.pos] or not opening.form.isascii() or self.term(term).islower():
            return True
        # A function word is no name: `may` is not `May`, nor is the first word of `IT IS SAVED` an acronym.
        if key != key.lower():
            low, high = tokens.sentence_bounds[tokens.sentence[first] :][:2]
            others = [tokens.type_rows[tokens.type[at]].surface for at in range(low, high) if at != first]
            return sum(word.isupper() for word in others) < 2 or any(map(str.islower, others))
        return not opening.surface.islower()

    def find_forms(self, approved: Iterable[str], translations: Tokens) -> Places:
        """Where some approved forms stand in translations."""
        forms = list(dict.fromkeys(approved))
        places: Places = defaultdict(list)
        if forms:
            found = FormSpotter(forms, self._target).find_all(translations)
            columns = (translations.segment[found.first], *found)
            for segment, first, stop, form in zip(*(column.tolist() for column in columns), strict=True):
                places[segment, forms[form]].append((first, stop))
        return places


def _with_capitals(entries: pa.Table) -> pa.Table:
    keys = entries["source_key"].to_pylist()
    marked = pc.match_substring_regex(entries["source"], "[A-ZＡ-Ｚ]{2}")
    for row in pc.indices_nonzero(marked).to_pylist() if keys else ():
        for word in _CAPITALS.findall(normalize_term(entries["source"][row].as_py())):
            if is_word(word.lower()):
                keys[row] = re.sub(f"(?<![a-z]){word.lower()}(?![a-z])", word, keys[row])
    return entries.set_column(SCHEMA.get_field_index("source_key"), "source_key", pa.array(keys, pa.string()))
