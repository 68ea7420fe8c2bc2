from yakugo.checks.checker import Checker
from yakugo.checks.consistency import departures, renderings
from yakugo.models.lexicon.entries import Entry, entry_table


def found(rows, terms=()):
    checker = Checker("ja", "en", None, [entry_table([Entry(*term) for term in terms], "ja", "en", "terms")])
    sources, targets, contexts = zip(*rows, strict=True)
    listed = renderings(checker.pairs(sources, targets), contexts)
    return [(pair, finding.suggestion, finding.target_span) for pair, finding in departures(listed)]


def test_a_rarer_translation_of_one_source_is_flagged():
    rows = [("開く", "Unfold", ""), ("開く", "Open", ""), ("開く", "open.", ""), ("開く", "", "")]
    assert found([*rows, ("開く", "Bloom", "flower")]) == [(0, "Open", (0, 6))]


def test_the_approved_forms_of_a_term_are_not_mixed():
    terms = [("手当", "benefit"), ("手当", "allowance"), ("手当", "monthly allowance")]
    rows = [
        ("手当の額", "The benefit", ""),
        ("手当の日", "Allowances day", ""),
        ("手当の月", "A monthly allowance", ""),
    ]
    assert found(rows, terms) == [(0, "allowance", (4, 11))]


def test_a_term_that_departs_from_its_usual_rendering_is_flagged():
    usual = [(f"{number}件の認定段階", f"{number} certification stages", "") for number in (2, 3, 4)]
    assert found([*usual, ("認定段階にある", "It is in the certification phase", "")]) == [
        (3, "certification stages", (13, 32))
    ]
    assert found([*usual[:2], ("認定段階にある", "It is in the certification phase", "")]) == []


def test_an_everyday_word_may_vary():
    rows = [(f"{number}つの問題", f"{number} problems", "") for number in (2, 3, 4)]
    assert found([*rows, ("その問題", "The question", "")]) == []
