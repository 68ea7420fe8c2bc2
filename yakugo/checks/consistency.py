"""The check `consistency`: one source, or one glossary term, translated in several ways.

It needs the whole input, so it is not among the checks of a batch. Each batch lists its renderings, and all those of
one subject are then compared in one place.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from yakugo.checks.check import Finding
from yakugo.checks.pairs import Pairs
from yakugo.checks.term import term_uses
from yakugo.languages.normalization import normalize_term

_TRIVIAL = re.compile(r"[\s・]|[.。:!…]+$")


class Rendering(NamedTuple):
    subject: str  # what ought to be translated alike
    variant: str  # equal for renderings that count as the same
    text: str
    term: str  # empty if the subject is a whole source
    pair: int
    spans: Sequence[int]  # start and end in the source, and in the translation


def renderings(pairs: Pairs, contexts: Sequence[str]) -> Iterator[Rendering]:
    """A catalogue's context tells equal sources apart. Spaces, capitals, width and a closing stop do not count."""
    for row, (source, target, context) in enumerate(zip(pairs.source.texts, pairs.target.texts, contexts, strict=True)):
        if pairs.is_translated[row] and pairs.source.language.script.search(source):
            subject, variant = (
                f"{context}\0{' '.join(source.split())}",
                _TRIVIAL.sub("", normalize_term(target).lower()),
            )
            yield Rendering(subject, variant, target, "", row, (0, len(source), 0, len(target)))
    for row, term, span, forms in term_uses(pairs):
        if len(pairs.glossary.forms(term)) > 1:
            written = pairs.glossary.term(term)
            yield from (Rendering(written, form, form, written, row, (*span, *at)) for form, at in forms.items())


def departures(listed: Iterable[Rendering]) -> Iterator[tuple[int, Finding]]:
    """The pairs that lack the commonest rendering of a subject. Of equally common ones, the first listed leads."""
    by_subject = defaultdict[str, list[Rendering]](list)
    for rendering in listed:
        by_subject[rendering.subject].append(rendering)
    for own in by_subject.values():
        ((variant, count),) = Counter(it.variant for it in own).most_common(1)
        usual = next(it.text for it in own if it.variant == variant)
        settled, places = {it.pair for it in own if it.variant == variant}, f"{count:,} other pair{'s' * (count > 1)}"
        for _, _, text, term, pair, spans in own:
            if pair not in settled:
                settled.add(pair)
                message = f"The same source has another translation in {places}."
                message = f"“{term}” is “{text}” here, but “{usual}” in {places}." if term else message
                yield (
                    pair,
                    Finding("consistency", "warning", message, (spans[0], spans[1]), (spans[2], spans[3]), usual),
                )
