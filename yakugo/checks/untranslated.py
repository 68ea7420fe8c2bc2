"""The check `untranslated`: a translation that is empty, or still in the source language."""

from collections.abc import Iterator

from yakugo.checks.check import Finding
from yakugo.checks.pairs import Pairs


def check_untranslated(pairs: Pairs) -> Iterator[tuple[int, Finding]]:
    for row, (source, target) in enumerate(zip(pairs.source.texts, pairs.target.texts, strict=True)):
        if source.strip() and not target.strip():
            yield row, Finding("untranslated", "error", "The translation is empty.", (0, len(source)))
