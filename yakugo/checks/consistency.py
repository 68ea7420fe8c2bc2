"""The check `consistency`: one source, or one term, translated in several ways.

It needs the whole input, so it is not among the checks of a batch. Each batch lists its renderings, and all those of
one subject are then compared in one place.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from yakugo.checks.check import Finding
from yakugo.checks.pairs import Pairs, Span
from yakugo.checks.term import term_uses
from yakugo.corpus.termhood import Compounds, partners_of, rarity
from yakugo.languages.normalization import normalize_term

_TRIVIAL = re.compile(r"[\s・]|[.。:!…]+$")
_LEARNED = "\1"  # opens the subject of a term that no glossary has
_RARE = 5.05  # a single word that is commoner than one in 100,000 has several senses, or belongs to no field
_HABIT = 3  # pairs that make a rendering of such a term the usual one, if no other has half as many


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
    listed = defaultdict[int, list[Span]](list)
    for row, term, span, forms in term_uses(pairs):
        listed[row].append(span)
        if len(pairs.glossary.forms(term)) > 1:
            written = pairs.glossary.term(term)
            yield from (Rendering(written, form, form, written, row, (*span, *at)) for form, at in forms.items())
    yield from _of_compounds(pairs, listed)


def _of_compounds(pairs: Pairs, listed: Mapping[int, list[Span]]) -> Iterator[Rendering]:
    """Those that are linked word for word with a whole compound, and have no glossary term in them."""
    source, target = (Compounds(side.tokens, side.language) for side in (pairs.source, pairs.target))
    ours, theirs = partners_of(*pairs.links), partners_of(*reversed(pairs.links))
    for run in filter(source.may_be_term, source.runs):
        row, (start, end), words = int(source.tokens.segment[run[0]]), source.span(run), source.words(run)
        if len(words) == 1 and rarity([(source.language.code, words)]) < _RARE:
            continue
        if any(low < end and start < high for low, high in listed.get(row, ())):
            continue
        found = source.rendering(run, target, ours, theirs, grow=False)
        if found and found.is_whole and target.may_be_term(found.run):
            texts, spans = (target.spelt(found.run), source.spelt(run)), (start, end, *target.span(found.run))
            yield Rendering(_LEARNED + source.key(run), target.key(found.run), *texts, row, spans)


def _is_nested(one: str, other: str) -> bool:
    """A translation may say more or less than its source, as 整数値 does for `integer`. A long vowel is a spelling."""
    shorter, longer = sorted((one.replace("ー", ""), other.replace("ー", "")), key=len)
    return shorter != longer and shorter in longer


def departures(listed: Iterable[Rendering]) -> Iterator[tuple[int, Finding]]:
    """The pairs that lack the commonest rendering of a subject. Of equally common ones, the first listed leads."""
    by_subject = defaultdict[str, list[Rendering]](list)
    for rendering in listed:
        by_subject[rendering.subject].append(rendering)
    for subject, own in by_subject.items():
        is_learned, once = subject.startswith(_LEARNED), {(it.pair, it.variant): it.variant for it in own}
        (variant, count), *others = Counter(once.values()).most_common(2)
        if is_learned and (count < _HABIT or any(2 * other > count for _, other in others)):
            continue
        usual = next(it.text for it in own if it.variant == variant)
        settled, places = {it.pair for it in own if it.variant == variant}, f"{count:,} other pair{'s' * (count > 1)}"
        for _, written, text, term, pair, spans in own:
            if pair not in settled and not (is_learned and _is_nested(written, variant)):
                settled.add(pair)
                message = f"The same source has another translation in {places}."
                message = f"“{term}” is “{text}” here, but “{usual}” in {places}." if term else message
                yield (
                    pair,
                    Finding("consistency", "warning", message, (spans[0], spans[1]), (spans[2], spans[3]), usual),
                )
