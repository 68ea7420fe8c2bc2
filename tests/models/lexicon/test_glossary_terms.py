import pytest

from yakugo.languages import language
from yakugo.models.lexicon.entries import Entry, entry_table
from yakugo.models.lexicon.glossary import Glossary


def glossary_of(source, target, *lists):
    tables = [
        entry_table([Entry(*pair) for pair in pairs], source, target, f"list {number}")
        for number, pairs in enumerate(lists)
    ]
    return Glossary(tables, language(source), language(target))


@pytest.mark.parametrize(
    ("terms", "text", "expected"),
    [
        (["workspace"], "Workspaces are saved.", [("Workspaces", "workspace")]),
        (["sync", "dedup"], "It synced and dedupped them.", [("synced", "sync"), ("dedupped", "dedup")]),
        (["data source"], "The data-sources failed.", [("data-sources", "data source")]),
        (["data source"], "Open the <b>data</b> source.", [("data</b> source", "data source")]),
        (["data source"], "Copy the data <x1/> source, or data - source.", []),
        (["email", "log-in"], "E-mail the login.", [("E-mail", "email"), ("login", "log-in")]),
        (["notable"], "He is not able to.", []),
        (["point of view"], "Two points of view.", [("points of view", "point of view")]),
        (["build"], "A tall building.", []),
        (["saving", "savings"], "Your savings grow.", [("savings", "savings")]),
        (["IT"], "It is saved, so ask IT about it.", [("IT", "IT")]),
        (["IT"], "IT IS SAVED", []),
        (["pin", "PIN"], "Pin both PINs.", [("Pin", "pin"), ("PINs", "PIN")]),
        (["May"], "You may come in May.", [("May", "May")]),
        (["Data Source"], "Pick a data source.", [("data source", "Data Source")]),
    ],
)
def test_english_terms_are_found(terms, text, expected):
    glossary, tokens = glossary_of("en", "ja", [(term, "語") for term in terms]), language("en").analyse([text])
    found = zip(*glossary.find_terms(tokens, across_tags=True), strict=True)
    assert [(text[tokens.start[a] : tokens.end[b - 1]], glossary.term(term)) for a, b, term in found] == expected


def test_a_term_spans_a_tag_only_when_asked():
    glossary = glossary_of("ja", "en", [("データソース", "data source")])
    tokens = language("ja").analyse(["<b>データ</b>ソースを開く", "データ・ソースを開く"])
    assert tokens.segment[glossary.find_terms(tokens).first].tolist() == [1]
    assert tokens.segment[glossary.find_terms(tokens, across_tags=True).first].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("target", "form", "text", "present"),
    [
        ("en", "The Child Benefits (monthly)", "Apply for child-benefit.", True),
        ("en", "residents' tax", "Pay the resident tax.", True),
        ("en", "submission", "He submitted it.", True),
        ("en", "sign off", "She signed off on it.", True),
        ("en", "ward office", "The office of the ward.", False),
        ("ja", "同期化する", "同期化できません。", True),
        ("ja", "取り消す", "予約は取り消せない。", True),
        ("ja", "サーバ", "サーバーを開く。", False),
    ],
)
def test_an_approved_form_counts_in_any_inflection(target, form, text, present):
    glossary = glossary_of("ja" if target == "en" else "en", target, [("x", form)])
    assert bool(glossary.find_forms([form], language(target).analyse([text]))) == present


def test_the_first_list_that_has_a_term_gives_its_forms():
    glossary = glossary_of("ja", "en", [("手当", "allowance"), ("手当", "benefit")], [("手当", "support")])
    assert glossary.forms(0) == ["allowance", "benefit"]
