"""English words with their categories and their Japanese."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from yakugo.engines.labels.table import usual_labels
from yakugo.engines.transfer.en_ja.amounts import read_amount
from yakugo.engines.transfer.pieces import Piece, either, say
from yakugo.engines.transfer.rules import Traits, listed, rules
from yakugo.engines.transfer.source import Dictionary, Token
from yakugo.languages.japanese.names import katakana_name
from yakugo.languages.tokens import CONTENT, Pos

_CATEGORIES = {"NNS": "NN", "NNP": "NN", "SYM": "NN", "": "NN", "OBJ": "PRP", "PRP$": "DT", "VBP": "DO", "OF": "IN"}
_CATEGORIES |= {".": ",", "-": "NN", "WDT": "WH"}
_PUNCTUATION = frozenset((".", "?", "!", ",", ":", ";", "...", "'s", "'"))


class Item(NamedTuple):
    category: str  # a tag of the tagger, folded as in `_CATEGORIES`, or one that english-grammar.tsv gives
    text: str
    source: range
    form: str  # of its first token
    lemma: str
    traits: Traits
    fixed: bool = False  # copied or from the glossary

    @property
    def piece(self) -> Piece:
        return (
            either(self.traits["ja"], self.source) if "ja" in self.traits else say(self.text, self.source, self.fixed)
        )


def _code(tokens: Sequence[Token], first: int) -> int:
    """The end of an unspaced run to be copied whole, such as a path, an option or 10:30; else `first`."""
    stop = first + 1
    while stop < len(tokens) and not tokens[stop].spaced:
        stop += 1
    while stop > first + 1 and tokens[stop - 1].row.form in _PUNCTUATION:
        stop -= 1
    run = tokens[first:stop]
    if any(token.binding for token in run) or (stop < len(tokens) and tokens[stop].inside):
        return first
    coded = any(token.row.pos in (Pos.SYM, Pos.LITERAL) for token in run) or all(
        token.is_figure or token.row.pos == Pos.PUNCT for token in run
    )
    dashed = run[0].row.surface[0] in "-/."
    foreign = any(token.row.form == "-" for token in run) and any(
        token.row.pos == Pos.PROPN
        or (token.row.pos not in (Pos.PUNCT, Pos.NUM) and not token.word and not token.inside)
        for token in run
    )
    whole = first + (run[0].word.size if run[0].word else 1) >= stop
    return stop if (dashed or coded or foreign) and not whole else first


def _personal_name(tokens: Sequence[Token], at: int, dictionary: Dictionary) -> str | None:
    """In katakana, unless a dictionary has the word as a name itself. Bill is no bill."""
    token, following = tokens[at], tokens[at + 1].row.tag if at + 1 < len(tokens) else ""
    if token.binding or not token.text.istitle() or (token.word and dictionary.has_capitalised(token.word.headword)):
        return None
    subject = token.row.tag == "NN" and following in ("VBZ", "VBD", "BE", "HAVE", "MD", "POS", "VBP")
    return katakana_name(token.row.surface) if token.row.tag == "NNP" or subject else None


def _is_titled(tokens: Sequence[Token]) -> bool:
    """Whether every content word has a capital, which then marks no name."""
    return not any(CONTENT[token.row.pos] and token.text.islower() for token in tokens) and tokens[-1].row.form != "."


def _named(tokens: Sequence[Token], at: int, dictionary: Dictionary, titled: bool) -> tuple[int, str] | None:
    """A capital in mid-sentence marks a product, which is kept, or a control, which takes its label's usual sense."""
    token, stop = tokens[at], at
    while stop < len(tokens) and tokens[stop].text[0].isupper() and not tokens[stop].binding and not tokens[stop].fixed:
        stop += 1
    if stop == at or (stop < len(tokens) and tokens[stop].inside):
        return None
    before, after = tokens[at - 1].row if at else None, tokens[stop].row if stop < len(tokens) else None
    product = listed("english-words.tsv").get(token.text, {}).get("product")
    if product == "always" or (product is not None and before and (not titled or before.pos == Pos.ADP)):
        return stop, " ".join(own.text for own in tokens[at:stop])
    if before is None or titled or before.form == "," or len(token.text) == 1:
        return None
    opens = after is not None and token.row.pos != Pos.PROPN and after.pos not in (Pos.PUNCT, Pos.ADP, Pos.CONJ)
    if not opens and (usual := usual_labels("en", " ".join(own.text for own in tokens[at:stop]))):
        return stop, usual[0]
    is_common = stop == at + 1 and token.word is not None and not dictionary.has_capitalised(token.word.headword)
    is_bare = before.form in ("on", "with", "for", "using", "via") and not (after and CONTENT[after.pos])
    return (stop, token.text) if is_common and is_bare and not _personal_name(tokens, at, dictionary) else None


def _item(tokens: Sequence[Token], at: int, dictionary: Dictionary, titled: bool) -> Item:
    first = tokens[at]

    def item(stop: int, category: str, text: str, traits: Traits, fixed: bool = False) -> Item:
        source = range(first.at, tokens[stop - 1].stop)
        return Item(category, text, source, first.row.form, first.row.lemma, traits, fixed)

    if amount := read_amount(tokens, at):
        return item(*amount)
    if (first.spaced or not at) and (stop := _code(tokens, at)) > at:
        return item(stop, "NN", "".join(token.text for token in tokens[at:stop]), {}, True)
    if name_or_label := _named(tokens, at, dictionary, titled):
        return item(name_or_label[0], "NN", name_or_label[1], {}, True)
    if found := rules("english-grammar.tsv").take("start", tokens, at):
        stop, traits = found
        tag = first.row.tag
        return item(stop, traits.get("is", _CATEGORIES.get(tag, tag)), traits.get("ja", "").partition("|")[0], traits)

    stop = at + (first.word.size if first.word else 1)
    is_compound = first.row.tag == "VBN" and tokens[stop - 1].row.pos == Pos.NOUN  # hidden files
    head = first if first.row.pos in (Pos.VERB, Pos.ADP) and not is_compound else tokens[stop - 1]
    category = "RB" if first.word and head.row.pos == Pos.ADP else _CATEGORIES.get(head.row.tag, head.row.tag)
    traits = {} if head.row.pos == Pos.LITERAL else listed("english-words.tsv").get(head.row.lemma, {})
    if stop == at + 1 and (name := _personal_name(tokens, at, dictionary)):
        return item(stop, "NN", name, {"animate": ""}, True)
    if first.word:
        known = category in ("NN", "JJ", "RB", "UH") or category.startswith("VB")
        text = first.word.target if first.binding else unicodedata.normalize("NFKC", first.word.target)
        return item(stop, category if known else "NN", text, traits, first.binding)
    if first.row.pos == Pos.NUM:
        return item(stop, "CD", dictionary.first(first.row) or first.text, {}, True)
    if category in ("BE", "HAVE", "DO", "RP", "POS", ","):
        return item(stop, category, "", traits)
    entry = dictionary.first(first.row) if first.row.pos not in (Pos.LITERAL, Pos.SYM, Pos.PUNCT) else None
    category = category if CONTENT[first.row.pos] or category == "UH" else "NN"
    copied = first.row.lemma if category.startswith("VB") and first.text.islower() else first.text
    return item(stop, category, entry or copied, traits, entry is None)


def read_items(tokens: list[Token], dictionary: Dictionary) -> list[Item]:
    items: list[Item] = []
    at, titled = 0, _is_titled(tokens)
    while at < len(tokens):
        token = tokens[at]
        if token.row.form == "-" and items and at + 1 < len(tokens) and not token.spaced and not token.word:
            following = _item(tokens, at + 1, dictionary, titled)  # a compound that the dictionary lacks
            items[-1] = items[-1] if items[-1].category == "CD" else items[-1]._replace(category="NN")
            items.append(following if following.category in ("NN", "CD") else following._replace(category="JJ"))
        else:
            item = _item(tokens, at, dictionary, titled)
            if "follows" in item.traits and items and items[-1].category == "NN":  # files over 2 GB
                items.append(Item("IN", "の", range(0), "of", "of", {"ja": "の", "adnominal": "の", "clings": ""}))
            items.append(item)
        while at < len(tokens) and (tokens[at].at < items[-1].source.stop or tokens[at].absorbed):
            at += 1
    return items
