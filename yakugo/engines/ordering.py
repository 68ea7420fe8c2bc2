"""Cutting a text into pieces, whose translations keep in order what may not move."""

from collections.abc import Iterable
from itertools import pairwise

from yakugo.engines.arguments import unnumbered_places
from yakugo.formats.placeholders import placeholders_in
from yakugo.languages.base import Language
from yakugo.languages.literals import MARK, unmarked
from yakugo.languages.sentences import Role
from yakugo.languages.tokens import Pos, Tokens, TokenType

_LINKS = (Pos.ADP, Pos.CONJ, Pos.VERB, Pos.AUX)


def between_arguments(language: Language, marked: str, places: list[int]) -> list[str]:
    """Between the arguments that came back in the wrong order, or between all if no order is given."""
    tokens, rank = language.analyse([marked]), {place: at for at, place in enumerate(places)}
    rows = tokens.of_segment(0)
    marks = [(at, int(found[1])) for at, row in enumerate(rows) if (found := MARK.fullmatch(row.surface))]
    if places:
        marks = [(at, min(own)) for at, _ in marks if (own := unnumbered_places(rows[at].surface))]
    gaps = [(low, high) for (low, one), (high, other) in pairwise(marks) if not places or rank[one] > rank[other]]
    return list(map(unmarked, _pieces(language, marked, tokens, gaps)))


def between_codes(language: Language, text: str) -> list[str]:
    """Between all placeholders, but for those inside a pair."""
    tokens, gaps, depth = language.analyse([text]), [], 0
    codes = [(at, row.surface) for at, row in enumerate(tokens.of_segment(0)) if placeholders_in(row.surface)]
    for (low, code), (high, _) in pairwise(codes):
        depth += code.startswith("<g") - code.startswith("</")
        gaps += [(low, high)] * (not depth)
    return _pieces(language, text, tokens, gaps)


def _pieces(language: Language, text: str, tokens: Tokens, gaps: Iterable[tuple[int, int]]) -> list[str]:
    """With one cut between each two tokens."""
    rows = tokens.of_segment(0)
    cuts = [int(tokens.start[low + 1 + _phrase_end(language, rows[low + 1 : high])]) for low, high in gaps]
    return [text[start:end].strip() for start, end in pairwise([0, *cuts, len(text)])]


def _phrase_end(language: Language, between: list[TokenType]) -> int:
    """How many of the tokens between two arguments go with the first: its particle does, and a preposition does not."""
    roles = [language.role(token) for token in between]
    ends = [at + 1 for at, role in enumerate(roles) if role in (Role.PAUSE, Role.STOP)]
    links = [at for at, token in enumerate(between) if token.pos in _LINKS]
    if language.head_final:
        links = [at + 1 for at in links if at + 1 not in links]
    closed = next((at for at, role in enumerate(roles) if role != Role.CLOSE), len(roles))
    return [*ends, *links, closed][0]
