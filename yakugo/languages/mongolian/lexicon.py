"""The stems that analysis may find, and their translations: the starter lexicon, dictionaries and glossaries."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from yakugo.languages import dictionaries_of
from yakugo.languages.mongolian import dictionaries, starter
from yakugo.languages.mongolian.spelling import CYRILLIC, skeleton
from yakugo.store.tables import Tables

_OPEN_CLASSES = ("NOUN", "NAME", "VERB", "ADJ", "ADV")
_OTHER_CLASS = 0.2  # share of its weight that a translation keeps under another word class

# Costs of a stem, on a natural-log scale. One in the starter lexicon costs nothing.
_IN_GLOSSARY = -0.5
_IN_DICTIONARY = 1.4
_PER_DISTRUST = 0.4  # for each factor of e by which the trust behind it falls short of 1
_FEW_ENTRIES = 0.4  # divided by its number of entries, since common words have many
_AGAINST_STARTER = 2.0  # for a word class that the starter lexicon does not give the word


class Stem(NamedTuple):
    lemma: str
    kind: str  # word class
    labels: tuple[str, ...] = ()
    cost: float = 0.0

    @property
    def spelling(self) -> str:
        """What suffixes attach to."""
        last = self.lemma.rpartition(" ")[2]
        return last.removesuffix("х") if self.kind == "VERB" else last


class Listing(NamedTuple):
    """The translations that one list gives for one word."""

    trust: float
    translations: dict[str, float | None]  # with their probabilities, if it has any


class Lexicon:
    def __init__(
        self, tables: Tables | None = None, names: Sequence[str] = (), glossaries: Sequence[pa.Table] = ()
    ) -> None:
        """`names` are the model's tables of candidates. Earlier glossaries win, and the model's own comes last."""
        self.stems: dict[tuple[str, ...], dict[str, list[Stem]]] = {}  # by leading words, then by skeleton
        self.binding: dict[str, str] = {}
        self._starter: dict[str, dict[str, starter.Article]] = {}  # by lemma, then by word class
        self._starter_trust = 1.0
        self._rows: dict[str, tuple[int, int]] = {}
        for article in starter.articles():
            lemma, transitive = article.headword.lower(), article.kind == "VERB" and "vi" not in article.labels
            self._starter.setdefault(lemma, {})[article.kind] = article
            self._add(Stem(lemma, article.kind, (*article.labels, *["transitive"] * transitive)))
        for word in filter(CYRILLIC.match, starter.particles()):
            self._add(Stem(word, "PART"))
        if tables is not None:
            self._starter_trust = next(terms.trust for terms in dictionaries_of(tables.config) if terms.builtin)
            self._add_terms(rows.filter(pc.field("trust") > 0) for rows in (*glossaries, *tables.scan("glossary")))
            index = dictionaries.arranged(tables, names)
            self._entries = index["entries"]
            self._add_headwords(index["headwords"])

    def _add(self, stem: Stem) -> None:
        leading = tuple(stem.lemma.split()[:-1])
        self.stems.setdefault(leading, {}).setdefault(skeleton(stem.spelling), []).append(stem)
        for length in range(1, len(leading)):
            self.stems.setdefault(leading[:length], {})

    def _in_starter(self, lemma: str, kind: str) -> bool:
        """Whether it has the word in a class that takes the same suffixes, and so decides the class."""
        return any((own == "VERB") == (kind == "VERB") for own in self._starter.get(lemma, ()))

    def _add_terms(self, glossaries: Iterable[pa.Table]) -> None:
        for entry in (entry for rows in glossaries for entry in dictionaries.entries(rows, as_written=True)):
            stem = Stem(entry.lemma, entry.kind or "NOUN", (), _IN_GLOSSARY)
            if entry.lemma not in self.binding and not self._in_starter(stem.lemma, stem.kind):
                self._add(stem)
            self.binding.setdefault(entry.lemma, entry.text)

    def _add_headwords(self, headwords: pa.Table) -> None:
        for lemma, kind, trust, vague, start, stop in zip(*headwords.to_pydict().values(), strict=True):
            self._rows[lemma] = (start, stop)
            own = self._starter.get(lemma, {})
            namesake = kind == "NAME" and kind not in own and " " not in lemma
            if lemma not in self.binding and lemma not in starter.particles():
                cost = _IN_DICTIONARY + _AGAINST_STARTER * bool(own) - _PER_DISTRUST * math.log(min(trust, 1.0))
                cost += _FEW_ENTRIES / (stop - start)
                if namesake or not self._in_starter(lemma, kind):
                    self._add(Stem(lemma, kind, ("listed", *["vague"] * vague), cost))

    def listings(self, stem: Stem) -> list[Listing]:
        """Closed word classes belong to the grammar, and take no translations from dictionaries."""
        lists: dict[tuple[str, float], dict[str, float | None]] = {}
        if stem.kind in _OPEN_CLASSES and stem.lemma in self._rows and "unknown" not in stem.labels:
            start, stop = self._rows[stem.lemma]
            rows = zip(*self._entries[start:stop].to_pydict().values(), strict=True)
            for kind, text, origin, trust, probability in rows:
                if kind is None or (kind == "VERB") == (stem.kind == "VERB"):
                    same = kind == stem.kind or {kind, stem.kind} == {"NOUN", "NAME"}
                    same |= kind is None and (stem.kind != "ADV" or stem.lemma not in self._starter)
                    lists.setdefault((origin, trust if same else trust * _OTHER_CLASS), {})[text] = probability
        found = [Listing(trust, translations) for (_, trust), translations in lists.items()]
        if article := self._starter.get(stem.lemma, {}).get(stem.kind):
            found.append(Listing(self._starter_trust, dict(article.translations)))
        return found
