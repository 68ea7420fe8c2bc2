import json

import openpyxl
import pytest

from tests.support import read_jsonl, rejects_in, write
from yakugo import pipelines
from yakugo.jobs.check.job import CheckJob

ROWS = [
    "key\tja\tdraft\ten",
    "a\t猫が走る。\tThe feline runs.\t",
    "b\t=%s を開く。\t=Open <script>.\t",
    "broken",
    "c\t猫が走る。\tThe cat runs.\t",
    "d\t犬が走る。\t\t",
    "e\t猫が走る。\tThe cat runs.\t",
]


def kinds(row):
    return {(found["check"], found["level"]) for found in row["findings"]}


def test_every_pair_gets_its_findings_in_order_however_the_input_is_cut(tmp_path, monkeypatch):
    of = CheckJob.of.__func__
    monkeypatch.setattr(CheckJob, "of", classmethod(lambda *given, **named: of(*given, **named, shard_size=1)))
    pairs, terms = write(tmp_path / "a.tsv", "\n".join(ROWS)), write(tmp_path / "terms.csv", "ja,en\n猫,cat\n")
    sides = write(tmp_path / "b.ja", "水を飲む。\n"), write(tmp_path / "b.en", "I drink water.\n")
    out, options = tmp_path / "out" / "found.jsonl", {"glossaries": [terms], "columns": {"en": "draft", "id": 1}}
    summary = pipelines.check([pairs, *sides], source="ja", target="en", out=out, workers=1, **options)

    rows = read_jsonl(out)
    assert [(row["id"], row["line"]) for row in rows] == [("a", 2), ("b", 3), ("c", 5), ("d", 6), ("e", 7), (6, 1)]
    assert {("term", "warning"), ("consistency", "warning")} <= kinds(rows[0])
    assert rows[0]["findings"][-1]["suggestion"] == "The cat runs."
    assert ("placeholder", "error") in kinds(rows[1])
    assert [kinds(row) for row in rows[2:]] == [set(), {("untranslated", "error")}, set(), set()]
    assert (summary["pairs"], summary["pairs_with_errors"], summary["passed"]) == (6, 2, True)
    assert summary["checks"]["consistency"] == {"errors": 0, "warnings": 1}
    assert rejects_in(out.parent) == [(4, "bad_field_count")]
    page = (out.parent / "report.html").read_text(encoding="utf-8")
    assert '<mark class="warning">猫</mark>が走る。' in page and page.count("<script>") == 1
    assert page.index("a.tsv:3") < page.index("a.tsv:2")


def test_a_workbook_has_a_row_for_each_finding_and_an_error_fails_the_run(tmp_path, yakugo, everyday):
    pairs = write(tmp_path / "a.csv", "ja,en\n=機械翻訳,\n猫が水を飲んだ。,The cat drank water.\n".encode("cp932"))
    call = ["check", pairs, "--model", everyday.root, "--out", tmp_path / "found.xlsx", "--encoding", "cp932"]
    printed = yakugo(*call, "--fail-on", "error", "--workers", 1, "--json", status=1)
    summary = json.JSONDecoder().raw_decode(printed)[0]
    assert (summary["status"], summary["passed"], summary["errors"]) == ("written", False, 1)
    _, row = openpyxl.load_workbook(tmp_path / "found.xlsx").active.iter_rows()
    assert [cell.value for cell in row[:5]] == [1, "a.csv", 2, "error", "untranslated"]
    assert (row[6].value, row[6].data_type) == ("=機械翻訳", "s")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--source ja", "Give --model, or --source and --target"),
        ("--source ja --target fr", "Choose one of"),
        ("--source ja --target en --fail-on all", "Give error or warning"),
        ("--source ja --target en --column fr=a", "`fr` is none of"),
        ("--source ja --target en --out a.txt", "End it in .jsonl or .xlsx"),
    ],
)
def test_a_wrong_call_is_refused(tmp_path, yakugo, options, message):
    assert message in yakugo("check", tmp_path, "--out", tmp_path / "a.jsonl", *options.split(), status=2)
