import random
import re

import pytest

from tests.engines.markup.scripted import Scripted, Stored, render, translated
from yakugo.formats import icu


@pytest.mark.parametrize(
    ("message", "script", "expected"),
    [
        (
            "Find {n, plural, =0 {nothing} one {# body} other {# bodies}}?",
            {"Find nothing?": "探さない？", "Find 347 bodies?": "347個を探す？"},
            "{n, plural, =0 {探さない？} other {#個を探す？}}",
        ),
        (
            "{g, select, f {She} other {He}} met {n, plural, offset:1 other {{who} and # more}}",
            {
                "She met {who} and 347 more": "彼女は{who}ほか347人と",
                "He met {who} and 347 more": "彼は{who}ほか347人と",
            },
            "{g, select, f {{n, plural, offset:1 other {彼女は{who}ほか#人と}}} other {{n, plural, offset:1 other {彼は{who}ほか#人と}}}}",
        ),
        (
            "{a, plural, other {# cats}} in {b, plural, other {# boxes}}",
            {"347 cats in 357 boxes": "357箱に347匹"},
            "{a, plural, other {{b, plural, other {#箱に{a, number}匹}}}}",
        ),
        (
            "It''s '{'#1 on {d, date, short}",
            {"It's <x1/>#1 on <x2/>": "<x2/>は'一'の<x1/>#1"},
            "{d, date, short}は''一''の'{'#1",
        ),
        (
            "See {N, plural, one {<x1/> cat} other {<x2/> cats}}",
            {"See <x3/>": "<x3/>を見る", "<x1/> cat": "<x1/>匹", "<x2/> cats": "<x2/>匹"},
            "{N, plural, one {<x1/>匹} other {<x2/>匹}}を見る",
        ),
    ],
)
def test_into_japanese(astronomy, message, script, expected):
    assert translated(astronomy, message, script) == expected


def test_english_gets_its_categories(everyday):
    script = {"本が347冊ある。": "There are 347 books.", "347番目の猫": "The 347th cat"}
    assert translated(everyday, "本が{n, plural, other {#冊}}ある。", script) == (
        "{n, plural, one {There is # book.} other {There are # books.}}"
    )
    assert translated(everyday, "{n, selectordinal, other {#番目}}の猫", script) == (
        "{n, selectordinal, one {The #st cat} two {The #nd cat} few {The #rd cat} other {The #th cat}}"
    )


def test_the_memory_wins_and_a_lost_count_is_not_believed(astronomy):
    known, other = (f"{{n, plural, one {{{word}}} other {{{{n}} {word}s}}}}" for word in ("cat", "dog"))
    engines = {"memory": Stored({known: "{n}匹"}), "scripted": Scripted(lambda _: "多く")}
    rendered = render(astronomy, [known, other], engines)
    assert (rendered.texts, rendered.routes) == (["{n}匹", other], ["memory", "copied"])


@pytest.mark.parametrize(
    "text", ["{a}", "{n, plural, other {x}", "{n, plural,}", "{n, select, a {x} a {y}}", "{n, number} }"]
)
def test_what_is_no_message(text):
    assert icu.parse(text) is None


def message(chance, depth=0):
    pieces = chance.choices(["Venus ", "it''s ", "# ", "'{x}' ", "{who} ", "\n"], k=2)
    for _ in range(chance.randint(depth == 0, 2) if depth < 2 else 0):
        head, keys = chance.choice([("a, plural,", "=0"), ("b, plural, offset:1", "=1"), ("g, select,", "f")])
        branches = " ".join(f"{key} {{{message(chance, depth + 1)}}}" for key in (keys, "other"))
        pieces.insert(chance.randint(0, len(pieces)), f"{{{head} {branches}}}")
    return "".join(pieces)


def formatted(text, nodes, values, number=None):
    """As a program would show it."""
    pieces = []
    for node in nodes:
        if isinstance(node, icu.Choice):
            value = values[node.name]
            branch = node.branches.get(f"={value}", node.branches.get(value, node.branches["other"]))
            pieces.append(
                formatted(text, branch, values, number if node.kind == "select" else value - int(node.offset or 0))
            )
        elif isinstance(node, icu.Words) or not node.name:
            pieces.append(
                text[node.start : node.end] if isinstance(node, icu.Words) else text[node.start + 1 : node.end - 1]
            )
        else:
            pieces.append(str(number if node.kind == "#" else values[node.name]))
    return "".join(pieces)


def test_any_message_shows_the_same_for_any_values(astronomy):
    texts = [message(random.Random(seed)) for seed in range(60)]
    rendered = render(astronomy, texts, {"scripted": Scripted(lambda text: text.replace("Venus", "金星"))})
    for text, result in zip(texts, rendered.texts, strict=True):
        for values in ({"a": 0, "b": 5, "g": "f", "who": "W"}, {"a": 7, "b": 1, "g": "m", "who": "W"}):
            ours, theirs = (re.sub(r"\s", "", formatted(it, icu.parse(it), values)) for it in (text, result))
            assert ours.replace("Venus", "金星") == theirs, text
    batch = rendered.selection.batch
    assert {batch.surface_of(word) for word in range(len(batch.words))} == {"Venus"}
