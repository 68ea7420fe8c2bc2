import pytest

from yakugo.engines.phrase_based.term_verbs import with_verbs_inflected
from yakugo.models.lexicon.entries import Entry, entry_table
from yakugo.selection.selector import Selector


def inflected(model, source, text, *terms):
    glossary = entry_table([Entry(*term) for term in terms], model.config.source, model.config.target, "terms")
    return with_verbs_inflected(Selector(model, "first", [glossary]).select([source]), 0, text)


@pytest.mark.parametrize(
    ("source", "text", "expected"),
    [
        ("彼は予約を取り消した。", "he revoke it.", "he revoked it."),
        ("彼は予約を取り消す。", "he often revoke it.", "he often revokes it."),
        ("彼は予約を取り消さなかった。", "he didn't revoked it.", "he didn't revoke it."),
        ("彼は予約を取り消したか。", "did he revoked it?", "did he revoke it?"),
        ("予約は取り消された。", "it was revoke.", "it was revoked."),
        ("彼は同期している。", "he is sync.", "he is syncing."),
        ("彼は同期した。", "he made a data sync.", "he made a data sync."),
    ],
)
def test_an_english_verb_agrees_with_its_place(everyday, source, text, expected):
    assert inflected(everyday, source, text, ("取り消す", "revoke"), ("同期する", "sync")) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("取り消すできません", "取り消すことができません"),
        ("取り消すしました", "取り消しました"),
        ("取り消すされた", "取り消された"),
        ("取り消すまで", "取り消すまで"),
    ],
)
def test_a_japanese_verb_takes_its_ending(astronomy, text, expected):
    assert inflected(astronomy, "They revoked it.", text, ("revoke", "取り消す")) == expected
