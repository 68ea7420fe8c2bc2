from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from yakugo.languages import language
from yakugo.languages.quantities import Spelling
from yakugo.languages.verbatim import find_verbatim


def written(text, source, target):
    found = language(source).numerals.read(text)
    return [language(target).numerals.write(it) for it in found if it.spelling is not Spelling.HINT]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3万5000人", ["35,000"]),
        ("1億2千万円と1.5万", ["120 million", "15,000"]),
        ("六百二十七万四千三十一", ["6,274,031"]),
        ("4 億 1,500 万人と3万 5万", ["415 million", "30,000", "50,000"]),
        ("二〇〇八年", ["2008"]),
        ("４割引きと2割5分", ["40%", "25%"]),
        ("全体の4分の3と7分の2と20分の3", ["three quarters", "two sevenths", "3/20"]),
        ("最低気温は−12度、マイナス3度", ["-12 degrees", "-3 degrees"]),
        ("2〜4万円", ["20,000", "40,000"]),
        ("昭和64年1月7日と令和元年", ["January 7, 1989", "2019"]),
        ("午前9時半から午後5時まで", ["9:30 a.m.", "5 p.m."]),
        ("万が一、九州へ一緒に行けば十分だ", []),
        ("二三日と数百人", []),
        ("%1$dと<g2>と{0}", []),
    ],
)
def test_japanese_quantities_in_english(text, expected):
    assert written(text, "ja", "en") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1.5 million people and 2 billion", ["150万", "20億"]),
        ("ninety-nine days", ["99"]),
        ("two hundred and five thousand", ["20万5000"]),
        ("three quarters of it", ["4分の3"]),
        ("two third parties", ["2"]),
        ("2 to 4 million", ["200万", "400万"]),
        ("between -40 and minus 7", ["-40", "-7"]),
        ("pages 10-21", ["10", "21"]),
        ("on 4 July 1999 or Sept. 2", ["1999年7月4日", "9月2日"]),
        ("May I go in May?", ["5月"]),
        ("at 7:15 pm for $2.5m or £30", ["午後7時15分", "250万ドル", "30ポンド"]),
        ("the 3rd year of Reiwa", ["2021年"]),
        ("version 2.10.3", ["2.10.3"]),
        ("one of them, at first", []),
    ],
)
def test_english_quantities_in_japanese(text, expected):
    assert written(text, "en", "ja") == expected


@pytest.mark.parametrize(
    ("lang", "text", "unit", "limit"),
    [
        ("ja", "20歳未満", "year", "<"),
        ("ja", "最大8GB", "gigabyte", "<="),
        ("ja", "3か月以上", "month", ">="),
        ("en", "no more than 40 seconds", "second", "<="),
        ("en", "65 years or older", "year", ">="),
        ("en", "over $20", "dollar", ">"),
    ],
)
def test_units_and_limits(lang, text, unit, limit):
    found = language(lang).numerals.read(text)[-1]
    assert (found.unit, found.limit) == (unit, limit)


@given(st.integers(-(10**5), 10**5), st.integers(0, 10))
def test_a_number_survives_being_written_and_read(digits, zeros):
    value = Decimal(digits * 10**zeros)
    (quantity,) = language("en").numerals.read(str(value))
    for lang in ("ja", "en"):
        numerals = language(lang).numerals
        assert [it.value for it in numerals.read(numerals.write(quantity))] == [value]


_PIECES = [
    *"0123456789.,:-~$ 〇一十百万億割分の年月日時半",
    "平成",
    "午後",
    " million",
    " half ",
    "May ",
    "th",
    "%s",
    "third",
]


@given(st.lists(st.sampled_from(_PIECES), max_size=16).map("".join), st.sampled_from(["ja", "en", "mn"]))
def test_spans_are_in_order_and_every_quantity_can_be_written(text, lang):
    found = language(lang).numerals.read(text)
    places = [place for it in found for place in (it.start, it.end)]
    assert places == sorted(places)
    assert all(language(other).numerals.write(it) for it in found for other in ("ja", "en"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Edit app.config.json or ~/.ssh/config.", ["app.config.json", "~/.ssh/config"]),
        (r"Open D:\data\in.csv now", [r"D:\data\in.csv"]),
        ("Go to docs.example.com/a/b?x=1.", ["docs.example.com/a/b?x=1"]),
        ("Call os.path.join(a, b), max_size or getName.", ["os.path.join(a, b)", "max_size", "getName"]),
        ("Pass --dry-run or -n.", ["--dry-run", "-n"]),
        ("Use GROUP BY in SQL, but do NOT press Alt+F4.", ["GROUP BY", "SQL", "Alt+F4"]),
        ("Hello :name, set $HOME :smile:", [":name", "$HOME"]),
        ("いいね👍🏽🇯🇵と🧑‍🚀", ["👍🏽", "🇯🇵", "🧑‍🚀"]),
        ("Pick file(s) and/or folders, e.g. McDonald's, at 3.5 km - well-known.", []),
        ("DO NOT OPEN THE DOOR", []),
    ],
)
def test_what_is_kept_whole(text, expected):
    assert [text[it.start : it.end] for it in find_verbatim(text)] == expected
