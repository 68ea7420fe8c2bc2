"""What stands outside a sentence's grammar: tags, quotation marks, asides in brackets, and breaks such as a colon.

They are taken out before the rules run, and put back around the translations of the words that they enclosed.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from yakugo.engines.labels.table import usual_labels
from yakugo.engines.transfer.pieces import Piece, say
from yakugo.engines.transfer.rules import listed
from yakugo.engines.transfer.source import Token
from yakugo.languages import language
from yakugo.languages.japanese.romaji import romanize
from yakugo.languages.tokens import Pos

_LONGEST = 120  # tokens; a longer stretch is cut, which bounds the depth of recursion and keeps the time linear
_DEEPEST = 4  # asides within asides
_APART = "apart"  # the tag of an emoji that is no part of a clause
_BOUND = (Pos.ADP, Pos.PART, Pos.AUX)
_HIRAGANA = re.compile("[ぁ-ゖー]+")
_TAG = re.compile(r"<(?!x\d+/>)/?[a-zA-Z][^<>]*>")

Writer = Callable[[list[Token]], list[Piece]]


class _Mark(NamedTuple):
    pieces: list[Piece]
    opens: bool
    encloses: range  # tokens; for an aside or a lone mark, all on the side to which it clings


def is_tag(text: str) -> bool:
    """A placeholder such as <x2/> stands for a word, and is no tag."""
    return bool(_TAG.fullmatch(text))


def usual_piece(tokens: list[Token], source: str, is_label: bool) -> list[Piece]:
    """The usual translation of a common label, also where it heads a message. The glossary overrides it."""
    words = tokens[: -1 if tokens[-1].row.form in (":", "...", "…") else None]
    heads = len(words) < len(tokens) and (tokens[-1].row.form == ":" or words[0].row.form.endswith("ing"))  # Loading...
    if not (is_label or heads) or any(token.binding or token.fixed for token in words):
        return []
    usual = usual_labels(source, "".join(token.row.surface for token in words))
    return [say(text, range(words[0].at, words[-1].stop)) for text in usual[:1]]


def _sign(token: Token, target: str) -> dict[str, str]:
    if token.word or token.inside:
        return {}
    if token.row.pos == Pos.LITERAL and is_tag(token.row.surface):
        return {"role": "close" if token.row.surface[1] == "/" else "open", target: token.text}
    if token.row.tag == _APART:
        return {"role": "break"}
    return listed("signs.tsv").get('"' if token.row.surface == '"' else token.row.form, {})


def _settle_signs(tokens: list[Token]) -> None:
    """An emoji ends a clause unless it is used as a noun, and apostrophes that enclose words are quotation marks."""
    opening = None
    for before, token, after in zip([None, *tokens], tokens, [*tokens[1:], None], strict=False):
        if token.fixed and token.fixed.kind == "emoji":
            governed = after is not None and (after.row.pos in _BOUND or after.row.surface.islower())
            if not governed and not (before and before.text.isascii() and before.row.pos in (Pos.DET, Pos.ADP)):
                token.row = token.row._replace(tag=_APART)
        elif token.row.surface in ("'", "‘", "’") and not (token.word or token.inside):
            if (token.spaced or before is None) and after and not after.spaced:
                opening = token
            elif opening and not token.spaced:
                opening.row, token.row = opening.row._replace(form="“"), token.row._replace(form="”")
                opening = None


def _written(token: Token, target: str) -> Piece:
    return say(_sign(token, target).get(target, token.row.surface), token.source, fixed=True)


def _partners(tokens: list[Token], target: str) -> dict[int, int]:
    """The places of brackets, quotation marks and tags that pair up, each under the other's."""
    partners, waiting = {}, defaultdict[str, list[int]](list)
    for at, token in enumerate(tokens):
        sign = _sign(token, target)
        kind = sign.get("pair") or token.row.surface.strip("</>").partition(" ")[0]
        if sign.get("role") in ("close", "toggle") and waiting[kind]:
            partners[at] = waiting[kind].pop()
            partners[partners[at]] = at
        elif sign.get("role") in ("open", "aside", "toggle"):
            waiting[kind].append(at)
    return partners


def arrange(tokens: list[Token], write: Writer, target: str, depth: int = 0) -> list[Piece]:
    """Translate a sentence, giving `write` one plain stretch at a time."""
    _settle_signs(tokens)
    partners, plain, marks = _partners(tokens, target), list[Token](), list[_Mark]()
    low, high, at = tokens[0].at, tokens[-1].stop, 0
    while at < len(tokens):
        token, role, other = tokens[at], _sign(tokens[at], target).get("role"), partners.get(at)
        if role == "aside" and other is not None and other > at + 1 and depth < _DEEPEST:
            inner = _reading(tokens[at + 1 : other]) or arrange(tokens[at + 1 : other], write, target, depth + 1)
            pieces = [_written(token, target), *inner, _written(tokens[other], target)]
            if (
                not language(target).separator
                and plain
                and not token.spaced
                and not plain[-1].binding
                and not plain[-1].inside
            ):
                _copy(plain[-1])  # ls(1)
                pieces[0], pieces[-1] = (say(sign.text, fixed=True) for sign in (token, tokens[other]))
            marks.append(_Mark(pieces, False, range(plain[-1].at if plain else low, token.at)))
            at = other
        elif role in ("open", "aside", "close", "toggle"):
            opens = role != "close" if other is None else other > at
            end = (high if opens else low) if other is None else tokens[other].at
            piece = _written(token, target)
            if role == "toggle" and not opens:
                piece = piece._replace(options=(listed("signs.tsv")["”"][target],))
            marks.append(_Mark([piece], opens, range(min(token.at, end), max(token.at, end))))
        else:
            token.spaced |= bool(plain) and plain[-1].stop < token.at
            plain.append(token)
        at += 1
    pieces = [piece for stretch in _stretches(plain, target) for piece in _complete(stretch, write, target)]
    return _with_marks(pieces, marks, low, high) if marks else pieces


def _copy(token: Token) -> None:
    if token.row.pos != Pos.PUNCT:
        token.row, token.word = token.row._replace(pos=Pos.LITERAL, tag=""), None


def _reading(tokens: list[Token]) -> list[Piece]:
    """An aside all in hiragana gives the sound of the word before it."""
    text = "".join(token.row.surface for token in tokens)
    if not _HIRAGANA.fullmatch(text) or any(token.binding for token in tokens):
        return []
    return [say(romanize(text) or text, range(tokens[0].at, tokens[-1].at + 1))]


def _stretches(tokens: list[Token], target: str) -> Iterator[list[Token]]:
    first = 0
    for at, token in enumerate(tokens):
        following = tokens[at + 1] if at + 1 < len(tokens) else None
        if following is not None and following.inside:
            continue
        role, size = _sign(token, target).get("role"), at + 1 - first
        # 10:30 and a.txt go on, and so does a run of stops.
        joined = following is not None and not following.spaced and token.text.isascii() and following.text.isascii()
        ends = (
            role in ("stop", "break")
            and not joined
            and not (following and (_sign(following, target).get("role") == "stop" or following.row.tag == _APART))
        )
        if following is None or ends or size >= _LONGEST or (role == "pause" and size >= _LONGEST * 2 // 3):
            yield tokens[first : at + 1]
            first = at + 1


def _complete(tokens: list[Token], write: Writer, target: str) -> list[Piece]:
    """One stretch with its final punctuation. A word that the rules have passed over is added at its end."""
    size = len(tokens)
    while size and _sign(tokens[size - 1], target).get("role") in ("stop", "break", "pause"):
        size -= 1
    pieces = write([token for token in tokens if token.row.tag != _APART]) if size else []
    stops = [_written(token, target) for token in tokens[size:]]
    if pieces and pieces[-1].text == "?" and not pieces[-1].source:  # a question that was written with a full stop
        question = pieces.pop()
        stops = [question] if stops and stops[0].text == "." else stops
    done = {at for piece in pieces for at in piece.source}
    for token in tokens[:size]:
        needed = token.word or token.is_figure or token.row.pos == Pos.LITERAL
        if needed and token.at not in done and not token.absorbed and not token.inside:
            pieces.append(say(token.word.target if token.word else token.text, token.source, True))
    return pieces + stops


def _with_marks(pieces: list[Piece], marks: list[_Mark], low: int, high: int) -> list[Piece]:
    place = {at: number for number, piece in enumerate(pieces) for at in piece.source}
    before = defaultdict[int, list[Piece]](list)
    for mark in marks:
        span = mark.encloses
        if mark.opens:
            near = span[:_LONGEST]
            at = min((place[token] for token in near if token in place), default=None)
            at = 0 if span.start == low and span.stop >= high - 1 else at
        else:
            near = span[-_LONGEST:]
            at = max((place[token] + 1 for token in near if token in place), default=None)
            at = len(pieces) if span.start == low and span.stop >= high - 1 and len(mark.pieces) == 1 else at
        if at is None:  # it encloses nothing that was translated, so it follows the last word that was
            earlier = range(span.start, max(low, span.start - _LONGEST) - 1, -1)
            at = next((place[token] + 1 for token in earlier if token in place), 0)
        before[at] += mark.pieces
    placed = [piece for at in range(len(pieces) + 1) for piece in (*before.get(at, ()), *pieces[at : at + 1])]

    # Tags keep the order in which they came, so that the markup stays well formed.
    tags = [at for at, piece in enumerate(placed) if piece.fixed and piece.source and is_tag(piece.text)]
    for at, tag in zip(tags, sorted((placed[at] for at in tags), key=lambda piece: piece.source.start), strict=True):
        placed[at] = tag
    return placed
