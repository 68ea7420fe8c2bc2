"""A batch of pairs as the checks see it. What several of them need is worked out once, when first asked for."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from yakugo.languages.base import Language
from yakugo.languages.directives import Dialect
from yakugo.languages.tokens import Tokens
from yakugo.models.lexicon.lookup import Lexicon
from yakugo.store.tables import Tables


@dataclass(frozen=True)
class Side:
    language: Language
    texts: Sequence[str]

    @cached_property
    def tokens(self) -> Tokens:
        return self.language.analyse(self.texts)


@dataclass(frozen=True)
class Pairs:
    source: Side
    target: Side
    dialects: Sequence[Dialect]
    tables: Tables | None
    glossary: Lexicon

    def __len__(self) -> int:
        return len(self.source.texts)
