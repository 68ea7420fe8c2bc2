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
from yakugo.models.lexicon.entries import SCHEMA, is_forbidden, without_forbidden
from yakugo.models.lexicon.lookup import Lexicon, arrange
from yakugo.models.lexicon.matching import Matches
from yakugo.models.lexicon.names import in_lower_case, is_in_longer_name, is_name
from yakugo.models.lexicon.spotting import FormSpotter, Spotter

_CAPITALS = re.compile(r"(?<![A-Za-z])[A-Z]{2,}(?![A-Za-z])")
_TITLE_CASED = 0.4  # of a list's forms; in one with fewer capitals, each is meant

Places = defaultdict[tuple[int, str], list[tuple[int, int]]]  # (segment, approved form) → runs of tokens


class Glossary(Lexicon):
    """Earlier tables come first. A key keeps the capitals that tell it from an ordinary word, as `IT` does."""

    def __init__(self, entries: Sequence[pa.Table], source: Language, target: Language) -> None:
        approved, banned = _apart(entries)
        super().__init__(arrange(list(map(_with_capitals, approved))))
        self._source, self._target = source, target
        self.forbidden = Glossary(banned, source, target) if banned else None  # whose `forms` must not be used
        self._forms, self._in_prose = dict[int, list[str]](), dict[tuple[int, str], str]()
        self._keys: list[str] = self.headwords["source_key"].to_pylist()

    def __len__(self) -> int:
        return len(self._keys)

    def term(self, number: int) -> str:
        """As the glossary writes it."""
        return str(self.headwords["source"][number].as_py())

    def forms(self, term: int) -> list[str]:
        """A term's approved translations: all those of the first list that has it."""
        if term not in self._forms:
            rows = self.candidates.slice(self.bounds[term], self.bounds[term + 1] - self.bounds[term]).to_pylist()
            self._forms[term] = [row["target"] for row in rows if row["origin"] == rows[0]["origin"]]
        return self._forms[term]

    def is_kept(self, term: int) -> bool:
        """Whether it is not to be translated."""
        return self.forms(term) == [self.term(term)]

    def in_prose(self, term: int, form: str) -> str:
        """A form as it stands inside a sentence. A list's Title Case goes, unless the term is a name."""
        if (term, form) not in self._in_prose:
            lower, written = in_lower_case(form), self.term(term)
            is_styled = self._target.has_articles and self.candidates["origin"][self.bounds[term]] in self._title_cased
            stays = not is_styled or form in (lower, written) or is_name(written, form, self._source, self._target)
            self._in_prose[term, form] = form if stays else lower
        return self._in_prose[term, form]

    @cached_property
    def _title_cased(self) -> list[pa.Scalar]:
        capitals = pc.match_substring_regex(self.candidates["target"], "^[A-Z]").cast(pa.int8())
        shares = self.candidates.append_column("capital", capitals).group_by("origin").aggregate([("capital", "mean")])
        return list(shares.filter(pc.field("capital_mean") > _TITLE_CASED)["origin"])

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
        written = "".join(tokens.type_rows[row].surface for row in tokens.type[first:stop])
        if not all(word in written for word in _CAPITALS.findall(key)):
            return False
        if written.islower() and self.term(term).istitle() and self.is_kept(term):  # `teams` is not `Teams`
            return False
        if is_in_longer_name(self._source, tokens, first, stop):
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


def _apart(entries: Sequence[pa.Table]) -> tuple[Sequence[pa.Table], list[pa.Table]]:
    """The approved rows and the forbidden ones. The first table to have a form decides, and in it an approval does."""
    if not any(pc.any(is_forbidden(table)).as_py() for table in entries):
        return entries, []
    verdicts, kept = dict[tuple[str, str], bool](), (list[pa.Table](), list[pa.Table]())
    for table in entries:
        for forbidden, rows in ((False, without_forbidden(table)), (True, table.filter(is_forbidden(table)))):
            pairs = zip(rows["source_key"].to_pylist(), rows["target_key"].to_pylist(), strict=True)
            stands = [verdicts.setdefault(pair, forbidden) == forbidden for pair in pairs]
            kept[forbidden].append(rows.filter(pa.array(stands, pa.bool_())))
    banned = pa.concat_tables(kept[True])
    for name, value in (("trust", 1.0), ("origin", "")):  # as one list, since every list's ban holds
        filled = pa.repeat(pa.scalar(value, SCHEMA.field(name).type), len(banned))
        banned = banned.set_column(SCHEMA.get_field_index(name), name, filled)
    return kept[False], [banned]


def _with_capitals(entries: pa.Table) -> pa.Table:
    keys = entries["source_key"].to_pylist()
    marked = pc.match_substring_regex(entries["source"], "[A-ZＡ-Ｚ]{2}")
    for row in pc.indices_nonzero(marked).to_pylist() if keys else ():
        for word in _CAPITALS.findall(normalize_term(entries["source"][row].as_py())):
            if is_word(word.lower()):
                keys[row] = re.sub(f"(?<![a-z]){word.lower()}(?![a-z])", word, keys[row])
    return entries.set_column(SCHEMA.get_field_index("source_key"), "source_key", pa.array(keys, pa.string()))
