"""The check `negation`: each negated predicate has a negated counterpart.

The two sides' negations are paired off. A logistic model then judges each that is left, since people often say the
same with and without one: 少ない and `not many`.
"""

from collections.abc import Iterator
from math import log
from typing import NamedTuple

from yakugo.checks.check import Finding, weights_in
from yakugo.checks.pairs import Pairs, Side, Span
from yakugo.languages.negation import Force, Negation
from yakugo.languages.tokens import CONTENT, Pos

_STATED = (Force.PLAIN, Force.LEXICAL)
_MOST = 200  # negations and hints of a pair, since pairing them takes quadratic time
_WARNING, _ERROR = -2.6, 0.3  # log odds
# The order in which the two sides' negations are paired off: their forces, and whether a word link must join them.
_PAIRINGS = (
    ({Force.LEXICAL}, True),
    ({Force.PLAIN}, True),
    ({Force.HINT}, True),
    ({Force.HINT, Force.LEXICAL}, True),
    ({Force.LEXICAL}, False),
    ({Force.PLAIN, Force.LEXICAL}, True),
    ({Force.PLAIN, Force.IDIOM}, True),
    ({Force.PLAIN}, False),
    ({Force.IDIOM}, False),
    ({Force.HINT}, False),
)


class _Text(NamedTuple):
    """One side of one pair. Places count its tokens."""

    side: Side
    row: int
    negations: list[Negation]
    partners: dict[int, set[int]]

    def linked(self, places: tuple[int, ...] | range) -> set[int]:
        return set().union(*(self.partners.get(place, ()) for place in places))

    def speaks_of(self, own: Negation, other: Negation) -> bool:
        """Whether a word that it negates is translated within the scope of a negation on the other side."""
        return not self.linked((*own.predicates, *own.words)).isdisjoint(other.scope)

    def span(self, own: Negation) -> Span:
        places = [*own.words, *own.predicates[:1]]
        return self.side.span(self.row, min(places), max(places) + 1)

    def is_affirmed(self, own: Negation, other: "_Text") -> bool:
        """Whether its predicate is translated by a verb outside any negation."""
        tokens = other.side.tokens.of_segment(self.row)
        return own.force in _STATED and any(
            (tokens[place].pos == Pos.VERB or any(it.pos == Pos.AUX for it in tokens[place + 1 : place + 2]))
            and not any(place in it.scope for it in other.negations if it.force is not Force.HINT)
            for place in self.linked(own.predicates[-1:])
        )

    @property
    def linked_share(self) -> float:
        words = [place for place, it in enumerate(self.side.tokens.of_segment(self.row)) if CONTENT[it.pos]]
        return sum(place in self.partners for place in words) / max(len(words), 1)


class Unanswered(NamedTuple):
    """A negation without a sure counterpart."""

    row: int
    features: dict[str, float]
    finding: Finding  # if it is a fault


def check_negation(pairs: Pairs) -> Iterator[tuple[int, Finding]]:
    for row, features, finding in unanswered(pairs):
        weights = weights_in("negation.tsv")[0]
        if (odds := sum(weights[name] * value for name, value in features.items())) >= _WARNING:
            yield row, finding._replace(level="error" if odds >= _ERROR else "warning")


def unanswered(pairs: Pairs) -> Iterator[Unanswered]:
    if not (pairs.source.language.negations.is_known and pairs.target.language.negations.is_known):
        return
    for row, found in enumerate(zip(pairs.source.negations, pairs.target.negations, strict=True)):
        if (
            pairs.is_translated[row]
            and sum(map(len, found)) <= _MOST
            and any(it.force in _STATED for own in found for it in own)
        ):
            yield from _compare(*map(_Text, (pairs.source, pairs.target), (row, row), found, pairs.partners(row)))


def _compare(source: _Text, target: _Text) -> Iterator[Unanswered]:
    ours, theirs = source.negations.copy(), target.negations.copy()
    for forces, needs_link in _PAIRINGS:
        for one in ours.copy():
            for other in (it for it in theirs if {one.force, it.force} == forces):
                if source.speaks_of(one, other) or target.speaks_of(other, one):
                    break
                if not needs_link and not (source.is_affirmed(one, target) and target.is_affirmed(other, source)):
                    break
            else:
                continue
            ours.remove(one)
            theirs.remove(other)
    for text, facing, left, spare in ((source, target, ours, theirs), (target, source, theirs, ours)):
        for negation in (it for it in left if it.force in _STATED):
            span, partners = text.span(negation), sorted(text.linked(negation.predicates))
            spans = span, facing.side.span(text.row, partners[0], partners[0] + 1) if partners else None
            lacking = "translation" if text is source else "source"
            message = f"The {lacking} does not negate “{text.side.texts[text.row][slice(*span)]}”."
            finding = Finding("negation", "warning", message, *(spans if text is source else spans[::-1]))
            yield Unanswered(text.row, _features(negation, text, facing, left, spare), finding)


def _features(
    own: Negation, ours: _Text, theirs: _Text, left: list[Negation], spare: list[Negation]
) -> dict[str, float]:
    """`left` and `spare` are all that has no counterpart, on this side and on the other."""
    is_lexical, is_final = own.force is Force.LEXICAL, ours.side.language.head_final
    spare = [it for it in spare if it.force is not Force.HINT or not theirs.linked(it.words)]
    forces = [[it.force for it in found] for found in (left, spare)]
    partners, words = ours.linked(own.predicates), ours.side.tokens.of_segment(ours.row)
    inner = (it for it in ours.negations if it.force is not Force.PLAIN and it != own)
    values = {
        "bias": 1,
        "lexical": is_lexical,
        "head_final": is_final,
        "head_final_lexical": is_final and is_lexical,
        "listed": bool(ours.linked(own.words[-1:])),  # the dictionary has 知らない as `unknown`
        "listed_lexical": is_lexical and bool(ours.linked(own.words[-1:])),
        "linked": bool(partners) and not is_lexical,
        "affirmed": ours.is_affirmed(own, theirs),
        "double": any(not set(own.predicates).isdisjoint(it.words) for it in inner),
        "shared": any(ours.speaks_of(own, it) for it in theirs.negations if it.force is Force.PLAIN),
        "coordinated": any(len(it.predicates) > 1 and ours.speaks_of(own, it) for it in theirs.negations),
        "verbal": words[own.words.start].pos in (Pos.PART, Pos.AUX) or (len(own.words) > 1 and not is_lexical),
        "determiner": words[own.words[-1]].pos == Pos.DET and bool(partners),
        "prefix": words[own.words.start].pos == Pos.PREFIX and bool(partners),
        "last": is_final and not any(CONTENT[it.pos] for it in words[own.words.stop :]),
        "others": forces[0].count(Force.PLAIN) > 1,
        "hinted": Force.HINT in forces[0],
        **{f"spare_{force.value}": force in forces[1] for force in Force if force is not Force.NONE},
        "linked_share": ours.linked_share,
        "other_linked_share": theirs.linked_share,
        "size": log(len(words)) / 2,
    }
    return {name: float(value) for name, value in values.items()}
