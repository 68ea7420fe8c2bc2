"""What formats have beyond text and tags: labels, sentences over several cues, extensions and restrictions."""

import re

import pytest
from hypothesis import given as for_any
from hypothesis import strategies as st

from tests.formats.documents import samples
from tests.formats.documents.samples import backwards, document, shout, texts, translate
from yakugo.formats.documents import Use
from yakugo.languages.directives import Dialect


def translated(folder, name, content, translator=shout, **options):
    return translate(document(folder, name, content, **options), translator).decode()


def paragraphs(*bodies):
    head = samples.BODY.split("<w:p ")[0]
    return samples.docx(head + "".join(f"<w:p>{body}</w:p>" for body in bodies) + "</w:body></w:document>")


@pytest.mark.parametrize(
    ("name", "content", "uses"),
    [
        ("a.html", "<h1>a</h1>b<button><div>c</div></button><p><a>d</a><td>e<img alt=f>", "label text label message text message"),
        ("a.md", "# a\nb\n\n- [c](u)\n\nd|e\n-|-\nf|\n", "label text message label label text"),
        ("a.docx", paragraphs('<w:pPr><w:pStyle w:val="Heading1"/></w:pPr><w:r><w:t>a</w:t></w:r>', "<w:r><w:t>b</w:t></w:r>"), "label text"),
        ("a.po", 'msgid "a"\nmsgstr ""\n\nmsgid "b\\nc"\nmsgstr ""\n\nmsgid "d"\nmsgid_plural "d"\nmsgstr[0] ""\n', "message text text singular plural"),
        ("a.xlf", "<xliff><segment><source>a</source></segment></xliff>", "message"),
    ],
)  # fmt: skip
def test_a_segment_s_place_says_what_it_is(tmp_path, name, content, uses):
    assert [found.use for found in document(tmp_path, name, content, "ja", "en").segments()] == list(
        map(Use, uses.split())
    )


def test_docx_runs_that_differ_in_spacing_are_one(tmp_path):
    looks = {"Win": '<w:spacing w:val="-2"/>', "do": '<w:kern w:val="2"/><w:w w:val="99"/>', "w ": "", "up": "<w:b/>"}
    body = "".join(f"<w:r><w:rPr>{look}</w:rPr><w:t>{text}</w:t></w:r>" for text, look in looks.items())
    assert texts(document(tmp_path, "a.docx", paragraphs(body))) == ["Window <g1>up</g1>"]


def test_html_icons_and_labels(tmp_path):
    page = '<p><i class="x material-icons">home</i> Press <mat-icon>edit</mat-icon> now<optgroup label="Cats" id=c>'
    assert texts(document(tmp_path, "a.html", page)) == ["Press <x1/> now", "Cats"]


def test_an_icu_message_is_one_segment_over_any_lines(tmp_path):
    message = "{n, plural,\\n\\tother {# cats}\\n}"
    assert translated(tmp_path, "a.jsonl", f'{{"en":"{message}"}}', lambda text: text.replace("cats", "匹")) == (
        f'{{"en":"{message}"}}'.replace("cats", "匹")
    )
    assert len(texts(document(tmp_path, "a.jsonl", f'{{"en":"{message}"}}'))) == 1


def subtitles(*cues, pause=0):
    times = (f"00:00:{n * (2 + pause):02},000 --> 00:00:{n * (2 + pause) + 2:02},000" for n in range(len(cues)))
    return "\n".join(f"{n}\n{time}\n{cue}\n" for n, (time, cue) in enumerate(zip(times, cues, strict=True), 1))


@pytest.mark.parametrize(
    ("source", "cues", "segments"),
    [
        ("en", ["We went to see", "Tom.", "He was out."], ["We went to see Tom.", "He was out."]),
        ("en", ["Chapter One", "It was dark."], ["Chapter One", "It was dark."]),
        ("en", ["If it rains", "- Stop it.", "[thunder]", "again"], ["If it rains", "Stop it.", "[thunder]", "again"]),
        ("en", ["I think...", "...we won."], ["I think we won."]),
        ("ja", ["私は東京で", "本を買った", "ありがとう"], ["私は東京で本を買った", "ありがとう"]),
    ],
)
def test_a_sentence_over_several_cues_is_one_segment(tmp_path, source, cues, segments):
    given = document(tmp_path, "a.srt", subtitles(*cues), source)
    assert texts(given) == segments
    assert translate(given, str).decode() == subtitles(*cues)
    assert len(texts(document(tmp_path, "a.srt", subtitles(*cues, pause=5), source))) == len(cues)


@pytest.mark.parametrize(
    ("cues", "translation", "expected"),
    [
        (["If it rains", "we stay at home."], "雨なら、今日は家にいます。", ["雨なら、", "今日は家にいます。"]),
        (
            ["<i>We eat</i>", "{\\an8}<i>the fish.</i>"],
            "私たちは魚を食べる。",
            ["<i>私たちは</i>", "{\\an8}<i>魚を食べる。</i>"],
        ),
        (["So <b>we", "eat</b> it."], "<g1>私たちは食べる</g1>。", ["<b>私たちは</b>", "<b>食べる</b>。"]),
        (["Thank", "you."], "どうも。", ["どうも。", "どうも。"]),
    ],
)
def test_its_translation_is_dealt_over_them(tmp_path, cues, translation, expected):
    assert translated(tmp_path, "a.srt", subtitles(*cues), lambda _: translation) == subtitles(*expected)


@for_any(
    st.lists(
        st.lists(st.sampled_from(["cat ", "The ", "猫が", "<i>", "</i>", "...", ",", "→", "{\\an8}"]), max_size=5),
        max_size=6,
    )
)
def test_no_cue_is_lost_or_left_empty(tmp_path_factory, scraps):
    content = subtitles(*(f"{''.join(own[:2])}a{''.join(own[2:])}" for own in scraps))
    given = document(tmp_path_factory.getbasetemp(), "a.srt", content)
    assert translate(given, str).decode() == content
    result = translate(given, lambda text: f"b {backwards(text)}").decode()
    assert re.findall(r"(\d\n.*-->.*)\n.*\S", result) == re.findall(r"\d\n.*-->.*", content)


MARKDOWN = """[TOC]
Read ~~this~~ [page]({{< ref "a_b *c*" >}})[^a_1] :warning: now.

[^a_1]: Note
[^2]: First
    line.

    More.

!!! note inline "A *title*"
    Body.

    ??? tip
        Inner.

> [!NOTE]
> Alert.

:::tip[Title]
Tip.
:::

{{% box a="b" %}}
Boxed.
{{% /box %}}
{{< highlight go >}}
code
{{< /highlight >}}
"""


def test_markdown_extensions_are_kept(tmp_path):
    expected = MARKDOWN.replace("First\n    line", "FIRST LINE")
    for words in re.findall(r"Read|this|page|now|A \*title|\b[A-Z][a-z]+", expected):
        expected = expected.replace(words, words.upper())
    assert translated(tmp_path, "a.md", MARKDOWN) == expected
    assert translated(tmp_path, "a.md", MARKDOWN, str) == MARKDOWN


def test_a_heading_that_is_linked_to_keeps_its_id(tmp_path):
    page = "[a](#set-up-it) [b](#use_1) [c](#own)\n# Set up `it`!\n# Use\n# Use\n# Own {#own}\n# Far\n[d](b.md#near)"
    given = document(tmp_path, "a.md", page, linked=frozenset(["far"]))
    assert translate(given, shout).decode().split("\n")[1:-1] == [
        '# <a id="set-up-it"></a>SET UP `it`!',
        "# USE",
        '# <a id="use_1"></a>USE',
        "# OWN {#own}",
        '# <a id="far"></a>FAR',
    ]
    assert given.links() == {"near"}


@pytest.mark.parametrize(
    ("source", "translation", "expected"),
    [
        ("see https://a.b/c.", "詳細はhttps://a.b/c_dを見よ", "詳細は https://a.b/c_d を見よ"),
        ("see **www.a.b** now", "<g1>www.a.b</g1>を見よ", "**www.a.b** を見よ"),
        ("見よ", "See https://a.b/c.", "See https://a.b/c."),
    ],
)
def test_a_bare_address_does_not_run_on(tmp_path, source, translation, expected):
    assert translated(tmp_path, "a.md", source, lambda _: translation) == expected


def unit(*sources):
    segments = "".join(f"<segment><source>{source}</source></segment>" for source in sources)
    return f"<xliff><unit>{segments}</unit><unit><segment><source>Next</source></segment></unit></xliff>"


def test_xliff_annotations_bar_translation_across_segments(tmp_path):
    start, end = '<sm id="m" translate="no"/>', '<em startRef="m"/>'
    assert texts(document(tmp_path, "a.xlf", unit(f'Use {start}Big <ph id="1"/> Cat{end} now'))) == [
        "Use <g1><x2/></g1> now",
        "Next",
    ]
    assert texts(document(tmp_path, "a.xlf", unit(f"A {start}b", "c", f"d{end} e"))) == [
        "A <m1/><x2/>",
        "<x1/><m2/> e",
        "Next",
    ]


def test_xliff_codes_that_may_not_be_reordered_never_are(tmp_path):
    given = document(tmp_path, "a.xlf", unit('<ph id="1" canReorder="firstNo"/> of <ph id="2" canReorder="no"/>'))
    assert [found.dialect for found in given.segments()] == [Dialect.ORDERED, Dialect.UNKNOWN]
    assert re.findall(r'id="(\d)"', translate(given, backwards).decode()) == ["1", "2", "1", "2"]
