"""An English number with its unit and its limits, as one Japanese word: `at least 8 characters` is 8文字以上."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from yakugo.engines.transfer.rules import Traits, listed, rules
from yakugo.engines.transfer.source import Token, dissolve
from yakugo.languages import language
from yakugo.languages.literals import unmarked
from yakugo.languages.quantities import Kind
from yakugo.languages.tokens import NOUNS, Pos

COUNTER = "\t"  # where the counter goes, if the number stands before a noun
_WITH_UNIT = re.compile(r"(?:[\d,.]+|%[\d.]*l*[duf]) ?(?:[kKMGT]i?B|[kMG]Hz|ms|px|pt|[kcm]m|kg)")
_LONGEST_NOUN = 3  # tokens between a number and `or more`


class Amount(NamedTuple):
    stop: int
    category: str
    text: str
    traits: Traits


class _Number(NamedTuple):
    stop: int
    text: str
    unit: Traits | None  # a row of english-units.tsv; empty if the text came with its unit

    @property
    def counted(self) -> str:
        return self.text + COUNTER * (self.unit is None)


def _form(tokens: Sequence[Token], at: int) -> str:
    return tokens[at].row.form if 0 <= at < len(tokens) else ""


def _is_noun(tokens: Sequence[Token], at: int) -> bool:
    return at < len(tokens) and bool(NOUNS[tokens[at].row.pos] or tokens[at].row.pos == Pos.ADJ)


def _unit(tokens: Sequence[Token], at: int) -> tuple[int, Traits] | None:
    at += _form(tokens, at) == "-"
    if at >= len(tokens) or tokens[at].binding or not (unit := listed("english-units.tsv").get(tokens[at].row.lemma)):
        return None
    if (word := tokens[at].word) and word.size > 1:
        if _is_noun(tokens, at + 1) and _form(tokens, at + 1) != "old":
            return None  # 3 page breaks
        dissolve(tokens[at : at + word.size])
    return at + 1, unit if unit["ja"] else unit | {"ja": " " * tokens[at].spaced + tokens[at].text}


def _number(tokens: Sequence[Token], at: int, is_sure: bool) -> _Number | None:
    """With `is_sure`, any placeholder is a number."""
    if at >= len(tokens) or tokens[at].binding or tokens[at].inside:
        return None
    token, text = tokens[at], tokens[at].text
    if (quantity := token.quantity) and quantity.kind in (Kind.DATE, Kind.TIME, Kind.ORDINAL):
        return None
    if (quantity and quantity.holds_unit) or _WITH_UNIT.fullmatch(unmarked(text)):
        return _Number(at + 1, text, {})
    if token.row.pos == Pos.NUM and not token.is_figure:
        text = language("en").transcribe(token.row)
    elif not (token.is_number or token.is_placeholder or token.row.form in ("a", "an")):
        return None
    if (
        not text
        or (token.is_figure and not token.fixed and not text[-1].isdigit())
        or (at + 1 < len(tokens) and tokens[at + 1].inside)
    ):
        return None
    stop, unit = _unit(tokens, at + 1) or (at + 1, None)
    if token.row.pos == Pos.DET:
        return _Number(stop, "1" + unit["ja"], unit) if unit and "one" in unit else None
    is_plural = tokens[stop - 1].row.tag != "NN" or tokens[stop - 1].row.form.endswith("b")
    if token.is_placeholder and not token.is_number and not (is_plural and tokens[stop - 1].at <= token.stop):
        stop, unit = at + 1, None  # file "%s" line 3
    if unit:
        return _Number(stop, text + unit["ja"], unit)
    joined = stop < len(tokens) and not tokens[stop].spaced and tokens[stop].row.pos != Pos.PUNCT
    joined |= _form(tokens, stop) in (":", "/", "-") and stop + 1 < len(tokens) and tokens[stop + 1].is_number
    return (
        None if joined or (token.is_placeholder and not token.is_number and not is_sure) else _Number(stop, text, None)
    )


def _paired(tokens: Sequence[Token], first: int, one: _Number, is_between: bool) -> tuple[_Number, str] | None:
    """The second of two numbers, and the text of both: 3 of 10, between 1 and 5, 3 to 5 days."""
    link, at = _form(tokens, one.stop), one.stop + 1
    if link == "out" and _form(tokens, at) == "of":
        link, at = "of", at + 1
    other = _number(tokens, at, tokens[first].is_placeholder)
    if other is None:
        return None
    if link == "and" and is_between:
        return other, f"{one.text}から{other.counted}の間"
    if link == "of" and tokens[first].row.form != "one":
        if tokens[first].is_placeholder or (first and NOUNS[tokens[first - 1].row.pos]):  # Page 2 of 5
            return other, f"{one.text} / {other.counted}"
        return other, f"{other.counted}中{one.counted if one.unit or not other.unit else one.text + other.unit['ja']}"
    is_counted = other.unit is not None or _is_noun(tokens, other.stop)
    if link in ("to", "or") and is_counted and one.unit is None and _form(tokens, first - 1) != "from":
        return other, f"{one.text}{'〜' if link == 'to' else 'または'}{other.counted}"
    return None


def _trailer(tokens: Sequence[Token], number: _Number) -> tuple[int, Traits]:
    """`or more` may follow the noun that is counted, and then the amount stops before that."""
    grammar, stop = rules("english-grammar.tsv"), number.stop
    if found := grammar.match("amount", tokens, stop):
        return found if "timed" not in found[1] or "duration" in (number.unit or {}) else (stop, {})
    for at in range(stop, stop + _LONGEST_NOUN):
        if not _is_noun(tokens, at):
            break
        if _form(tokens, at + 1) == "or" and (found := grammar.take("amount", tokens, at + 1)):
            return stop, found[1]
    return stop, {}


def _holds_number(tokens: Sequence[Token], at: int) -> bool:
    """Whether the words around a placeholder say that it takes a number: %s or more, Page %s of %s."""
    if _form(tokens, at + 1) != "of" or at + 2 >= len(tokens):
        return bool(_form(tokens, at + 1) == "or" and rules("english-grammar.tsv").match("amount", tokens, at + 1))
    is_counted = at + 3 < len(tokens) and tokens[at + 3].row.tag == "NNS"
    is_numbered = "numbered" in listed("english-words.tsv").get(_form(tokens, at - 1), {})
    return tokens[at + 2].is_placeholder and (tokens[at + 2].is_number or is_counted or is_numbered)


def _is_preposition(tokens: Sequence[Token], first: int, limit: Traits, number: _Number) -> bool:
    """Whether a word that can be a limit is none here: talk about 3 things, between 2 countries."""
    if number.unit is not None or not _is_noun(tokens, number.stop):
        return False
    is_governed = first > 0 and tokens[first - 1].row.pos in (Pos.VERB, Pos.NOUN, Pos.ADJ)
    return "between" in limit or ("doubtful" in limit and is_governed) or ("several" in limit and number.text == "1")


def _moment(token: Token) -> tuple[str, str, Traits] | None:
    if token.quantity and token.quantity.kind is Kind.ORDINAL:
        nth = f"{token.quantity.value}番目"
        return "JJ", nth, {"ja": f"{nth}の|{token.text}", "alone": nth}
    if token.quantity and token.quantity.kind in (Kind.DATE, Kind.TIME):
        return "NN", token.text, {"time": ""}
    return None


def read_amount(tokens: Sequence[Token], first: int) -> Amount | None:
    if moment := _moment(tokens[first]):
        return Amount(first + 1, *moment)
    at, limit = rules("english-grammar.tsv").match("limit", tokens, first) or (first, {})
    number = _number(tokens, at, "sure" in limit or _holds_number(tokens, at))
    if number is None:
        return None
    paired = _paired(tokens, at, number, "between" in limit)
    number, text = paired or (number, number.counted)
    if _is_preposition(tokens, first, limit, number) or ("between" in limit and not paired):
        return None
    stop, trailer = _trailer(tokens, number)
    unit = number.unit or {}
    if number.unit is None and stop > number.stop and (later := _unit(tokens, stop)):  # 2 or more days
        (stop, unit), text = later, text.replace(COUNTER, later[1]["ja"])
    if "age" in trailer and text.endswith("年"):
        text = text.removesuffix("年") + "歳"
    for own in (limit, trailer):
        text = own.get("before", "") + text + own.get("after", "")
    plain = text.replace(COUNTER, "")
    if "adverbial" in limit or "adverbial" in trailer:
        return Amount(stop, "RB", plain, {"ja": f"{plain}に|{plain}"})
    traits = {"counted": text} if COUNTER in text else {"unit": ""}
    traits |= {"follows": ""} if "follows" in limit else {}
    if "duration" in unit:
        traits["duration"] = unit["duration"] if plain.endswith(unit["ja"]) else ""
    measures = unit and "%" not in unit["ja"] and _form(tokens, stop) == "of" and _is_noun(tokens, stop + 1)
    return Amount(stop + bool(measures), "CD", plain, traits)  # 5 MB of memory
