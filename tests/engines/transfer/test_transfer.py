"""The sentences and word lists here are model-written."""

import random
import re
from pathlib import Path

import pytest

from tests.support import build_model, proposals
from yakugo.engines.chain import Chain
from yakugo.selection.selector import Selector

TABLES = ("lm", "dictionary", "patterns")

WORDS = """\
犬 dog noun,猫 cat noun,本 book noun,りんご apple noun,部屋 room noun,机 desk noun,学生 student noun,雨 rain noun,\
学校 school noun,バス bus noun,窓 window noun,母 mother noun,ファイル file noun,水 water noun,翻訳 translation noun,\
読む read verb,買う buy verb,行く go verb,開ける open verb,食べる eat verb,降る fall verb,思う think verb,\
泳ぐ swim verb,乗る take verb,追う chase verb,削除する delete verb,飲む drink verb,電車 train noun,\
大きい big adj,静か quiet adj,難しい difficult adj,新しい new adj,\
保存 save verb,フォルダー folder noun,ボタン button noun,名前 name noun,値 value noun,ユーザー user noun,\
パスワード password noun,サーバー server noun,サポート support verb,接続 connect verb,選択 select verb,コピー copy verb,\
置き換える replace verb,クリック click verb,押す press verb,閉じる close verb,来る come verb,待つ wait verb,\
終わる end verb,見つける find verb,会う meet verb,送る send verb,空 empty adj,有効 valid adj,森 forest noun,\
谷 valley noun,本屋 bookstore noun,エラー error noun,メモリ memory noun,使う use verb,働く work verb,ページ page noun"""


def dictionary():
    return "ja\ten\tpos\n" + "".join("\t".join(row.split()) + "\n" for row in WORDS.split(","))


def translator(model):
    selector, transfer = Selector(model), Chain.of(model).engines["transfer"]

    def translate(*texts, is_label=False):
        selection = selector.select(list(texts))
        source = selection.batch.source
        sentences = [own.text for (own,) in proposals(transfer, selection, is_label)]
        assert all(sentence.strip() for sentence in sentences)
        segments = source.segment[source.sentence_bounds[:-1]]
        return [" ".join(s for s, at in zip(sentences, segments, strict=True) if at == n) for n in range(len(texts))]

    return translate


@pytest.fixture(scope="module")
def into_english(tmp_path_factory):
    """The corpus has `water` without an article, and goes `by bus`."""
    corpus = "We drink water.\nThey go by bus.\nI think that he is not here.\n" * 700
    glossary = "ja\ten\n携帯\tiPhone\n同期\tsync\n"
    folder = tmp_path_factory.mktemp("into-english")
    model = build_model(folder, "ja", "en", only=TABLES, monolingual=corpus, dictionary=dictionary(), glossary=glossary)
    return translator(model)


@pytest.fixture(scope="module")
def into_japanese(tmp_path_factory):
    """The corpus is polite."""
    glossary = "en\tja\nphone\tiPhone\nsynchronize\t同期する\n"
    model = build_model(
        tmp_path_factory.mktemp("into-japanese"),
        "en",
        "ja",
        only=TABLES[:2],
        monolingual="晴れです。\n待ちます。\n",
        dictionary=dictionary(),
        glossary=glossary,
    )
    return translator(model)


def test_the_demo_sentence_comes_out_plain_like_its_corpus(astronomy):
    assert translator(astronomy)("We studied the surface of Venus.") == ["私たちは金星の表面を研究した。"]


@pytest.mark.parametrize(
    ("japanese", "english"),
    [
        ("彼は本を読まなかった。", "He did not read the book."),
        ("彼女は私の本を読んでいます。", "She is reading my book."),
        ("あなたは何を買いましたか。", "What did you buy?"),
        ("猫は犬に追われた。", "The cat was chased by the dog."),
        ("机の上にりんごがある。", "There is an apple on the desk."),
        ("彼は本を三冊買った。", "He bought three books."),
        ("窓を開けないでください。", "Please do not open the window."),
        ("これは彼が買った本です。", "This is the book that he bought."),
        ("私たちは泳がなければならなかった。", "We had to swim."),
        ("彼女は泳げる。", "She can swim."),
        ("私は彼が学生だと思う。", "I think that he is a student."),
        ("彼はりんごを買って食べた。", "He bought the apple and ate."),
        ("泳ぐのは難しい。", "It is difficult to swim."),
        ("彼は本を翻訳した。", "He translated the book."),
        ("田中さんは2020年3月5日に京都へ行った。", "Mr. Tanaka went to Kyoto on March 5, 2020."),
        ("彼は3万5000冊の本を買った。", "He bought 35,000 books."),
        ("彼は<g1>本</g1>を読んだ。", "He read the <g1>book</g1>."),
        ("彼は「猫」(ねこ)を読んだ。", "He read the “cat” (neko)."),
        ("彼は携帯を同期した。", "He synced the iPhone."),
        ("彼は電車に乗った。", "He took the train."),  # the valency pattern leaves に without a preposition
        ("彼らはバスで行く。", "They go by bus."),  # the n-gram model chooses the preposition and the article
    ],
)
def test_into_english(into_english, japanese, english):
    assert into_english(japanese) == [english]


@pytest.mark.parametrize(
    ("english", "japanese"),
    [
        ("He didn't read the book.", "彼は本を読みませんでした。"),
        ("She is reading my new book.", "彼女は私の新しい本を読んでいます。"),
        ("What did you buy?", "あなたは何を買いましたか？"),
        ("The cat was chased by a dog.", "猫は犬によって追われました。"),
        ("There is an apple on the desk.", "机の上にりんごがあります。"),
        ("Don't open the window.", "窓を開けないでください。"),
        ("This is the book that he bought.", "これは彼が買った本です。"),
        ("We must swim.", "私たちは泳がなければなりません。"),
        ("I can't swim.", "私は泳ぐことができません。"),
        ("I think that the room is quiet.", "私は部屋が静かだと思います。"),
        ("He bought an apple and ate it.", "彼はりんごを買って、それを食べました。"),
        ("If you go, I will go.", "あなたが行くなら、私は行きます。"),
        ("It is difficult to swim.", "泳ぐのは難しいです。"),
        ("Let's swim.", "泳ぎましょう。"),
        ("Tom went to school on March 5, 2020.", "トムは学校に2020年3月5日に行きました。"),
        ("Delete %s from /usr/bin.", "/usr/binから%sを削除してください。"),
        ("He read the <g1>book</g1>.", "彼は<g1>本</g1>を読みました。"),
        ("She synchronized the phones.", "彼女はiPhoneを同期しました。"),
    ],
)
def test_into_japanese(into_japanese, english, japanese):
    assert into_japanese(english) == [japanese]


def kinds(name):
    """A file has a heading for each kind of sentence, and then rows of a source and its translation."""
    parts = Path(__file__).with_name(name).read_text(encoding="utf-8").split("\n# ")[1:]
    return [
        pytest.param(dict(row.split("\t") for row in rows), heading == "Labels", id=heading)
        for heading, *rows in (part.strip().split("\n") for part in parts)
    ]


@pytest.mark.parametrize(("pairs", "is_label"), kinds("into-japanese.tsv"))
def test_what_must_survive_into_japanese(into_japanese, pairs, is_label):
    assert dict(zip(pairs, into_japanese(*pairs, is_label=is_label), strict=True)) == pairs


@pytest.mark.parametrize(("pairs", "is_label"), kinds("into-english.tsv"))
def test_what_must_survive_into_english(into_english, pairs, is_label):
    assert dict(zip(pairs, into_english(*pairs, is_label=is_label), strict=True)) == pairs


JAPANESE = """私 彼 何 誰 犬 本 母 学生 机 上 静か 大きい 大きく 読む 読ん 買っ 行き 食べ 翻訳 し する ある いる ない なかっ た て で だ です ます ません
は が を に の と も から か ね ので ため こと 方 よう そう たい られ させ ば たら ください もっと 一番 第 三 万 年 月 人 この しかし
、 。 ？ ！ ： 「 」 （ ） ・ … 〜 ㈱ ﾃｽﾄ 鸞 ー っ 😀 - . " ABC ず 未 しか 以上 まで 個 中 約 さん 3割"""
ENGLISH = """I you he me it there what who which that how when the a my no some one five dog cats book's Tom big quiet very not n't
never read reads bought reading swim is was be been have has do did can must will to of in by for than and or but if because
so please let's March o'clock , , . ? ! : ; " ( ) [ - -- / ' ... & 😀 ﬁ 猫 neither nor without up over between ago days Press Windows"""


@pytest.mark.parametrize(
    ("direction", "words", "separator", "term"),
    [("into_english", JAPANESE, "", "携帯"), ("into_japanese", ENGLISH, " ", "phone")],
    ids=["ja-en", "en-ja"],
)
def test_awkward_text_keeps_its_literals_numbers_terms_and_tag_order(request, direction, words, separator, term):
    rng = random.Random(7)
    texts = []
    for _ in range(400):
        parts = rng.choices(words.split(), k=rng.randint(0, 25))
        for kept in ("{name}", " %s ", " https://example.com/a?b=c ", "<x3/>", " ☆77.25☆ ", f" {term} "):
            parts.insert(rng.randint(0, len(parts)), kept)
        for at, tag in zip(sorted(rng.choices(range(len(parts) + 1), k=2), reverse=True), ("</b>", "<b>"), strict=True):
            parts.insert(at, tag)
        texts.append(separator.join(parts))
    for text, translation in zip(texts, request.getfixturevalue(direction)(*texts), strict=True):
        for kept in ("{name}", "%s", "https://example.com/a?b=c", "<x3/>", "77.25", "iPhone"):
            assert translation.count(kept) == 1, (text, translation)
        assert re.findall("</?b>", translation) == ["<b>", "</b>"], (text, translation)


def test_a_very_long_sentence_loses_nothing(into_english, into_japanese):
    assert into_english("犬の" * 1500 + "本")[0].lower().count("dog") == 1500
    assert into_english("（" * 500 + "犬" + "）" * 500)[0].lower().count("dog") == 1
    assert into_japanese("the dog that chased " * 500 + "a cat")[0].count("犬") == 500
