from collections import Counter

import numpy as np
import pytest

from yakugo.corpus.termhood import Compounds, rarity
from yakugo.languages import language
from yakugo.terminology.extraction import Sighting, c_value, describe_term, sight_terms


def compounds(code, text):
    return Compounds(language(code).analyse([text]), language(code))


@pytest.mark.parametrize(
    ("code", "text", "expected"),
    [
        ("en", "Use the command-line options of a virtual machine.", ["command-line options", "virtual machine"]),
        ("ja", "新しい設定ファイルを作成する場合、所有者と二項演算子が要る。", ["設定ファイル", "所有者"]),
    ],
)
def test_compounds_are_runs_of_nouns_with_their_modifiers(code, text, expected):
    found = compounds(code, text)
    assert list(map(found.spelt, found.runs)) == expected


def test_a_compound_and_its_parts_are_sighted_with_their_translations():
    source, target = compounds("en", "the backup files and a disk"), compounds("ja", "バックアップファイルとディスク")
    seen = [it for _, it in sight_terms(source, target, np.array([1, 2]), np.array([0, 1]))]
    assert [(it.words, it.translation, it.within, it.is_whole) for it in seen] == [
        ("backup", "バックアップ", "backupfile", False),
        ("backup file", "バックアップファイル", "", True),
        ("file", "ファイル", "backupfile", False),
        ("disk", "", "", False),
    ]


def rows(term, *translations):
    return [
        Sighting(term.replace(" ", ""), term, term, "", words, words.replace(" ", ""), bool(words))._asdict()
        | {"count": count, "example": "An example."}
        for words, count in translations
    ]


def test_a_term_has_its_commonest_translation_and_the_variants_in_use():
    uses = [("戻り 値", 10), ("返り 値", 4), ("戻り 値 型", 2), ("結果", 1), ("", 2)]
    term = describe_term(rows("return value", *uses), ("en", "ja"), 10_000)
    assert (term["translation"], term["alternatives"], term["frequency"]) == ("戻り値", ["返り値"], 19)
    assert term["confidence"] == 0.5


def test_what_is_untranslated_general_or_seen_once_is_no_term():
    assert describe_term(rows("json", ("json", 9)), ("en", "ja"), 1000) is None
    assert describe_term(rows("man", ("人間", 9)), ("en", "ja"), 1_000_000) is None
    assert describe_term(rows("tuple", ("タプル", 1), ("", 5)), ("en", "ja"), 1000) is None


def test_the_measures_order_terms():
    assert c_value(10, 2, Counter()) > c_value(10, 2, Counter(a=4, b=4)) > c_value(10, 2, Counter(a=10)) == 0
    assert rarity([("en", ["tuple"])]) > rarity([("en", ["house"])])
    assert rarity([("ja", ["引数"])]) > rarity([("ja", ["政府"])])
