"""The spans of a batch that are written by rule and not translated word by word: quantities, and what is kept whole."""

from collections.abc import Iterator
from typing import NamedTuple

from yakugo.kernels.ragged import ranges
from yakugo.languages.base import Language
from yakugo.languages.normalization import normalize_term
from yakugo.languages.quantities import Kind, Quantity, Spelling
from yakugo.languages.tokens import Pos
from yakugo.languages.verbatim import Verbatim, find_verbatim
from yakugo.selection.batch import Batch


class Fixed(NamedTuple):
    first: int  # tokens of the batch
    stop: int
    text: str  # as the target language writes it
    kind: str  # `quantity`, `range`, or a kind of `find_verbatim`
    quantity: Quantity | None = None  # of a range, its upper end


def fixed_spans(batch: Batch, source: Language) -> list[Fixed]:
    """In order. None overlaps another, a literal or a glossary term, or cuts a token or crosses a sentence."""
    return batch.once("fixed", lambda: list(_find(batch, source)))


def verbatim_of(batch: Batch) -> list[list[Verbatim]]:
    """For each segment."""
    return batch.once("verbatim", lambda: list(map(find_verbatim, batch.texts)))


def _find(batch: Batch, source: Language) -> Iterator[Fixed]:
    tokens, words = batch.source, batch.words
    taken = tokens.pos == Pos.LITERAL
    taken[ranges(words.first[words.binding], words.stop[words.binding])[0]] = True
    for segment, text in enumerate(batch.texts):
        spans = [(start, end, text[start:end], kind, None) for start, end, kind in verbatim_of(batch)[segment]]
        own = []
        for start, end, *fields in [*spans, *_quantities(text, source, batch.targets.language)]:
            first, stop = tokens.within(segment, start, end)
            if first >= stop or taken[first:stop].any() or tokens.sentence[first] != tokens.sentence[stop - 1]:
                continue
            found = Fixed(first, stop, *fields)  # type: ignore[arg-type]
            before, after = text[tokens.start[first] : start], text[end : tokens.end[stop - 1]]
            if (before + after).isascii() and not (found.quantity and before + after):
                taken[first:stop] = True
                own.append(found._replace(text=before + found.text + after))
        yield from sorted(own, key=lambda it: it.first)


def _quantities(text: str, source: Language, target: Language) -> list[tuple[int, int, str, str, Quantity]]:
    found: list[tuple[int, int, str, str, Quantity]] = []
    for quantity in source.numerals.read(text):
        start, end = quantity.start, quantity.end
        if quantity.spelling is Spelling.HINT:
            continue
        is_copied = quantity.spelling is Spelling.PLAIN or quantity.kind is Kind.CODE
        written = normalize_term(text[start:end]) if is_copied else target.numerals.write(quantity)
        between = text[found[-1][1] : start].strip() if found and quantity.closes_range else ""
        if between in ("〜", "～", "~", "–", "-"):
            opening = found.pop()
            joint = "-" if between == "-" else target.numerals.wave  # 03-1234 is no range
            found.append((opening[0], end, opening[2] + joint + written, "range", quantity))
        else:
            found.append((start, end, written, "quantity", quantity))
    return found
