"""Base noun phrases and adjective phrases, found by the patterns of english-chunks.tsv and put into Japanese."""

import re
from functools import cache
from typing import NamedTuple

from yakugo.engines.transfer.en_ja.amounts import COUNTER
from yakugo.engines.transfer.en_ja.forms import adverbial, as_adjective, as_verb, attributive
from yakugo.engines.transfer.en_ja.readings import mend_items, mend_tokens
from yakugo.engines.transfer.en_ja.words import Item, read_items
from yakugo.engines.transfer.pieces import Piece, either, say
from yakugo.engines.transfer.rules import rows
from yakugo.engines.transfer.source import Dictionary, Token

_COUNTERS = ("つ", "人", "個", "匹", "冊", "本", "台", "枚", "")


class Chunk(NamedTuple):
    category: str  # NP, AP, or that of its one item
    items: list[Item]

    @property
    def head(self) -> Item:
        return self.items[-1]

    def has(self, trait: str) -> bool:
        return any(trait in item.traits for item in self.items)

    @property
    def denies(self) -> bool:
        """Whether it negates its clause. In `a never used file`, the adverb negates only the next word."""
        if self.category in ("MD", "SEMI", "SC"):
            return False
        return any("negative" in it.traits and not (self.category == "NP" and _negates_next(it)) for it in self.items)


def _negates_next(item: Item) -> bool:
    return item.category == "RB" and "negative" in item.traits and "total" not in item.traits


@cache
def _patterns() -> list[tuple[str, re.Pattern[str]]]:
    """Over categories that are each followed by a space. A name in small letters stands for an earlier row."""
    named: dict[str, str] = {}
    for name, pattern in rows("english-chunks.tsv"):
        spelt = re.sub(r"[A-Z]+|[a-z]+|,|\s", lambda word: _spelt(word[0], named), pattern)
        named[name] = f"{named[name]}|{spelt}" if name in named else spelt
    return [(name, re.compile(pattern)) for name, pattern in named.items() if name.isupper()]


def _spelt(word: str, named: dict[str, str]) -> str:
    return "" if word.isspace() else f"(?:{named[word]})" if word.islower() else f"(?:{word} )"


def read_chunks(tokens: list[Token], dictionary: Dictionary) -> list[Chunk]:
    mend_tokens(tokens, dictionary)
    items = mend_items(read_items(tokens, dictionary), dictionary)
    line, chunks, at, offset = "".join(f"{item.category} " for item in items), [], 0, 0
    while at < len(items):
        matches = ((name, pattern.match(line, offset)) for name, pattern in _patterns())
        name, spelt = next(((name, match[0]) for name, match in matches if match), (items[at].category, None))
        spelt = spelt or f"{name} "
        chunks.append(Chunk(name, items[at : at + spelt.count(" ")]))
        at, offset = at + spelt.count(" "), offset + len(spelt)
    return chunks


def adverb(item: Item) -> Piece:
    copied = "ja" in item.traits or (item.fixed and item.category == "NN")
    return item.piece if copied else either(adverbial(item.text), item.source)


def _degree(adjective: Item) -> list[Piece]:
    superlative = adjective.form.endswith("st") and adjective.form != adjective.lemma
    return [either("最も|一番")] if superlative and len(adjective.source) == 1 else []


def modifiers(items: list[Item]) -> list[Piece]:
    """Of an adjective phrase: what stands before its adjective."""
    return [adverb(item) for item in items[:-1]] + _degree(items[-1])


def noun_phrase(items: list[Item]) -> list[Piece]:
    """Japanese keeps the order of these words, and joins them with の, な or nothing."""
    pieces: list[Piece] = []
    for before, item, following in zip([None, *items], items, [*items[1:], None], strict=False):
        if following is None:
            pieces.append(_head(item, before))
        elif before and _negates_next(before):
            word = (
                as_verb(item.text).to("passive").then("te", "いる")
                if item.category == "VBN"
                else as_adjective(item.text)
            )
            pieces.append(say(word.to("negative").text, item.source))
        elif item.category == "CD" and ((before and before.category == "NN") or not following.text[:1].isalnum()):
            pieces.append(item.piece)  # Python 3 modules
        else:
            pieces += _premodifier(item, following)
    return pieces + [say(item.traits["suffix"]) for item in items[:-1] if "suffix" in item.traits]


def _counted(number: Item, noun: Item) -> Piece:
    """The n-gram model chooses the counter of a mere figure. It knows too little to do so for any other."""
    shape = number.traits["counted"]
    if re.search(r"\d[.分]\D?\d|[\d%]\.\d*f", shape):  # a part of something has no counter
        return say(number.text + "の", number.source)
    counters: tuple[str, ...] = ("人",) if "human" in noun.traits else ("個",)
    if re.fullmatch(rf"\d+{COUNTER}", shape):
        counters = _COUNTERS if len(number.text) == 1 else _COUNTERS[1:]
    return either([shape.replace(COUNTER, counter) + "の" for counter in counters], number.source)


def _head(item: Item, before: Item | None) -> Piece:
    if item.form in ("one", "ones") and len(item.source) == 1 and before and before.category in ("JJ", "DT"):
        return say("もの", item.source)
    if item.category in ("VBG", "VB") and not item.fixed:
        return say(as_verb(item.text).text + "こと", item.source)
    return either(item.traits["alone"], item.source) if "alone" in item.traits else item.piece


def _premodifier(item: Item, following: Item) -> list[Piece]:
    match item.category:
        case "CD" if following.category in ("NN", "JJ", "CD") and "counted" in item.traits:
            return [_counted(item, following)]
        case "CD" if following.category in ("NN", "JJ") and "unit" in item.traits:
            return [item.piece, say("の")]
        case "JJ" if "ja" not in item.traits:
            return [*_degree(item), either(attributive(item.text), item.source)]
        case "VBN" | "PART":
            return [say(as_verb(item.text).to("passive").to("past").text, item.source)]
        case "VBG":
            return [say(as_verb(item.text).text, item.source)]
        case "RB":
            return [adverb(item)]
        case "POS":
            return [say("の", item.source)]
        case "NN" if following.category == "NN" and not item.fixed and not following.fixed:
            return [item.piece, either("|の")]
        case "CC" | ",":
            return []
    return [item.piece]
