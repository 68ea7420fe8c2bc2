"""From segments to their translations, whatever the mode, with each argument still beside its own words."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from yakugo.engines.arguments import Marked, held, keeps_arguments, mark, unmark, unnumbered_places
from yakugo.engines.chain import Chain, Rendered
from yakugo.formats.documents import Use
from yakugo.kernels import Ints
from yakugo.languages.base import Language
from yakugo.languages.directives import Dialect, can_number
from yakugo.languages.literals import MARK, unmarked
from yakugo.languages.sentences import Role
from yakugo.languages.tokens import CONTENT, Pos, Tokens, TokenType
from yakugo.selection.decision import Selection
from yakugo.selection.selector import Selector

_NUMBERING = (Dialect.MESSAGE, Dialect.C, Dialect.BRACE)
_PIECEWISE_TRUST = 0.5
_LABEL_WORDS = {Use.TEXT: -1, Use.LABEL: 12}  # content words, at most
_SHORT = 4  # the same, in a message
_LINKS = (Pos.ADP, Pos.CONJ, Pos.VERB, Pos.AUX)


def translate_segments(
    selector: Selector,
    chain: Chain,
    texts: list[str],
    passage: Ints,
    dialects: Sequence[Dialect] = (),
    uses: Sequence[Use] = (),
) -> Rendered:
    """A segment whose arguments move and cannot be numbered is translated again, in pieces that keep their order."""
    dialects = dialects or [Dialect.UNKNOWN] * len(texts)
    marked = list(map(mark, texts, dialects))
    selection = selector.select([own.text for own in marked], passage)
    rendered = chain.render(selection, _labels(selector.finder.source, selection.batch.source, uses))
    translations, failed = rendered.texts.copy(), dict[int, list[str]]()
    for segment, (own, text, dialect) in enumerate(zip(marked, rendered.texts, dialects, strict=True)):
        if text is None or not (own.marks or dialect.is_printf):
            continue
        places, whole = unnumbered_places(text), keeps_arguments(own.text, text)
        may_move = dialect in _NUMBERING or (dialect is Dialect.UNKNOWN and rendered.routes[segment] == "memory")
        if whole and (places == sorted(places) or (may_move and can_number(found for _, found in held(own.text)))):
            translations[segment] = unmark(own.text, text, dialect)
        else:
            failed[segment] = _pieces(selector.finder.source, own, places if whole else [])

    cut = [segment for segment, pieces in failed.items() if len(pieces) > 1]
    for segment in failed.keys() - set(cut):
        translations[segment], rendered.routes[segment], rendered.confidence[segment] = texts[segment], "copied", 0
    if cut:
        owner = np.repeat(cut, [len(failed[segment]) for segment in cut])
        pieces = [piece for segment in cut for piece in failed[segment]]
        ordered = [Dialect.PYTHON if dialects[segment].is_printf else Dialect.FRAGMENT for segment in owner]
        again = translate_segments(selector, chain, pieces, passage[owner], ordered)
        rendered.selection.batch.crashes.extend(
            crash._replace(segment=int(owner[crash.segment])) for crash in again.selection.batch.crashes
        )
        for segment in cut:
            rows = np.flatnonzero(owner == segment)
            translations[segment] = " ".join(again.texts[row] or "" for row in rows)
            worst = rows[np.argmin(again.confidence[rows])]
            rendered.routes[segment] = again.routes[worst]
            rendered.confidence[segment] = _PIECEWISE_TRUST * again.confidence[worst]
    return rendered._replace(texts=translations, selection=_as_given(rendered.selection, texts, marked))


def _labels(language: Language, tokens: Tokens, uses: Sequence[Use]) -> set[int]:
    """A label has a few words, and does not end as a sentence or a clause does."""
    words = np.bincount(tokens.segment[CONTENT[tokens.pos]], minlength=tokens.segments)
    short = (segment for segment, use in enumerate(uses) if words[segment] <= _LABEL_WORDS.get(use, _SHORT))
    roles = {segment: [language.role(token) for token in tokens.of_segment(segment)] for segment in short}
    return {segment for segment, own in roles.items() if Role.STOP not in own and own[-1:] != [Role.PAUSE]}


def _pieces(language: Language, marked: Marked, places: list[int]) -> list[str]:
    """The source, cut between arguments that came back in the wrong order, or between all if no order is given."""
    tokens, rank = language.analyse([marked.text]), {place: at for at, place in enumerate(places)}
    rows, cuts = tokens.of_segment(0), [0]
    marks = [(at, int(found[1])) for at, row in enumerate(rows) if (found := MARK.fullmatch(row.surface))]
    if places:
        marks = [(at, min(own)) for at, _ in marks if (own := unnumbered_places(rows[at].surface))]
    for (low, one), (high, other) in pairwise(marks):
        if not places or rank[one] > rank[other]:
            cuts.append(int(tokens.start[low + 1 + _phrase_end(language, rows[low + 1 : high])]))
    return [unmarked(marked.text[start:end]).strip() for start, end in pairwise([*cuts, len(marked.text)])]


def _phrase_end(language: Language, between: list[TokenType]) -> int:
    """How many of the tokens between two arguments go with the first: its particle does, and a preposition does not."""
    roles = [language.role(token) for token in between]
    ends = [at + 1 for at, role in enumerate(roles) if role in (Role.PAUSE, Role.STOP)]
    links = [at for at, token in enumerate(between) if token.pos in _LINKS]
    if language.head_final:
        links = [at + 1 for at in links if at + 1 not in links]
    closed = next((at for at, role in enumerate(roles) if role != Role.CLOSE), len(roles))
    return [*ends, *links, closed][0]


def _as_given(selection: Selection, texts: list[str], marked: list[Marked]) -> Selection:
    """With offsets that count in the texts without their marks."""
    if not any(own.marks for own in marked):
        return selection
    tokens = selection.batch.source
    start, end = tokens.start.copy(), tokens.end.copy()
    for segment, own in enumerate(marked):
        if own.marks:
            spans = np.array(own.spans)
            added = np.cumsum([0, *(np.array(list(map(len, own.marks))) - np.diff(spans)[:, 0])])
            for offsets in (start, end):
                here = offsets[slice(*tokens.segment_bounds[segment : segment + 2])]
                here -= added[np.searchsorted(spans[:, 1] + added[1:], here, "right")].astype(here.dtype)
    return replace(selection, batch=replace(selection.batch, texts=texts, source=replace(tokens, start=start, end=end)))
