import pytest

from tests.engines.markup.scripted import Scripted, Stored, render, translated
from yakugo.engines.markup.excerpts import Excerpt
from yakugo.engines.markup.lines import Line
from yakugo.formats.documents import Use
from yakugo.languages import language


def through(text, source, translation, use=Use.MESSAGE):
    """What the engines see, and what becomes of their answer."""
    line = Line.of(Excerpt.whole(text), use, language(source))
    return line.words.text, line.finished(translation, language("ja" if source == "en" else "en"))


@pytest.mark.parametrize(
    ("text", "seen", "expected"),
    [
        ("&Print", "Print", "訳(&P)"),
        ("Page Set&up...", "Page Setup", "訳(&U)..."),
        ("<b>Co_lor:</b>", "Color", "<b>訳(_L):</b>"),
        ("Save in _folder:", "Save in folder", "訳(_F):"),
        ("Cut && &Paste", "Cut & Paste", "訳(&P)"),
        ("reading the list of files...", "reading the list of files...", "訳..."),
        ("2) Wait", "Wait", "2) 訳"),
        ("- Wait", "Wait", "- 訳"),
    ],
)
def test_english_frames(text, seen, expected):
    assert through(text, "en", "訳") == (seen, expected)


@pytest.mark.parametrize(
    ("text", "seen", "translation", "expected"),
    [
        ("印刷(&P)", "印刷", "Print", "&Print"),
        ("ページ設定（_U）…", "ページ設定", "Page setup.", "Page set_up…"),
        ("終了(&X)", "終了", "Quit", "Quit (&X)"),
        ("検索と置換(&S)", "検索と置換", "Find %s & swap", "Find %s && &swap"),
        ("住　　所：", "住所", "Address.", "Address:"),
        ("電 話 番 号", "電話番号", "Phone", "Phone"),
        ("②手を洗う。", "手を洗う。", "Wash.", "② Wash."),
        ("（３）手を洗う。", "手を洗う。", "Wash.", "(3) Wash."),
        ("※１　手を洗う。", "手を洗う。", "Wash.", "※1 Wash."),
        ("イ　手を洗う。", "手を洗う。", "Wash.", "イ Wash."),
        ("<g1>■</g1>手を洗う。", "手を洗う。", "Wash.", "<g1>■</g1> Wash."),
        ("①～⑧", "<x1/>", "<x1/>!", "①～⑧"),
        ("①と②を押す。", "<x1/>と<x2/>を押す。", "Press <x1/> and <x2/>.", "Press ① and ②."),
    ],
)
def test_japanese_frames(text, seen, translation, expected):
    assert through(text, "ja", translation, Use.TEXT) == (seen, expected)


@pytest.mark.parametrize(
    "text",
    [
        *["R&D", "AT&T shares", "Salt &amp; pepper", "rock&roll", "Bad user_name", "call _exit now", "a && b"],
        *["Open http://a.b/?c=1&Print", "Use __init__", "1.5 million", "-5 degrees", "- 5 = 3", "A. Lincoln", "..."],
        *["年　月　日", "○○市長", "○月○日", "-5度です", "3.5倍", "山田　太郎"],
    ],
)
def test_what_only_looks_like_a_frame_is_left(text):
    assert through(text, "en" if text.isascii() else "ja", "訳") == (text, "訳")


@pytest.mark.parametrize(
    ("translation", "singular", "plural"),
    [
        ("%d files", "%d file", "%d files"),
        ("%s has %u new log entry.", "%s has %u new log entry.", "%s has %u new log entries."),
        ("{count} boxes are open.", "{count} box is open.", "{count} boxes are open."),
        ("There is a %d child.", "There is %d child.", "There are %d children."),
        ("The list of %d files is long.", "The list of %d file is long.", "The list of %d files is long."),
        ("Files: %d", "Files: %d", "Files: %d"),
    ],
)
def test_english_plural_forms_differ(translation, singular, plural):
    assert [through("%d個", "ja", translation, use)[1] for use in (Use.SINGULAR, Use.PLURAL)] == [singular, plural]


@pytest.mark.parametrize(
    ("use", "labels"),
    [
        (Use.TEXT, ["Open"]),
        (Use.MESSAGE, ["Find the body", "Open"]),
        (Use.LABEL, ["Find the body", "Open", "Find a new picture of the surface of Venus"]),
    ],
)
def test_a_label_is_short_and_no_sentence(astronomy, use, labels):
    texts = ["Find the body", "&Open...", "Find the body.", "Find a new picture of the surface of Venus"]
    render(astronomy, texts, {"scripted": (engine := Scripted(str))}, use)
    assert engine.labels == labels


def test_the_memory_s_own_key_wins(astronomy):
    engines = {"memory": Stored({"&Find": "探す(&S)", "Study": "研究"})}
    assert render(astronomy, ["&Find", "St&udy..."], engines).texts == ["探す(&S)", "研究(&U)..."]
    assert translated(astronomy, "_Light", {"Light": "光(_H)"}) == "光(_L)"
