"""Japanese quantities: 3万5000, 八百十五, 3割, 3分の2, 平成9年4月1日, 午後3時半."""

import re
from decimal import Decimal

from yakugo.languages import quantities
from yakugo.languages.japanese.morphemes import tokenize
from yakugo.languages.quantities import ERAS, FIGURE, Kind, Numerals, Quantity, Spelling, figure, number
from yakugo.languages.tokens import Pos

_DIGITS = str.maketrans("〇一二三四五六七八九零壱弐参", "01234567890123")
_UNITS = {"十": 10, "百": 100, "千": 1000}
_MYRIADS = {"兆": 10**12, "億": 10**8, "万": 10**4}
_KANJI = "[〇零一二三四五六七八九十百千万億兆]"
_SCALE = "[十百千万億兆]"
_GAP = rf"(?:(?<=[億兆]) (?={FIGURE} ?[千万億]))?"  # 2 億 8,600 万
_NUMERAL = rf"(?:(?:{FIGURE} ?{_SCALE}{{1,3}}{_GAP}){{1,8}}(?:{FIGURE})?|{FIGURE}|{_KANJI}{{1,32}})"
_SHORT = r"(?:\d{1,4}|[〇一二三四五六七八九十百千]{1,7})"
_PIECE = re.compile(rf"{FIGURE}|{_SCALE}")
_VAGUE = tuple("数何幾")  # before a numeral: 数百, 何万
_HALVES = {"午前": "am", "午後": "pm"}
_UNIT_NAMES = {
    "percent": "%",
    "degree": "度",
    "dollar": "ドル",
    "yen": "円",
    "euro": "ユーロ",
    "pound": "ポンド",
    "tugrik": "トゥグルグ",
}
_HINTS = {
    "半": (Decimal("0.5"), 6, 30, 50),
    **dict.fromkeys(("両", "双", "倍", "ふた", "ペア", "ダブル", "再", "隔"), (2,)),
    **dict.fromkeys(("初", "ひと", "単", "元", "いち", "正月", "毎", "各"), (1,)),
    "ゼロ": (0,),
    "ダース": (12,),
    "正午": (12,),
    "真夜中": (12, 0),
    "はたち": (20,),
    "みっ": (3,),
    "世紀": (100,),
    "満点": (100,),
}


def value_of(numeral: str) -> Decimal:
    total, group, pending = Decimal(0), Decimal(0), None
    for piece in _PIECE.findall(numeral.translate(_DIGITS)):
        if piece in _UNITS:
            group, pending = group + (1 if pending is None else pending) * _UNITS[piece], None
        elif piece in _MYRIADS:
            total, group, pending = total + (group + (pending or 0) or 1) * _MYRIADS[piece], Decimal(0), None
        else:
            pending = figure(piece)
    return total + group + (pending or 0)


def _spelling(found: re.Match[str]) -> Spelling:
    """Kanji are a number only where the analyser takes them for one, which it does not in 一緒 or 九州."""
    if re.search(r"\d", found[0]):
        return Spelling.FIGURES
    low = max(found.start() - 6, 0)
    around = re.sub(r"[\0\s]", "・", found.string[low : found.end() + 6])
    types, type_, start, _ = tokenize(around)
    first = found.start() - low + re.search(rf"{_KANJI}|$", found[0]).start()  # type: ignore[union-attr]
    token = types[type_[start.searchsorted(first, "right") - 1]]
    is_counted = token.pos == Pos.NUM or re.fullmatch(rf"{_KANJI}{{1,3}}[人日月つ歳]", token.surface)
    return Spelling.WORDS if is_counted and not found.string.endswith(_VAGUE, 0, found.start()) else Spelling.HINT


def _whole(text: str | None) -> int | None:
    return None if text is None else 1 if text == "元" else int(value_of(text))


def _date(found: re.Match[str]) -> Quantity | None:
    fields = found.groupdict()
    year, month, day = (_whole(fields.get(name)) for name in ("year", "month", "day"))
    if year is not None and fields["era"]:
        year += ERAS[fields["era"]] - 1
    return quantities.date(year, month, day, Spelling.FIGURES if fields.get("era") else _spelling(found))


def _time(found: re.Match[str]) -> Quantity | None:
    minute = 30 if found["minute"] == "半" else _whole(found["minute"] and found["minute"].strip(" :分")) or 0
    spelling = Spelling.PLAIN if found[0].isascii() else _spelling(found)
    return quantities.time(int(value_of(found["hour"])), minute, _HALVES.get(found["half"], ""), spelling)


def _tenths(found: re.Match[str]) -> Quantity:
    tenths = value_of(found[1])
    percent = 10 * tenths + (value_of(found[2]) if found[2] else 0)
    return number(percent, _spelling(found), percent / 100)._replace(unit="percent", holds_unit=True, scale=10)


def _number(found: re.Match[str]) -> Quantity | None:
    numeral = found[0]
    if numeral.isascii():
        return None
    value, spelling = value_of(numeral), _spelling(found)
    digits = numeral.translate(_DIGITS)
    rough = re.fullmatch(rf"([1-8])([2-9])({_SCALE}*)", digits if digits != numeral else "")
    if rough and int(rough[1]) + 1 == int(rough[2]):  # 二三日 is two or three days
        return number(value, Spelling.HINT, *(value_of(rough[at] + rough[3]) for at in (1, 2)))
    spelling = Spelling.HINT if value == 1 or numeral[0] in _MYRIADS else spelling
    return number(value, spelling)._replace(scale=_MYRIADS.get(numeral[-1], _UNITS.get(numeral[-1], 1)))


def _hint(found: re.Match[str]) -> Quantity:
    value, *others = _HINTS[found[0]]
    return number(value, Spelling.HINT, *others)


def in_myriads(value: Decimal) -> str:
    """3,500,000 is 350万. A number that is not round keeps its figures."""
    if value < 0:
        return "-" + in_myriads(-value)
    if value < 10_000 or value % 100:
        return f"{value.normalize():{',' * (value >= 10_000)}f}"
    parts = []
    for name, scale in (*_MYRIADS.items(), ("", 1)):
        count, value = divmod(value, scale)
        parts.append(f"{count:.0f}{name}" if count else "")
    return "".join(parts)


_ERA = "|".join(name for name in ERAS if not name.isascii())
_START = rf"(?<![\d.,])(?<!{_KANJI})"
_MONTH = rf"(?P<month>{_SHORT}) ?月(?: ?(?P<day>{_SHORT}) ?日(?!間))?"


class JapaneseNumerals(Numerals):
    cue = rf"{_KANJI}|{'|'.join(_HINTS)}"
    rules = (
        quantities.CODE,
        (rf"(?:(?P<era>{_ERA}) ?|{_START})(?P<year>{_SHORT}|元) ?年 ?{_MONTH}", _date),
        (rf"(?P<era>{_ERA}) ?(?P<year>{_SHORT}|元) ?(?:年(?!度|代)|(?=年))", _date),
        (rf"{_START}{_MONTH}", _date),
        (
            rf"(?:(?P<half>午前|午後)の? ?|{_START})(?P<hour>{_SHORT})(?: ?時(?![間代期的点限])|(?=:\d\d(?!\d)))"
            rf"(?P<minute>半| ?{_SHORT} ?分|:\d\d)?",
            _time,
        ),
        (
            rf"({_NUMERAL}) ?分の ?({_NUMERAL})",
            lambda found: quantities.fraction(value_of(found[2]), value_of(found[1]), _spelling(found)),
        ),
        (rf"({FIGURE}|[一二三四五六七八九十])割(?![りるっれら合当])(?:({_SHORT})分)?", _tenths),
        (_NUMERAL, _number),
        quantities.PLAIN,
        ("|".join(_HINTS), _hint),
    )
    minus, wave = "マイナス|零下|氷点下", "〜"

    def write(self, quantity: Quantity) -> str:
        values = quantity.values
        match quantity.kind:
            case Kind.NUMBER:
                return in_myriads(quantity.value) + (_UNIT_NAMES.get(quantity.unit, "") if quantity.holds_unit else "")
            case Kind.ORDINAL:
                return f"第{quantity.value:f}"
            case Kind.FRACTION:
                return f"{values[1]:f}分の{values[0]:f}"
            case Kind.DATE:
                return "".join(f"{it:f}{name}" for it, name in zip(values, "年月日", strict=True) if it is not None)
            case Kind.TIME:
                half = {"am": "午前", "pm": "午後"}.get(quantity.unit, "")
                return f"{half}{quantity.value % 12 if half else values[0]}時" + (f"{values[1]}分" if values[1] else "")
        return super().write(quantity)
