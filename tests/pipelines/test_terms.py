import csv

from tests.support import build_model, write

TERMS = {"backup file": "バックアップファイル", "disk cache": "ディスクキャッシュ", "server": "サーバー"}
FRAMES = {"Open the {}.": "{}を開く。", "Delete the {}.": "{}を消す。", "The {} is large.": "{}は大きい。"}
WORDS = "backup,バックアップ file,ファイル disk,ディスク cache,キャッシュ server,サーバー server,サーバ open,開く delete,消す"


def test_terms_are_learned_and_a_glossary_lists_compounds(tmp_path, yakugo):
    pairs = [(en.format(term), ja.format(its)) for term, its in TERMS.items() for en, ja in FRAMES.items()]
    pairs += [("I see the server.", "サーバが見える。"), ("We need the server.", "サーバが要る。")]
    parallel = "en\tja\n" + "".join(f"{en}\t{ja}\n" for en, ja in pairs)
    dictionary = "en\tja\n" + WORDS.replace(" ", "\n").replace(",", "\t")
    model = build_model(tmp_path, "en", "ja", parallel=parallel, dictionary=dictionary, only=["memory", "compounds"])
    out, options = tmp_path / "terms.csv", ["--model", model.root, "--workers", 1]

    def listed(*columns):
        return [tuple(row[name] for name in columns) for row in csv.DictReader(out.open(encoding="utf-8-sig"))]

    assert yakugo("terms", "--out", out, *options, "--json")["terms"] == 3
    assert listed("en", "ja", "frequency", "confidence", "alternatives") == [
        ("backup file", "バックアップファイル", "3", "0.75", ""),
        ("disk cache", "ディスクキャッシュ", "3", "0.75", ""),
        ("server", "サーバー", "5", "0.5", "サーバ"),
    ]
    yakugo("glossary", write(tmp_path / "a.txt", "Two backup files and a disk server."), "--out", out, *options)
    assert [row for row in listed("en", "ja") if " " in row[0]] == [("backup file", "バックアップファイル")]


def test_a_model_without_bilingual_text_is_refused(tmp_path, yakugo, astronomy):
    printed = yakugo("terms", "--model", astronomy.root, "--out", tmp_path / "terms.csv", status=2)
    assert "no bilingual text" in printed
    assert not list(tmp_path.iterdir())
