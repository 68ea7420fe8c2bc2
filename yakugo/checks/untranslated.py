"""The check `untranslated`: a translation that is empty, or still in the source language."""

import re
from collections.abc import Iterator

from yakugo.checks.check import Finding
from yakugo.checks.pairs import Pairs

_PROSE = re.compile(r"(?<![-\w'\"=<\[{|])[a-z]{2,}(?:,? [a-z]+){2,}(?![-\w=>\]}|])", re.ASCII)
_LEAST_SURE = 5  # words in a row; fewer may be a command or a name


def check_untranslated(pairs: Pairs) -> Iterator[tuple[int, Finding]]:
    script = pairs.source.language.script
    foreign = _PROSE if script.match("a") else re.compile(f"(?:{script.pattern})+", script.flags)
    for row, (source, target) in enumerate(zip(pairs.source.texts, pairs.target.texts, strict=True)):
        if not target.strip():
            if source.strip():
                yield row, Finding("untranslated", "error", "The translation is empty.", (0, len(source)))
            continue
        if not foreign.search(target):
            continue
        prose = pairs.target.prose(row)
        runs = [found for found in foreign.finditer(prose) if found[0] in source and found[0].strip("・ー")]
        if longest := max(runs, key=lambda found: len(found[0]), default=None):
            is_long = foreign is not _PROSE or len(longest[0].split()) >= _LEAST_SURE
            is_sure = is_long and (not pairs.is_translated[row] or 2 * len(longest[0]) > len(prose))
            start = source.index(longest[0])
            spans = (start, start + len(longest[0])), longest.span()
            message = f"“{longest[0]}” is not translated."
            yield row, Finding("untranslated", "error" if is_sure else "warning", message, *spans)
