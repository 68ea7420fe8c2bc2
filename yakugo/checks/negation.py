"""The check `negation`: each negated predicate has a negated counterpart."""

from collections.abc import Iterator
from typing import NamedTuple

from yakugo.checks.check import Finding, Level
from yakugo.checks.pairs import Pairs, Side, Span
from yakugo.languages.negation import Force, Negation
from yakugo.languages.tokens import Pos

_STATED = (Force.PLAIN, Force.LEXICAL)


class _Text(NamedTuple):
    """One side of one pair. Places count its tokens."""

    side: Side
    row: int
    negations: list[Negation]
    partners: dict[int, set[int]]

    def linked(self, places: tuple[int, ...] | range) -> set[int]:
        return set().union(*(self.partners.get(place, ()) for place in places))

    def span(self, places: list[int]) -> Span | None:
        return self.side.span(self.row, min(places), max(places) + 1) if places else None

    def affirms(self, places: set[int]) -> list[int]:
        """Those of the places that are verbs outside any negation."""
        tokens = self.side.tokens.of_segment(self.row)
        return [
            place
            for place in places
            if not any(place in it.scope for it in self.negations if it.force is not Force.HINT)
            and (tokens[place].pos == Pos.VERB or any(it.pos == Pos.AUX for it in tokens[place + 1 : place + 2]))
        ]


def check_negation(pairs: Pairs) -> Iterator[tuple[int, Finding]]:
    if not (pairs.source.language.negations.is_known and pairs.target.language.negations.is_known):
        return
    for row, found in enumerate(zip(pairs.source.negations, pairs.target.negations, strict=True)):
        if pairs.is_translated[row] and any(it.force in _STATED for own in found for it in own):
            texts = map(_Text, (pairs.source, pairs.target), (row, row), found, pairs.partners(row))
            yield from ((row, finding) for finding in _compare(*texts))


def _compare(source: _Text, target: _Text) -> Iterator[Finding]:
    alone = [_without_counterpart(source, target), _without_counterpart(target, source)]
    for is_lost, ours, theirs, own, others in ((True, source, target, *alone), (False, target, source, *alone[::-1])):
        spare = sorted(others, key=lambda it: it.force in _STATED)
        for negation in sorted((it for it in own if it.force in _STATED), key=lambda it: it.force is Force.LEXICAL):
            counterpart = spare.pop().force if spare else None
            partners = ours.linked(negation.predicates)
            if level := _level(negation, counterpart, ours, theirs):
                spans = ours.span([*negation.words, *negation.predicates[:1]]), theirs.span(sorted(partners)[:1])
                words = ours.side.texts[ours.row][slice(*spans[0] or (0, 0))]
                message = f"The negation in “{words}” is " + (
                    "not in the translation." if is_lost else "not in the source."
                )
                yield Finding("negation", level, message, *(spans if is_lost else spans[::-1]))


def _without_counterpart(ours: _Text, theirs: _Text) -> list[Negation]:
    """A counterpart is about a word that translates this one's predicate, or whose predicate this one is about."""

    def answers(one: Negation, other: Negation) -> bool:
        if Force.HINT in (one.force, other.force):
            return False
        return not (
            ours.linked((*one.predicates, *one.words)).isdisjoint(other.scope)
            and theirs.linked((*other.predicates, *other.words)).isdisjoint(one.scope)
        )

    return [one for one in ours.negations if not any(answers(one, other) for other in theirs.negations)]


def _level(negation: Negation, counterpart: Force | None, ours: _Text, theirs: _Text) -> Level | None:
    """`counterpart` is what else the other side has that could stand for it, though no word link says so."""
    partners = ours.linked(negation.predicates)
    if counterpart in _STATED or ours.linked(negation.words[-1:]):  # the dictionary has 知らない as `unknown`
        return None
    if negation.force is Force.LEXICAL:
        return None if counterpart else "warning"
    if counterpart is None:
        return "error" if partners or not theirs.negations else "warning"
    return "warning" if partners else None
