from yakugo.models.lexicon.entries import Entry, entry_table
from yakugo.terminology.conflicts import conflicts


def test_each_kind_of_conflict_is_named():
    first = [("窓", "window"), ("窓", "pane"), ("鍵", "key"), ("机", "desk"), ("桜", "桜"), ("桜", "cherry")]
    first += [("本", "book"), ("保存", "saving", "noun"), ("保存", "save", "verb")]
    second = [Entry("鍵", "lock"), Entry("机", "desk", forbidden=True), Entry("本", "Book")]
    tables = [entry_table([Entry(*row) for row in first], "ja", "en", "a"), entry_table(second, "ja", "en", "b")]
    assert {it["term"]: it["kind"] for it in conflicts(tables)} == {
        "窓": "several forms",
        "鍵": "overruled by an earlier list",
        "机": "approved and forbidden",
        "桜": "translated and kept",
    }
