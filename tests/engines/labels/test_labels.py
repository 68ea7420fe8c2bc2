"""The labels here are model-written."""

import pytest

from tests.support import proposals
from yakugo.engines.chain import Chain
from yakugo.engines.labels import engine
from yakugo.engines.labels.table import LANGUAGES, usual_labels
from yakugo.languages.base import data_rows
from yakugo.selection.selector import Selector


def answers(model, labels, is_label=True):
    found = proposals(engine.Labels(model), Selector(model).select(list(labels)), is_label)
    return {label: own[0].text if own else None for label, own in zip(labels, found, strict=True)}


def test_into_japanese(astronomy):
    expected = {
        "Undo": "元に戻す",
        "SIGN IN": "サインイン",
        "Read only": "読み取り専用",
        "Save As...": "名前を付けて保存...",
        "Name:": "名前:",
        "Not connected": "未接続",
        "Delete all messages": "すべてのメッセージを削除",
        "Move to Trash": "ごみ箱に移動",
        "Sort by name": "名前で並べ替え",
        "Start date": None,  # it may be a compound
        "Delete Venus": None,
        "Do not delete file": None,
    }
    assert answers(astronomy, expected) == expected


def test_into_english(everyday):
    expected = {
        "保存": "Save",
        "戻る": "Back",
        "共有する": "Share",
        "名前：": "Name:",
        "パスワードを設定": "Set password",
        "新しいフォルダを作成": "Create new folder",
        "ファイルを保存しない": None,
    }
    assert answers(everyday, expected) == expected


def test_only_labels_are_answered(everyday):
    assert answers(everyday, ["保存"], is_label=False) == {"保存": None}


def test_the_corpus_and_the_glossary_come_before_the_table(everyday, monkeypatch):
    monkeypatch.setattr(engine, "usual_labels", lambda source, label: ("Usual",))
    expected = {"猫": "Cat", "牛乳": "Usual", "機械翻訳": None}  # aligned often, aligned once, and in the glossary
    assert answers(everyday, expected) == expected


def test_it_follows_the_memory(everyday):
    assert list(Chain.of(everyday).engines)[:2] == ["memory", "label"]


@pytest.mark.parametrize("source", LANGUAGES)
def test_every_row_is_found(source):
    for row in data_rows("yakugo.engines.labels", "labels.tsv"):
        assert row[2:] in ([], ["en"], ["ja"])
        if row[2:] in ([], [source]):
            assert all(usual_labels(source, label) for label in row[LANGUAGES.index(source)].split("|"))
