import gzip
import io
import re
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from tests.support import write
from yakugo.errors import InputError
from yakugo.formats.revision.changes import Change, between_tags, spliced
from yakugo.formats.revision.files import read_pairs, write_revised
from yakugo.store.run.records import Record


def revise(folder, name, content, old="絵", new="画像", **columns):
    """The file's bytes, with `old` replaced in every translation that can be edited."""
    path, out, changes = str(write(folder / name, content)), folder / f"edited-{name}", {}
    for record in read_pairs(path, ("en", "ja"), columns, None):
        if isinstance(record, Record) and record.extras[2] and old in (text := record.texts[1]):
            edits = [part for it in re.finditer(old, text) for part in between_tags(it.start(), old, new)]
            changes[record.extras[2]] = Change(record.line, text, edits)
    write_revised(path, None, changes, str(out))
    return out.read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932", "euc-jp"])
def test_a_table_changes_in_one_column(tmp_path, encoding):
    text = '絵の表\r\nen;draft;ja\r\n\r\n"A ""picture""";"これは{0}です;\r\n二行目";絵\r\nbroken 絵\r\nPicture;{0};絵'
    given, edited = (text.format(word).encode(encoding) for word in ("絵", "画像"))
    assert revise(tmp_path, "a.csv", given, ja="draft") == edited


def test_a_cell_is_quoted_when_it_must_be_and_never_becomes_a_formula(tmp_path):
    assert revise(tmp_path, "a.csv", "en,ja\nArt,絵\n", new="=画,像").decode() == 'en,ja\nArt,"\'=画,像"\n'


def test_a_compressed_table_without_a_header(tmp_path):
    edited = revise(tmp_path, "a.tsv.gz", gzip.compress('"絵"です\tA "picture"\n'.encode()))
    assert gzip.decompress(edited).decode() == '"画像"です\tA "picture"\n'


def test_a_file_becomes_utf8_if_its_encoding_cannot_hold_the_edit(tmp_path):
    edited = revise(tmp_path, "a.csv", "en,ja\nThe art,その絵です\n".encode("cp932"), new="𠮷")
    assert edited.decode() == "\ufeffen,ja\nThe art,その𠮷です\n"


def test_a_catalogue_keeps_its_lines_and_flags_what_was_edited(tmp_path):
    text = (
        'msgid ""\nmsgstr "Language: ja\\n"\n\n#: 絵.c\n{flag}msgid "A picture"\nmsgstr ""\n"\\"新しい{0}"\n"{1}\\"\\n"\n\n'
        '#, {fuzzy}c-format\nmsgid "%d picture"\nmsgid_plural "%d pictures"\nmsgstr[0] "%d 枚の{0}{1}"\n\n'
        'msgid "Cat"\nmsgstr  "\\347\\214\\253"\n\n#~ msgid "Old"\n#~ msgstr "写真"\n'
    )
    edited = revise(tmp_path, "a.po", text.format("写", "真", flag="", fuzzy=""), old="写真")
    assert edited.decode() == text.format("画像", "", flag="#, fuzzy\n", fuzzy="fuzzy, ")


XLIFF_1 = """<?xml version='1.0'?>\r
<xliff version="1.2"><file source-language="en-US" target-language="ja" original="a"><body><!-- 絵 -->\r
<trans-unit id="1" approved="{approved}"><source>A <g id="1">picture</g><ph id="2">絵</ph></source><target state="{state}">\r
   新しい<g  id='1'>{0}</g><ph id="2">絵</ph> &#38; 猫</target><alt-trans><target>絵</target></alt-trans></trans-unit>\r
<trans-unit id="2" translate="no"><source>Picture</source><target>絵</target></trans-unit><trans-unit id="3">\r
<source>Hi. Art.</source><seg-source><mrk mtype="seg" mid="1">Hi.</mrk> <mrk mtype="seg" mid="2">Art.</mrk></seg-source>\r
<target{added}><mrk mtype="seg" mid="1">やあ。</mrk><mrk mtype="seg" mid="2"><![CDATA[<{0}>]]></mrk></target></trans-unit>\r
<trans-unit id="4"><source>Cat</source><target state="final">猫</target></trans-unit></body></file></xliff>"""


def test_xliff_1_keeps_its_codes_and_awaits_review(tmp_path):
    state = "needs-review-translation"
    edited = revise(tmp_path, "a.xlf", XLIFF_1.format("絵", approved="yes", state="final", added=""))
    assert edited.decode() == XLIFF_1.format("画像", approved="no", state=state, added=f' state="{state}"')


def test_xliff_2_is_edited_across_an_annotation(tmp_path):
    text = (
        '<xliff xmlns="urn:oasis:names:tc:xliff:document:2.0" version="2.0" srcLang="en" trgLang="ja"><file id="f">'
        '<unit id="1"><segment state={0}><source>A photo<ph id="1"/></source>'
        '<target>この<mrk id="m" type="comment">{1}</mrk>{2}<ph id="1"/></target></segment></unit></file></xliff>'
    )
    edited = revise(tmp_path, "a.xliff", text.format('"final" subState="x:y"', "写", "真"), old="写真", new="A&B")
    assert edited.decode() == text.format('"initial"', "A&amp;B", "")


def test_tmx_changes_in_the_target_language_only(tmp_path):
    text = (
        '<?xml version="1.0" encoding="UTF-16"?><tmx version="1.4"><header srclang="en"/><body>'
        '<tu><tuv xml:lang="en"><seg>No partner</seg></tuv></tu><tu><tuv xml:lang="zh"><seg>絵</seg></tuv>'
        '<tuv xml:lang="JA-JP"><seg><bpt i="1">&lt;絵></bpt>{0}<ept i="1">&lt;/絵></ept></seg></tuv>'
        '<tuv xml:lang="en"><seg><bpt i="1"/>Picture<ept i="1"/></seg></tuv></tu></body></tmx>'
    )
    assert revise(tmp_path, "a.tmx", text.format("絵").encode("utf-16")) == text.format("画像").encode("utf-16")


def test_a_workbook_keeps_its_other_cells_formats_and_parts(tmp_path):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["notes", "絵"])
    sheet = book.create_sheet("Pairs")
    rich = CellRichText("新しい", TextBlock(InlineFont(b=True), "絵"))
    for row in (["Title"], ["note", "English", "日本語"], ["絵", "Picture", "絵"], [], [1, "New picture", rich]):
        sheet.append(row)
    sheet["C3"].number_format = "@"
    book.save(file)
    edited = io.BytesIO(revise(tmp_path, "a.xlsx", file.getvalue(), new="=画像"))

    sheet = openpyxl.load_workbook(edited, rich_text=True)["Pairs"]
    assert [cell.value for cell in sheet[3]] == ["絵", "Picture", "=画像"]
    assert (sheet["C3"].data_type, sheet["C3"].number_format) == ("s", "@")
    assert (str(sheet["C5"].value), sheet["C5"].value[1].font.b) == ("新しい=画像", True)
    before, after = zipfile.ZipFile(file), zipfile.ZipFile(edited)
    assert [name for name in before.namelist() if before.read(name) != after.read(name)] == ["xl/worksheets/sheet2.xml"]


def test_a_formula_is_not_edited(tmp_path):
    book, file, saved = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in (["en", "ja"], ["Picture", "=X1"]):
        book.active.append(row)
    book.save(file)
    with zipfile.ZipFile(file) as given, zipfile.ZipFile(saved, "w") as package:
        for name in given.namelist():
            result = '<c r="B2" t="str"><f>X1</f><v>絵</v></c>'
            package.writestr(name, re.sub('<c r="B2".*?</c>', result, given.read(name).decode()))
    assert revise(tmp_path, "a.xlsx", saved.getvalue()) == saved.getvalue()


def test_an_original_is_never_edited(tmp_path):
    with pytest.raises(InputError, match=r"line 4.*other direction"):
        revise(tmp_path, "a.po", 'msgid ""\nmsgstr "Language: en\\n"\n\nmsgid "絵"\nmsgstr "Picture"\n')


def test_an_edit_may_hold_tags_but_not_move_them():
    assert between_tags(2, "a<g1>b", "c<g1>") == [(2, 3, "c"), (7, 8, "")]
    assert between_tags(2, "a<g1>b", "c") is None
    assert spliced(["an\n  old", " <x1/>"], Change(1, "an old<x2/> <x1/>", [(0, 6, "a new")])) == ["a new", " <x1/>"]
    assert spliced(["other text"], Change(1, "an old", [(0, 2, "a")])) is None
