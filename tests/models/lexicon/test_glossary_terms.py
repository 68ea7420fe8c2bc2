import pytest

from yakugo.languages import language
from yakugo.models.lexicon.entries import Entry, entry_table
from yakugo.models.lexicon.glossary import Glossary
from yakugo.models.lexicon.sources import read_glossary
from yakugo.store.run.records import RejectLog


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


def read(tmp_path, name, content, encoding=None):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    with RejectLog(str(tmp_path / "rejects.jsonl")) as log:
        table = read_glossary(str(tmp_path / name), encoding, "en", "ja", log)
    glossary = Glossary([table], language("en"), language("ja"))
    approved, banned = (
        {own.term(term): own.forms(term) for term in range(len(own or ()))} for own in (glossary, glossary.forbidden)
    )
    return approved, banned, log.tally.rejected


def test_a_table_lists_forms_forbids_them_and_keeps_terms(tmp_path):
    rows = [
        "en,ja,status,forbidden,do not translate",
        "user,利用者; ユーザー,,ユーザ|使用者,",
        "on / off,入 / 切,,no,no",
        "log in,ログオン,deprecated,,",
        "master,,,マスター,",
        "Teams,,,,yes",
        "Word,ワード,do not translate,,",
        "empty,,,,",
    ]
    assert read(tmp_path, "terms.csv", "\n".join(rows)) == (
        {"user": ["利用者", "ユーザー"], "on / off": ["入 / 切"], "Teams": ["Teams"], "Word": ["Word"]},
        {"user": ["ユーザ", "使用者"], "log in": ["ログオン"], "master": ["マスター"]},
        {"empty_side": 1},
    )


def test_a_tbx_status_forbids_a_form_or_keeps_a_term(tmp_path):
    content = """<martif><text><body><termEntry><langSet xml:lang="en"><tig><term>user</term></tig></langSet>
    <langSet xml:lang="ja"><tig><term>使用者</term><termNote type="administrativeStatus">deprecatedTerm-admn-sts</termNote>
    </tig><tig><term>利用者</term></tig></langSet></termEntry><termEntry><langSet xml:lang="en"><tig><term>Teams</term>
    <termNote type="translatable">no</termNote></tig></langSet></termEntry></body></text></martif>"""
    assert read(tmp_path, "t.tbx", content) == ({"user": ["利用者"], "Teams": ["Teams"]}, {"user": ["使用者"]}, {})


@pytest.mark.parametrize("written", ["euc_jp", "utf-8"])
def test_a_runs_encoding_applies_unless_the_glossary_is_utf8(tmp_path, written):
    assert read(tmp_path, "t.tsv", "en\tja\nrose\t薔薇\n".encode(written), "euc_jp")[0] == {"rose": ["薔薇"]}


def test_an_earlier_list_can_forbid_what_a_later_one_approves():
    glossary = glossary_of("ja", "en", [("手当", "pay", None, 0, None, True)], [("手当", "pay"), ("手当", "benefit")])
    assert (glossary.forms(0), glossary.forbidden.forms(0)) == (["benefit"], ["pay"])


@pytest.mark.parametrize(
    ("source", "entry", "text", "count"),
    [
        ("ja", ("京都", "Kyoto City"), "京都大学と京都の寺と京都観光", 2),
        ("ja", ("大学", "college"), "京都大学と近くの大学", 1),
        ("en", ("bank", "銀行"), "She left the World Bank for a bank.", 1),
        ("en", ("workspace", "作業域"), "Then open the Workspace Settings page.", 1),
        ("en", ("Teams", "Teams"), "Our teams use Teams.", 1),
    ],
)
def test_a_term_does_not_bind_in_a_longer_name_nor_a_name_an_ordinary_word(source, entry, text, count):
    glossary = glossary_of(source, "en" if source == "ja" else "ja", [entry])
    assert len(glossary.find_terms(language(source).analyse([text])).first) == count


def test_title_case_stays_for_names_and_in_a_list_that_seldom_uses_it():
    entries = [("免税", "Tax Exemption"), ("税務署", "Tax Office"), ("神戸港", "Kobe Harbor"), ("身分証", "ID Card")]
    for others, expected in (([], "tax exemption"), ([(f"語{n}", "word") for n in range(9)], "Tax Exemption")):
        glossary = glossary_of("ja", "en", entries + others)
        written = [glossary.in_prose(glossary.find([term])[0], form) for term, form in entries]
        assert written == [expected, "Tax Office", "Kobe Harbor", "ID Card" if others else "ID card"]
