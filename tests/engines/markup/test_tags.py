import random
import re
from itertools import count

import pytest
from lxml import etree

from tests.engines.markup.scripted import Scripted, Stored, render, translated
from yakugo.engines.chain import Chain
from yakugo.formats.placeholders import placeholders_in
from yakugo.languages.directives import Dialect


@pytest.mark.parametrize(
    ("text", "seen", "expected"),
    [
        ("<g1>The surface</g1> of <g2>Venus</g2>", "The surface of Venus", "<g2>金星</g2>の<g1>表面</g1>"),
        ("A <g1>new <g2>picture</g2></g1> of Venus", "A new picture of Venus", "金星の<g1>新しい<g2>写真</g2></g1>"),
        ("It does <b>not</b> reflect light.", "It does not reflect light.", "光を<b>反射しません</b>。"),
        ("The <g1>sur</g1>face of Venus", "The surface of Venus", "金星の<g1>表面</g1>"),
        ("<g1>sur</g1><g2>face</g2> of Venus", "surface of Venus", "金星の<g1>表</g1><g2>面</g2>"),
        ("Study <g1>X</g1>ylograph.", "Study Xylograph.", "<g1>X</g1>ylographを研究する。"),
        ("Find <g1><x2/></g1> in <x3/>.", "Find <x2/> in <x3/>.", "<x3/>で<g1><x2/></g1>を見つける。"),
        ("The surface<m1/> of Venus", "The surface of Venus", "金星の表面<m1/>"),
        ("Venus<g1>1</g1> has a surface.", "Venus has a surface.", "表面が金星<g1>1</g1>にある。"),
        ("Find CO<g1>2</g1> on Venus.", "Find <x2/> on Venus.", "金星でCO<g1>2</g1>を見つける。"),
        ("Venus. <g1>We found a body.</g1>", "Venus. We found a body.", "金星。<g1>ついに天体を見つけたのです。</g1>"),
    ],
)
def test_tags_land_on_the_japanese_words(astronomy, text, seen, expected):
    plain = re.sub(r"</?[gb]\d*>|<m\d/>", "", expected.replace("CO<g1>2</g1>", "<x2/>").replace("<g1>1</g1>", ""))
    assert translated(astronomy, text, {seen: plain}) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<g1>猫</g1>が<g2>魚</g2>を食べた。", "The <g2>fish</g2> was eaten by a <g1>cat</g1>."),
        ("本は<g1>3</g1>万円だ。", "The book is <g1>30,000</g1> yen."),
        ("肉を食べ<g1>ない</g1>。", "I <g1>don't</g1> eat meat."),
        ("猫が走る。<g1>猫</g1>が魚を食べる。", "A cat runs. The <g1>cat</g1> eats fish."),
    ],
)
def test_tags_land_on_the_english_words(everyday, text, expected):
    seen, plain = (re.sub("<.*?>", "", it) for it in (text, expected))
    assert translated(everyday, text, {seen: plain}) == expected


def test_a_pair_without_a_link_holds_a_word_and_lowers_the_confidence(astronomy):
    rendered = render(astronomy, ["<g1>Gleaming</g1> Venus"], {"scripted": Scripted({"Gleaming Venus": "明星の金星"})})
    assert (rendered.texts, rendered.confidence.tolist()) == (["<g1>明星</g1>の金星"], [0.75])


def test_choices_count_in_the_segment_as_given(astronomy):
    text = "1. <g1>Venus</g1> %s has a <g2>sur</g2>face"
    batch = render(astronomy, [text], {"scripted": Scripted(str)}).selection.batch
    assert [batch.surface_of(word) for word in range(len(batch.words))] == ["Venus", "sur</g2>face"]


def test_the_memory_is_asked_first_with_the_tags(astronomy):
    memory = Stored({"See <g1>Venus</g1>.": "<g1>明星を</g1>見よ。", "See the surface.": "表面を見よ。"})
    texts = ["See <g1>Venus</g1>.", "See <g1>Venus</g1>. See the <g2>surface</g2>."]
    assert render(astronomy, texts, {"memory": memory}).texts == [
        "<g1>明星を</g1>見よ。",
        "<g1>明星を</g1>見よ。<g2>表面</g2>を見よ。",
    ]
    assert render(astronomy, ["1. A <g1>light</g1>"], {"memory": memory}).texts == ["1. A <g1>light</g1>"]


def test_codes_that_may_not_move_are_translated_in_pieces(astronomy):
    script = {"Find <x1/> in <x2/>": "<x2/>で<x1/>を探す", "Find <x1/>": "<x1/>を探す", "in <x2/>": "<x2/>で"}
    assert translated(astronomy, "Find <x1/> in <x2/>", script, dialect=Dialect.ORDERED) == "<x1/>を探す <x2/>で"


def jumble(chance, numbers, depth=0):
    pieces = []
    for _ in range(chance.randint(1, 4)):
        number, kind = next(numbers), chance.choice("wwwggxm" if depth < 3 else "w")
        word = chance.choice(["猫", "魚を", "食べ", "ない", "3", "万", "。", "㈱", " ", "鯨が"])
        inner = f"<g{number}>{jumble(chance, numbers, depth + 1)}</g{number}>" if kind == "g" else f"<{kind}{number}/>"
        pieces.append(word if kind == "w" else inner)
    return "".join(pieces)


def test_any_tags_come_back_once_and_nested_as_they_were(everyday):
    def parents(text):
        return {
            (it.tag, it.getparent().tag)
            for it in etree.fromstring(f"<s>{text}</s>").iterdescendants()
            if it.tag[0] != "x"
        }

    texts = [jumble(random.Random(seed), count(1)) for seed in range(150)]
    for text, result in zip(texts, render(everyday, texts, Chain.of(everyday).engines).texts, strict=True):
        assert sorted(placeholders_in(result)) == sorted(placeholders_in(text)), text
        assert parents(result) == parents(text), text
