"""A noun and its verb after a count that a program fills in: `%d file is open`, `%d files are open`."""

import re

from yakugo.languages.base import data_rows
from yakugo.languages.english.inflection import copy_case, inflect
from yakugo.languages.english.lexicon import lemmas_of
from yakugo.languages.tokens import NOUNS, Pos, Tokens, TokenType

_PLURAL_VERBS = {row[0]: row[1] for row in data_rows(__package__, "agreement.tsv")}
_SINGULAR_VERBS = {plural: singular for singular, plural in _PLURAL_VERBS.items()}
_THERE = re.compile(r"(?<=\bthere )\w+(?= (?:\w+ )?\S+\Z)|^\w+(?= there \S+\Z)", re.I)
_ARTICLE = re.compile(r"\b(?:an?|An?) (?=\S+\Z)")
_WORD = re.compile(r"[A-Za-z]+")
_PARTICIPLES = ("VBN", "VBD", "VBG")


def counted(text: str, tokens: Tokens, end: int, is_one: bool) -> str:
    """`end` is where the count ends. Without a noun after it, the text stays as it is."""
    rows, starts = tokens.of_segment(0), tokens.start.tolist()
    first = sum(start < end for start in starts)
    head = _head(rows, first)
    if head is None or not text[end:].startswith((" ", "<")):
        return text
    noun, verbs = rows[head], _SINGULAR_VERBS if is_one else _PLURAL_VERBS
    lemmas = lemmas_of(noun.form).get("NOUN", (noun.lemma,))
    singular = noun.surface if noun.tag == "NN" and noun.form in lemmas else copy_case(noun.surface, lemmas[0])
    before, rest = text[:end], _WORD.sub("", text[starts[head] :], 1)
    if there := _THERE.search(before):
        verb = copy_case(there[0], verbs.get(there[0].lower(), there[0]))
        before = before[: there.start()] + verb + before[there.end() :]
    elif (word := _WORD.match(rest, 1)) and (first < 2 or rows[first - 2].pos not in (Pos.ADP, Pos.VERB)):
        verb, following = verbs.get(word[0], word[0]), rows[head + 1]
        if following.pos == Pos.VERB and following.tag not in _PARTICIPLES and word[0] not in verbs:
            verb = inflect(following.lemma, "VBZ") if is_one else following.lemma
        rest = rest[0] + verb + rest[word.end() :]
    form = singular if is_one else inflect(noun.surface, "NNS")
    return _ARTICLE.sub("", before) + text[end : starts[head]] + form + rest


def _head(rows: list[TokenType], first: int) -> int | None:
    """The phrase's last noun. The tagger cannot tell that a number precedes, and may take the first for a verb."""
    head = None
    for at, row in enumerate(rows[first:], first):
        is_noun = NOUNS[row.pos] or (row.tag in ("VB", "VBZ") and head is None and "NOUN" in lemmas_of(row.form))
        is_modifier = row.pos in (Pos.ADJ, Pos.ADV) or row.tag in _PARTICIPLES or row.surface.startswith("<")
        if is_noun and _WORD.fullmatch(row.surface):
            head = at
            if row.form != row.lemma:
                break
        elif head is not None or not is_modifier:
            break
    return head
