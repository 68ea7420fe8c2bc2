"""Numbers with their counters and limits: 3個以上 is `at least 3`. A placeholder before a counter is a number."""

from collections.abc import Sequence
from typing import NamedTuple

from yakugo.engines.transfer.rules import Traits, listed, rules
from yakugo.engines.transfer.source import Token, dissolve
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


def _counter(tokens: Sequence[Token], number: int) -> tuple[int, Traits]:
    token, at = tokens[number], number + 1
    word = tokens[at].word if at < len(tokens) else None
    if word and not word.binding and _match("number", tokens[at : at + 1], 0)[0]:
        phrase = tokens[at : at + word.size]
        dissolve(phrase if any(own.row.pos == Pos.ADP for own in phrase) else [])  # 30度を超す is no idiom
    stop, traits = _match("number", tokens, at)
    if stop == at and (token.is_number or word or not token.is_placeholder):
        return _measure(tokens, at)
    return stop, traits


def _written(token: Token, digits: str, traits: Traits) -> str:
    """Small numbers that were in kanji are spelt out."""
    is_spelt = not token.is_figure or (token.quantity is not None and token.quantity.spelling is Spelling.WORDS)
    names, unit = listed("english-words.tsv").get(digits, {}) if is_spelt else {}, traits.get("unit", "")
    unit = unit if digits == "1" or "invariant" in traits else inflect(unit, "NNS")
    nth = names.get("ordinal") or (ordinal(digits) if digits[-1].isdigit() else f"No. {digits}")
    shape = traits.get("en", "{number} {unit}")
    return shape.format(number=names.get("cardinal", digits), ordinal=nth, unit=unit).strip()


def _counted(tokens: Sequence[Token], first: int) -> Number | None:
    at = first + (is_ordinal := first < len(tokens) and tokens[first].row.form == "第" and not tokens[first].binding)
    if at >= len(tokens) or (digits := _digits(tokens[at])) is None:
        return None
    if moment := _moment(tokens, at):
        return moment
    token, quantity, (stop, traits) = tokens[at], tokens[at].quantity, _counter(tokens, at)
    is_mere = stop == at + 1
    if (stop < len(tokens) and tokens[stop].inside) or (is_mere and token.is_placeholder and not token.is_number):
        return None
    if is_ordinal:
        traits = {"en": "{ordinal} " + traits.get("unit", "")}
    elif "year" in traits and digits.isdigit() and len(digits) in (3, 4):
        if not _match("limit", tokens, stop)[1].keys() & {"measures", "ago"}:
            return Number(stop, digits, {"time": "in"})
    elif quantity and "large" in traits and quantity.value not in range(1, _MANY_TIMES):
        traits = {"unit": traits["large"]}
    text = _written(token, digits, traits)
    if "share" in traits or (quantity and (quantity.kind is Kind.FRACTION or digits.endswith("%"))):
        return Number(stop, text, {"share": ""})
    if traits.keys() & {"unit", "en"} or (quantity and quantity.holds_unit):
        return Number(stop, text, traits)
    return Number(
        stop, text, traits | {"counted": "one" if digits == "1" else "many"} | ({"mere": ""} if is_mere else {})
    )


def _limited(tokens: Sequence[Token], number: Number) -> Number:
    """With the words after it, such as 以上."""
    (stop, limit), traits = _match("limit", tokens, number.stop), dict(number.traits)
    is_long = "duration" in traits or traits.get("time") == "for"
    if not limit or ("time" in traits and not is_long) or ("ago" in limit and not is_long):
        return number
    if "may-be-date" in limit and "duration" in traits:
        return number
    if "of" in limit:
        part = _counted(tokens, stop)
        plural = {"counted": "many"} if part and "counted" in part.traits else {}
        return Number(part.stop, f"{part.text} of {number.text}", part.traits | plural) if part else number
    shape = limit.get("within", limit["en"]) if is_long else limit["en"]
    if is_long:
        traits = {"sometime": "", "adverbial": ""} if limit.keys() & {"ago", "within"} else {"time": "for"}
    elif "mere" in traits:
        del traits["counted"], traits["mere"]  # 10以上の値 are not ten values
    traits |= {"adnominal": "", "prep": "of"} if "adnominal" in limit else {}
    number = Number(stop, shape.replace("{}", number.text), traits | {"limited": ""})
    return _limited(tokens, number) if "ago" in _match("limit", tokens, stop)[1] and "time" in traits else number


def read_number(tokens: Sequence[Token], first: int) -> Number | None:
    at, opening = _match("approximation", tokens, first)
    if (number := _counted(tokens, at)) is None:
        return None
    number = _limited(tokens, number)
    after, wave = _match("wave", tokens, number.stop)
    if wave and "time" in number.traits and (end := _counted(tokens, after)):
        return end._replace(text=f"{number.text} to {end.text}")
    upper = _counted(tokens, number.stop) if "limited" in number.traits else None
    if upper and "limited" in (upper := _limited(tokens, upper)).traits:  # 1以上100以下
        return upper._replace(text=f"{number.text} and {upper.text}")
    if not opening or ("limit" in opening and "limited" in number.traits):
        return number
    return number._replace(text=opening["en"].replace("{}", number.text))
