"""The training files, split by document into text to build models from and text to fit weights on."""

import random
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from benchmarks.accuracy.models import Recipe
from benchmarks.accuracy.workspace import Workspace
from benchmarks.files import read_po, read_tsv, write_lines
from yakugo.store.model import Model

Document = list[dict[str, str]]  # its pairs, each with `doc`, `ja` and `en`

_COLUMNS = ("doc", "ja", "en")
_PARTS = 8  # of which one is held out


class Split(NamedTuple):
    """Each part is shuffled, so that its start is a sample."""

    training: list[Document]
    held_out: list[Document]


def first(documents: Sequence[Document], characters: int) -> list[Document]:
    """As many as have at most so many characters, counting both sides."""
    taken = []
    for document in documents:
        characters -= sum(len(pair["ja"]) + len(pair["en"]) for pair in document)
        if characters < 0:
            break
        taken.append(document)
    return taken


def side(documents: Iterable[Document], lang: str) -> list[str]:
    return [pair[lang] for document in documents for pair in document]


def _split(path: Path) -> Split:
    """A held-out pair is dropped if the rest has either of its sides, as in a build."""
    training, held_out = list[Document](), list[Document]()
    for name, pairs in groupby(read_tsv(path), lambda row: row["doc"]):
        (training if zlib.crc32(name.encode()) % _PARTS else held_out).append(list(pairs))
    seen = {*side(training, "ja"), *side(training, "en")}
    unseen = ([pair for pair in pairs if seen.isdisjoint((pair["ja"], pair["en"]))] for pairs in held_out)
    return Split(*(random.Random(0).sample(part, len(part)) for part in (training, list(filter(None, unseen)))))


@dataclass
class Corpora:
    workspace: Workspace
    _splits: dict[str, Split] = field(default_factory=dict, init=False)

    def split(self, corpus: str) -> Split:
        if corpus not in self._splits:
            self._splits[corpus] = _split(self.workspace.data / corpus / "train.tsv.gz")
        return self._splits[corpus]

    def translated_from(self, source: str) -> list[dict[str, str]]:
        """A sample of training pairs. Tatoeba's may have been written in either language."""
        chance, data = random.Random(0), self.workspace.data
        rows = chance.sample(read_tsv(data / "tatoeba/train.tsv.gz"), 16_000)
        if source == "ja":
            return rows + chance.sample(read_tsv(data / "kyoto/train.tsv.gz"), 2_500)
        rows += chance.sample(read_tsv(data / "pydocs/train.tsv.gz"), 4_000)
        return rows + chance.sample(read_po(data / "messages/memory.po"), 4_000)

    def model(
        self, name: str, source: str, target: str, only: str = "", settings: str = "", **corpora: Sequence[Document]
    ) -> Model:
        """`corpora` are keyed by kind: `parallel` or `monolingual`."""
        name = f"{name}-{source}-{target}"
        files = tuple((kind, str(self._write(f"{name}-{kind}.tsv", documents))) for kind, documents in corpora.items())
        return Model.open(str(self.workspace.model(Recipe(name, source, target, files, only=only, settings=settings))))

    def _write(self, name: str, documents: Sequence[Document]) -> Path:
        rows = ([pair[column] for column in _COLUMNS] for document in documents for pair in document)
        return write_lines(self.workspace.work / "corpora" / name, map("\t".join, [_COLUMNS, *rows]))
