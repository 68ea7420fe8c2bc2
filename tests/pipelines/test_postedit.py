import errno
import json

import pytest

from tests.support import read_jsonl, rejects_in, use_tiny_shards, write, write_jsonl

PAIRS = [
    {"id": "a", "en": "We studied the surface of Venus.", "ja": "😀　私たちはﾋﾞｰﾅｽの表面を研究した。", "note": 1},
    {"id": 2, "en": "The body reflects light.", "ja": "この天体は光を反射する。"},
    {"id": 3, "en": "A new picture.", "ja": " "},
    {"id": 4, "ja": "新しい写真"},
    {"id": 5, "en": "A new picture of the probe.", "ja": "<b>探査機</b>の新しい絵 %s"},
]


@pytest.fixture
def postedit(yakugo, astronomy, tmp_path):
    def run(pairs, *arguments, out="out/edited.jsonl", status=0):
        options = ["--model", astronomy.root, "--out", tmp_path / out, "--workers", 1]
        return yakugo("postedit", pairs, *options, *arguments, status=status)

    return run


def test_pairs_keep_their_order_and_list_their_edits(tmp_path, postedit):
    text = "".join(json.dumps(pair, ensure_ascii=False) + "\r\n" for pair in PAIRS)
    terms = write(tmp_path / "terms.csv", "en,ja\npicture,画像\nprobe,プローブ\ncomet,彗星\n")
    summary = postedit(
        write(tmp_path / "in.jsonl", text.encode("utf-16")), "--glossary", terms, "--min-confidence", 0.6, "--json"
    )
    assert [summary[key] for key in ("segments", "edited", "edits", "missing_terms")] == [3, 2, 2, 1]

    rows = read_jsonl(tmp_path / "out" / "edited.jsonl")
    assert rows[1:4] == [pair | {"edits": [], "suggestions": [], "findings": []} for pair in PAIRS[1:4]]
    assert (rows[0]["ja"], rows[4]["ja"]) == ("😀　私たちは金星の表面を研究した。", "<b>探査機</b>の新しい画像 %s")
    (edit,) = rows[0]["edits"]
    assert PAIRS[0]["ja"][edit["start"] : edit["end"]] == edit["old"] == "ﾋﾞｰﾅｽ"
    assert PAIRS[0]["en"][slice(*edit["span"])] == edit["word"] == "Venus"
    assert "金星の" in edit["evidence"]["lm"]
    assert rejects_in(tmp_path / "out") == [(3, "empty_side"), (4, "bad_record")]
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["edited.jsonl", "rejects", "report.html"]
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert all(part in page for part in ("<del>絵</del><ins>画像</ins>", "プローブ", "彗星", "a side is empty"))


def test_by_default_the_corpus_only_suggests(tmp_path, postedit):
    assert "Left 1 suggestion" in postedit(write_jsonl(tmp_path / "in.jsonl", PAIRS[:1]))
    (row,) = read_jsonl(tmp_path / "out" / "edited.jsonl")
    assert (row["ja"], row["edits"]) == (PAIRS[0]["ja"], [])
    assert [(found["old"], found["new"]) for found in row["suggestions"]] == [("ﾋﾞｰﾅｽ", "金星")]
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "<ins>金星</ins>" in page.partition('id="suggestions"')[2]


def test_results_do_not_depend_on_shards(tmp_path, postedit, monkeypatch):
    pairs = write_jsonl(tmp_path / "in.jsonl", PAIRS * 2)
    postedit(pairs)
    whole = [(tmp_path / "out" / name).read_bytes() for name in ("edited.jsonl", "report.html")]
    use_tiny_shards(monkeypatch)
    postedit(pairs)
    assert [(tmp_path / "out" / name).read_bytes() for name in ("edited.jsonl", "report.html")] == whole


def test_an_empty_file_and_a_report_that_is_not_ours(tmp_path, postedit):
    write(tmp_path / "out" / "report.html", "mine")
    assert "edited.jsonl.report.html" in postedit(write(tmp_path / "in.jsonl", ""))
    assert (tmp_path / "out" / "report.html").read_text() == "mine"
    assert (tmp_path / "out" / "edited.jsonl").read_text() == ""


def test_wrong_calls_lose_nothing(tmp_path, postedit):
    pairs = write_jsonl(tmp_path / "in.jsonl", [{"source": "Venus", "target": "金星"}])
    assert "`en`" in postedit(pairs, status=2)
    assert not (tmp_path / "out" / "edited.jsonl").exists()
    assert "would be overwritten" in postedit(pairs, out="in.jsonl", status=2)
    assert "is a folder" in postedit(pairs, out="out", status=2)
    assert "no such file" in postedit(tmp_path / "none.jsonl", status=2)
    assert read_jsonl(pairs) == [{"source": "Venus", "target": "金星"}]


def test_an_interrupted_run_resumes(tmp_path, postedit, monkeypatch):
    def fail(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    pairs = write_jsonl(tmp_path / "in.jsonl", PAIRS[:2])
    with monkeypatch.context() as patch:
        patch.setattr("yakugo.jobs.report.page.render", fail)
        postedit(pairs, status=1)
    monkeypatch.setattr("yakugo.jobs.postedit.Editor", fail)
    assert postedit(pairs, "--json")["resumed"]
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["edited.jsonl", "report.html"]


def test_a_table_is_edited_in_place_with_its_edits_beside_it(tmp_path, postedit, monkeypatch):
    use_tiny_shards(monkeypatch)
    text = "id,en,ja,draft\r\n7,A new picture.,絵,新しい{0}。\r\n8,The probe.,,\r\n9,The picture of Venus.,絵,金星の{0}。\r\n"
    pairs, terms = write(tmp_path / "in.csv", text.format("絵")), write(tmp_path / "terms.csv", "en,ja\npicture,画像\n")
    assert "edited.csv.jsonl" in postedit(pairs, "--glossary", terms, "--column", "ja=draft", out="out/edited.csv")
    assert (tmp_path / "out" / "edited.csv").read_bytes() == text.format("画像").encode()
    rows = read_jsonl(tmp_path / "out" / "edited.csv.jsonl")
    assert [(row["id"], row["line"], len(row["edits"])) for row in rows] == [("7", 2, 1), ("8", 3, 0), ("9", 4, 1)]
    assert rejects_in(tmp_path / "out") == [(3, "untranslated")]

    write(tmp_path / "other.csv.jsonl", '{"mine": 1}\n')
    assert "did not write it" in postedit(pairs, out="other.csv", status=2)
    assert "End --out in .csv or .jsonl" in postedit(pairs, out="out/edited.xlsx", status=2)
    assert "`fr` is none of" in postedit(pairs, "--column", "fr=2", status=2)
