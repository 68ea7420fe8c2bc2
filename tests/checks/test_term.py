import pytest

from yakugo.checks.checker import Checker
from yakugo.models.lexicon.entries import Entry, entry_table

TERMS = [
    ("手当", "allowance"),
    ("手当", "benefit"),
    ("児童手当", "child support"),
    ("京都", "Kioto"),
    ("銀行", "bank"),
    ("作業域", "workspace"),
]


def findings(source, target, text, translation):
    entries = [Entry(*(pair if source == "ja" else pair[::-1])) for pair in TERMS]
    checker = Checker(source, target, None, [entry_table(entries, source, target, "terms")])
    return checker.check(checker.pairs([text], [translation]), ["term"])[0]


def test_a_missing_term_is_marked_once_with_a_suggestion():
    (found,) = findings("ja", "en", "この手当と、あの手当", "This payment and that one")
    assert (found.level, found.source_span, found.suggestion) == ("warning", (2, 4), "allowance")
    assert "“allowance” or “benefit”" in found.message
    (found,) = findings("en", "ja", "Claim <b>child</b> support.", "<b>子供</b>の支援を請求する。")
    assert (found.source_span, found.suggestion) == ((9, 26), "児童手当")


@pytest.mark.parametrize(
    ("source", "text", "translation"),
    [
        ("ja", "手当を受ける。", "Benefits are paid."),
        ("ja", "児童手当を受ける。", "Child support is paid."),
        ("ja", "京都大学に行く。", "I go to Kyoto University."),
        ("ja", "手当", ""),
        ("en", "She works at the World Bank in town.", "彼女は世銀で働く。"),
        ("en", "Open `workspace` or workspace-a.json.", "`workspace`かworkspace-a.jsonを開く。"),
        ("en", "Open the workspaces.", "作業域内を開く。"),
    ],
)
def test_no_alarm(source, text, translation):
    assert findings(source, "en" if source == "ja" else "ja", text, translation) == []
