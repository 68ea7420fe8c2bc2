"""Reading pairs for `check`, which leaves nothing out."""

import pytest

from tests.support import write
from yakugo.formats.corpora import CorpusFile, read_corpus_file
from yakugo.store.config import Corpus

CATALOGUE = """msgid ""
msgstr "Language: ja\\nPlural-Forms: nplurals=1; plural=0;\\n"

#, fuzzy
msgctxt "menu"
msgid "Open"
msgstr "開く"

msgid "Close"
msgstr ""

#, python-format
msgid "One file"
msgid_plural "%d files"
msgstr[0] "%d個"
"""
XLIFF = """<xliff version="1.2"><file source-language="en" original="a"><body>
<trans-unit id="a"><source>Press <g id="1">OK</g><x id="2"/></source>
<target state="needs-review-translation"><mrk mtype="comment">OKを</mrk>押す<x id="2"/></target></trans-unit>
<trans-unit id="b"><source>Save</source><target state="new">Save</target></trans-unit>
<trans-unit id="c"><source>Quit</source></trans-unit>
</body></file></xliff>"""
XLIFF_2 = """<xliff version="2.0" srcLang="en" trgLang="ja"><file id="f"><unit id="u">
<segment id="1"><source>Go</source><target>行く</target></segment></unit></file></xliff>"""
TMX = """<tmx><header srclang="en"/><body>
<tu tuid="7" creationid="MT!"><tuv xml:lang="en"><seg>A<ph x="1"/></seg></tuv><tuv xml:lang="ja"><seg>あ</seg></tuv></tu>
<tu><tuv xml:lang="en"><seg>B</seg></tuv></tu></body></tmx>"""


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        (
            "a.po",
            CATALOGUE,
            [
                ("Open", "開く", "", "menu", "message"),
                ("Close", "", "", "", "message"),
                ("%d files", "%d個", "", "", "python"),
            ],
        ),
        ("b.po", 'msgid "Open"\nmsgstr ""\n', [("Open", "", "", "", "message")]),
        (
            "a.xlf",
            XLIFF,
            [
                ("Press <g1>OK</g1><x2/>", "OKを押す<x2/>", "a", "", ""),
                ("Save", "Save", "b", "", ""),
                ("Quit", "", "c", "", ""),
            ],
        ),
        ("b.xlf", XLIFF_2, [("Go", "行く", "u", "", "")]),
        ("a.tmx", TMX, [("A<x1/>", "あ", "7", "", ""), ("B", "", "", "", "")]),
        ("a.tsv", "id\ten\tja\n01\tA\t\n", [("A", "", "01", "", "")]),
        ("a.jsonl", '{"id": 0, "en": "A", "ja": null}\n', [("A", "", 0, "", "")]),
    ],
)
def test_every_pair_is_read(tmp_path, name, content, expected):
    path = str(write(tmp_path / name, content))
    file, corpus = CorpusFile((path,), (0,)), Corpus(kind="parallel", path=path)
    records = read_corpus_file(file, corpus, ("en", "ja"), ("id", "context", "dialect"), as_given=True)
    assert [(*record.texts, *record.extras) for record in records] == expected
