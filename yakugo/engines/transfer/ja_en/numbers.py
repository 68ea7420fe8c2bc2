"""Numbers with their counters and limits: 3個以上 is `at least 3`. A placeholder before a counter is a number."""

from collections.abc import Sequence
from typing import NamedTuple

from yakugo.engines.transfer.rules import Traits, listed, rules
from yakugo.engines.transfer.source import Token
from yakugo.languages.english.inflection import inflect, ordinal
from yakugo.languages.japanese.romaji import numeral_value
from yakugo.languages.quantities import Kind, Spelling
from yakugo.languages.tokens import Pos

_MANY_TIMES = 10  # from here, 度 is likelier to be degrees


class Number(NamedTuple):
    stop: int
    text: str
    traits: Traits


def _match(state: str, tokens: Sequence[Token], first: int) -> tuple[int, Traits]:
    return rules("japanese-grammar.tsv").match(state, tokens, first) or (first, {})


def _digits(token: Token) -> str | None:
    if token.is_placeholder:
        return token.text
    if token.row.pos != Pos.NUM or token.binding:
        return None
    value = None if token.is_figure else numeral_value(token.row.surface)
    return token.row.surface if token.is_figure else None if value is None else str(value)


def _moment(tokens: Sequence[Token], at: int) -> Number | None:
    token, quantity = tokens[at], tokens[at].quantity
    if quantity and quantity.kind is Kind.TIME:
        return Number(at + 1, token.text, {"time": "at"})
    if quantity and quantity.kind is Kind.DATE:
        stop, counter = _match("number", tokens, at + 1)
        if "fiscal" in counter:
            return Number(stop, f"fiscal {token.text}", {"time": "in"})
        return Number(at + 1, token.text, {"time": "on" if quantity.values[2] else "in"})
    return None


def _measure(tokens: Sequence[Token], at: int) -> tuple[int, Traits]:
    """A unit that is no listed counter: a symbol such as MB, or any noun that a limit follows."""
    if at >= len(tokens) or tokens[at].binding or tokens[at].is_placeholder:
        return at, {}
    token, stop = tokens[at], at + (word.size if (word := tokens[at].word) else 1)
    symbol = token.row.surface
    if symbol.isascii() and (symbol.isalpha() or symbol[0] == "%"):
        return at + 1, {"en": "{number}" + " " * token.spaced + symbol, "share" if symbol[0] == "%" else "symbol": ""}
    if word and token.row.pos in (Pos.NOUN, Pos.SUFFIX) and not _match("limit", tokens, at)[1]:
        return (stop, {"unit": word.target}) if "measures" in _match("limit", tokens, stop)[1] else (at, {})
    return at, {}


def _counted(tokens: Sequence[Token], first: int) -> Number | None:
    at = first + (is_ordinal := first < len(tokens) and tokens[first].row.form == "第" and not tokens[first].binding)
    if at >= len(tokens) or (digits := _digits(tokens[at])) is None:
        return None
    if moment := _moment(tokens, at):
        return moment
    token, quantity = tokens[at], tokens[at].quantity
    stop, traits = _match("number", tokens, at + 1)
    if stop == at + 1 and (
        token.is_number or not token.is_placeholder or (tokens[at + 1 : at + 2] and tokens[at + 1].word)
    ):
        stop, traits = _measure(tokens, stop)
    if (stop < len(tokens) and tokens[stop].inside) or (
        stop == at + 1 and token.is_placeholder and not token.is_number
    ):
        return None
    if is_ordinal:
        traits = {"en": "{ordinal} " + traits.get("unit", "")}
    elif (
        "year" in traits
        and digits.isdigit()
        and len(digits) in (3, 4)
        and not _match("limit", tokens, stop)[1].keys() & {"ago", "measures"}
    ):
        return Number(stop, digits, {"time": "in"})
    is_spelt = not token.is_figure or (quantity is not None and quantity.spelling is Spelling.WORDS)
    names = listed("english-words.tsv").get(digits, {}) if is_spelt else {}
    unit = traits.get("unit", "")
    if quantity and "large" in traits and not (0 < quantity.value < _MANY_TIMES and quantity.value % 1 == 0):
        unit, traits = traits["large"], {"unit": traits["large"]}
    unit = unit if digits == "1" or "invariant" in traits else inflect(unit, "NNS")
    nth = names.get("ordinal") or (ordinal(digits) if digits[-1].isdigit() else f"No. {digits}")
    text = traits.get("en", "{number} {unit}").format(number=names.get("cardinal", digits), ordinal=nth, unit=unit)
    if "share" in traits or (quantity and (quantity.kind is Kind.FRACTION or digits.endswith("%"))):
        traits = {"share": ""}
    elif not traits.keys() & {"unit", "en"} and not (quantity and quantity.holds_unit):
        traits = traits | {"counted": "one" if digits == "1" else "many"} | ({} if stop > at + 1 else {"mere": ""})
    return Number(stop, text.strip(), traits)


def _limited(tokens: Sequence[Token], first: int) -> Number | None:
    """With the word after it, such as 以上."""
    number = _counted(tokens, first)
    if number is None:
        return None
    stop, limit = _match("limit", tokens, number.stop)
    traits, is_moment = number.traits, number.traits.get("time", "for") != "for"
    is_long = not is_moment and ("duration" in traits or "time" in traits)
    if not limit or is_moment or ("ago" in limit and not is_long):
        return number
    if "timeless" in limit and "duration" in traits and "time" not in traits:  # 5日まで may be a date
        return number
    if "of" in limit:
        part = _counted(tokens, stop)
        return (
            part._replace(
                text=f"{part.text} of {number.text}",
                traits=part.traits | {"counted": "many"} if "counted" in part.traits else part.traits,
            )
            if part
            else number
        )
    dropped = ("time",) if "sometime" in limit else ("counted",) * ("mere" in traits)
    kept = {key: value for key, value in traits.items() if key not in dropped}
    added = {key: "" for key in ("sometime", "adnominal") if key in limit} | (
        {"prep": "of"} if "adnominal" in limit else {}
    )
    if "within" in limit and is_long:
        added, kept = {"sometime": "", "adverbial": ""}, {}
    shape = limit["within"] if "within" in limit and is_long else limit["en"]
    return Number(stop, shape.replace("{}", number.text), kept | added | {"limited": ""})


def read_number(tokens: Sequence[Token], first: int) -> Number | None:
    at, opening = _match("approximation", tokens, first)
    number = _limited(tokens, at)
    if number is None:
        return None
    if (
        "time" in number.traits
        and (wave := _match("wave", tokens, number.stop))[1]
        and (end := _counted(tokens, wave[0]))
    ):
        return end._replace(text=f"{number.text} to {end.text}")
    if "limited" in number.traits and (upper := _limited(tokens, number.stop)) and "limited" in upper.traits:
        return upper._replace(text=f"{number.text} and {upper.text}")  # 1以上100以下
    if not opening or ("limit" in opening and "limited" in number.traits):
        return number
    return number._replace(text=opening["en"].replace("{}", number.text))
