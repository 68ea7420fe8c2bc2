"""English quantities: 3.5 million, forty-two, two thirds, March 30, 2005, 3:30 p.m."""

import re
from collections.abc import Iterable
from decimal import Decimal

from yakugo.languages import quantities
from yakugo.languages.base import data_rows
from yakugo.languages.english.inflection import ordinal
from yakugo.languages.quantities import CURRENCIES, ERAS, FIGURE, Kind, Numerals, Quantity, Spelling, figure, number

_MONTHS = [words.split()[2].capitalize() for _, words in data_rows(__package__, "numbers.tsv")[:12]]
_ROWS = [(int(digits), words.split()) for digits, words in data_rows(__package__, "numbers.tsv") if int(digits) < 100]
_CARDINALS = {"zero": 0} | {words[0]: value for value, words in _ROWS}
_ORDINALS = {(words[1:] or [words[0][:-1] + "ieth"])[0]: value for value, words in _ROWS}
_SCALES = {"dozen": 12, "hundred": 100, "thousand": 10**3, "million": 10**6, "billion": 10**9, "trillion": 10**12}
_SHORT_SCALES = {"k": 10**3, "m": 10**6, "bn": 10**9}
_DENOMINATORS = {"half": 2, "quarter": 4} | {word: value for word, value in _ORDINALS.items() if 3 <= value <= 10}
_HINTS = {
    "half|halves|semi": (Decimal("0.5"), 6, 30, 50),
    "quarter(?:s|ly)?": (Decimal("0.25"), 3, 4, 15, 25, 45),
    "both|twice|doubl\\w+|couple|pairs?|twins?|dual|binary|either|other|another|again|between": (2,),
    "few": (2, 3),
    "several": (3, 4, 5, 6),
    "thrice|tripl\\w+|trio|tri\\w{3,}|junior": (3,),
    "fortnight": (2, 14),
    "decades?": (10,),
    "teen(?:s|ager?s?)": (10,),
    "century|centuries|centennial": (100,),
    "noon|midday|midnight": (12, 0, 24),
    "no|none|null|nil|negative|positive": (0, 0),
    "hex|hexadecimal": (16,),
    "decimal": (10,),
    "octal": (8,),
    "clock": (24,),
    "ii": (2,),
    "iii": (3,),
    "iv": (4,),
    "tens": (10,),
    **{f"{word}s": (value,) for word, value in _SCALES.items()},
    **{f"{word[:-1]}ies": (value, 1900 + value) for word, value in _CARDINALS.items() if word.endswith("ty")},
}


def _any(words: Iterable[str]) -> str:
    return f"(?:{'|'.join(sorted(words, key=lambda word: (-len(word), word)))})"


_DIGIT, _TENS = (_any(word for word, it in _CARDINALS.items() if it in own) for own in (range(1, 10), range(20, 91)))
_SMALL = rf"(?:{_TENS}[- ]{_DIGIT}\b|{_any(_CARDINALS)}\b)"
_NTH = rf"(?:(?:{_TENS}[- ])?{_any(_ORDINALS)}\b|\d{{1,9}}(?:st|nd|rd|th)\b)"
_SCALE = rf"{_any(_SCALES)}\b"
_SCALED = rf"(?:{FIGURE}|\b(?:{_SMALL}|a\b))(?:[- ]?{_SCALE})+"
_NUMERAL = rf"{_SCALED}(?:,? (?:and )?{_SMALL}(?:[- ]{_SCALE})+){{0,8}}(?: (?:and )?{_SMALL})?|\b{_SMALL}|\b{_SCALE}"
_MONTH = rf"\b(?P<month>(?-i:{_any(_MONTHS)})\b|(?-i:{_any({it[:3] for it in _MONTHS} | {'Sept'})})\b\.?(?= \d))"
_DAY = rf"(?P<day>{_NTH}|(?<![\d.,])\d{{1,2}}\b(?![:.,]?\d))"
_YEAR = r"(?:,? (?:of )?(?P<year>[12]\d{3})\b)?"
_ERA = _any(name for name in ERAS if name.isascii())
_HALF = r" ?(?P<half>[ap])(?:\.m\b\.?|m\b)"


def value_of(numeral: str) -> Decimal:
    terms: list[Decimal] = []
    for word in re.findall(rf"{FIGURE}|[a-z]+", numeral.lower()):
        if word in _SCALES:
            small = [term for term in terms if term < _SCALES[word]] or terms[-1:]
            terms = [*terms[: len(terms) - len(small)], (sum(small) or Decimal(1)) * _SCALES[word]]
        elif word[0].isdigit():
            terms.append(figure(word))
        elif (value := _CARDINALS.get(word, _ORDINALS.get(word))) is not None:
            terms.append(Decimal(value))
    return sum(terms, Decimal(0))


def _spelling(text: str) -> Spelling:
    return Spelling.FIGURES if re.search(r"\d", text) else Spelling.WORDS


def _date(found: re.Match[str]) -> Quantity | None:
    year, day = (int(value_of(found[name])) if found[name] else None for name in ("year", "day"))
    month = [name[:3] for name in _MONTHS].index(found["month"][:3]) + 1
    is_doubtful = not (year or day) and found["month"] in ("May", "March", "April", "June", "August")
    is_doubtful &= not re.search(
        r"(?i)\b(?:in|of|until|from|since|last|next|by) \Z", found.string[: found.start()][-9:]
    )
    return quantities.date(year, month, day, Spelling.HINT if is_doubtful else _spelling(found[0]))


def _era_year(found: re.Match[str]) -> Quantity | None:
    year = ERAS[found["era"].lower()] + int(value_of(found["year"])) - 1
    return quantities.date(year, None, None, Spelling.FIGURES)


def _time(found: re.Match[str]) -> Quantity | None:
    half = f"{found['half'].lower()}m" if found.groupdict().get("half") else ""
    spelling = Spelling.PLAIN if found[0][-1].isdigit() else _spelling(found[0])
    return quantities.time(int(value_of(found["hour"])), int(value_of(found["minute"] or "")), half, spelling)


def _fraction(found: re.Match[str]) -> Quantity | None:
    numerator = value_of(found[1]) or Decimal(1)
    if (numerator > 1) != bool(found[3]) and "-" not in found[0]:
        return None  # two third parties
    return quantities.fraction(numerator, Decimal(_DENOMINATORS[found[2].lower()]), Spelling.WORDS)


def _ordinal(found: re.Match[str]) -> Quantity:
    value = value_of(found[0])
    is_hint = value <= 3 and found[0].isalpha()  # at first, a second, third parties
    return Quantity(Kind.ORDINAL, (value,), Spelling.HINT if is_hint else _spelling(found[0]))


def _number(found: re.Match[str]) -> Quantity:
    value, last = value_of(found[0]), re.split(r"[^a-z]", found[0].lower())[-1]
    spelling = Spelling.HINT if value <= 1 else _spelling(found[0])
    if found.string.endswith(("half ", "Half "), 0, found.start()):  # half a million
        return number(value, Spelling.HINT, value / 2)
    return number(value, spelling, *[value / 12] * (last == "dozen"))._replace(scale=_SCALES.get(last, 1))


def _abbreviated(found: re.Match[str]) -> Quantity:
    value = figure(found[1])
    return number(value * _SHORT_SCALES[found[2].lower()], Spelling.FIGURES, value)


def _hint(found: re.Match[str]) -> Quantity:
    value, *others = list(_HINTS.values())[(found.lastindex or 1) - 1]
    return number(value, Spelling.HINT, *others)


class EnglishNumerals(Numerals):
    cue = rf"\b(?:{_any([*_CARDINALS, *_ORDINALS, *_SCALES, *_MONTHS, *_HINTS])})\b"
    rules = (
        quantities.CODE,
        (rf"\b(?P<era>{_ERA}) (?P<year>\d\d?)\b", _era_year),
        (rf"\b(?P<year>{_NTH}) year of (?:the )?(?P<era>{_ERA})(?: era| period)?", _era_year),
        (rf"\b{_DAY} (?:of )?{_MONTH}{_YEAR}", _date),
        (rf"{_MONTH}(?: (?:the )?{_DAY})?{_YEAR}", _date),
        (rf"(?<![\d.,:])(?P<hour>\d\d?|\b{_SMALL})(?:[:.](?P<minute>\d\d))?(?:{_HALF}| o'clock)", _time),
        (r"(?<![\d.,:])(?P<hour>\d\d?):(?P<minute>\d\d)(?!\d)", _time),
        (rf"\b({_DIGIT}|a(?= \w+ of))[- ]({_any(_DENOMINATORS)})(s)?\b", _fraction),
        (rf"\b{_NTH}", _ordinal),
        (rf"(?<=[{''.join(CURRENCIES)}])({FIGURE})(k|m|bn)\b", _abbreviated),
        (_NUMERAL, _number),
        quantities.PLAIN,
        (rf"\b(?:{'|'.join(f'({words})' for words in _HINTS)})\b", _hint),
    )
    minus, wave = r"\b(?:minus|negative) ", " to "

    def write(self, quantity: Quantity) -> str:
        value, values = quantity.value, quantity.values
        match quantity.kind:
            case Kind.NUMBER:
                return _amount(value) + (quantity.holds_unit * {"percent": "%"}.get(quantity.unit, _named(quantity)))
            case Kind.ORDINAL:
                return ordinal(f"{value:f}")
            case Kind.FRACTION if value < 10 and (parts := [w for w, it in _DENOMINATORS.items() if it == values[1]]):
                if words := [word for word, it in _CARDINALS.items() if it == value and (it == 1 or parts != ["half"])]:
                    return f"{words[0]} {parts[0]}{'s' * (value != 1)}"
            case Kind.DATE:
                year, month, day = values
                text = " ".join(f"{it}" for it in (month and _MONTHS[int(month) - 1], day) if it)
                return f"{text}{',' * bool(day)} {year}".strip() if year is not None else text
            case Kind.TIME if quantity.unit:
                return f"{value % 12 or 12}{f':{values[1]:0>2}' if values[1] else ''} {quantity.unit[0]}.m."
            case Kind.TIME if not values[1] and 1 <= value <= 12:
                return f"{value} o'clock"
        return super().write(quantity)


def _named(quantity: Quantity) -> str:
    return f" {quantity.unit}{'s' * (quantity.value != 1 and quantity.unit != 'yen')}"


def _amount(value: Decimal) -> str:
    """3,500,000 is 3.5 million, and 1997 has no comma."""
    for name, scale in reversed(_SCALES.items()):
        if scale >= 10**6 and abs(value) >= scale and not value * 100 % scale:
            return f"{(value / scale).normalize():f} {name}"
    return f"{value.normalize():{',' * (abs(value) >= 10_000 or (not value % 1000 and value != 2000))}f}"
