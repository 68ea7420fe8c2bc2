"""Mending the tagger's readings, first of tokens and then of items. Stored models were counted with the tagger."""

import re
from collections.abc import Sequence
from functools import cache
from itertools import pairwise, takewhile

from yakugo.engines.transfer.en_ja.forms import takes_suru
from yakugo.engines.transfer.en_ja.words import Item
from yakugo.engines.transfer.rules import Traits, listed, rows, rules
from yakugo.engines.transfer.source import Dictionary, Token, Word, dissolve
from yakugo.languages.english.inflection import can_be, inflect
from yakugo.languages.english.lexicon import lemmas_of
from yakugo.languages.tokens import CONTENT, Pos, TokenType

_FINITE = ("VBZ", "VBD", "BE", "HAVE", "MD", "VBP")
_OBJECTS = ("DT", "PRP$", "OBJ")
_BREAKS = ("SC", ",", "CC", ".")
_GRAMMAR = frozenset(("not", "never", "nor", "neither", "than", "cannot"))  # no dictionary phrase may hide these
_CONJUNCTIONS = ("until", "before", "after", "once")  # that the tagger takes for something else
_CLASSES = {"VB": ("VERB", Pos.VERB), "NN": ("NOUN", Pos.NOUN), "JJ": ("ADJ", Pos.ADJ)}
_NOMINAL = ("NN", "JJ", "CD", "DT", "VBN", "VBG")


def _facts(token: Token) -> Traits:
    return listed("english-words.tsv").get(token.row.form, {})


def _tag(tokens: Sequence[Token], at: int) -> str:
    return tokens[at].row.tag if 0 <= at < len(tokens) else "."


def _reread(tokens: Sequence[Token], at: int, tag: str, dictionary: Dictionary) -> None:
    """The selected word was chosen for another part of speech, so it is kept only if it can serve."""
    token, word = tokens[at], tokens[at].word
    if token.inside or (word and word.binding and word.size > 1):
        return
    word_class, pos = _CLASSES[tag[:2]]
    lemma = lemmas_of(token.row.form).get(word_class, (token.row.lemma,))[0]
    token.row = token.row._replace(lemma=lemma, lexeme=lemma, pos=pos, tag=tag)
    if word and word.binding:
        return
    if word and word.size > 1:
        dissolve(tokens[at : at + word.size])
    kept = word.target if word and word.size == 1 and pos != Pos.ADJ and takes_suru(word.target) else None
    text = (pos == Pos.VERB and _facts(token).get("verb")) or kept or dictionary.first(token.row)
    token.word = Word(word.number if word else -1, 1, lemma, text, False) if text else None


def _has_object(tokens: Sequence[Token], at: int) -> bool:
    """Whether what follows could not be the head of a compound."""
    following = tokens[at + 1] if at + 1 < len(tokens) else None
    if following is None or not following.spaced:
        return False
    return following.row.tag in (*_OBJECTS, "JJ", "VBN") or following.row.pos in (Pos.LITERAL, Pos.PROPN, Pos.NUM)


def _is_subject(tokens: Sequence[Token], at: int) -> bool:
    """Whether a finite verb follows in the same clause."""
    relatives = 0  # that still lack their verb
    for ahead in range(at + 1, len(tokens)):
        tag, left = tokens[ahead].row.tag, _tag(tokens, ahead - 1)
        if tag == "WDT":
            relatives += 1
        elif relatives:
            relatives -= tag in (*_FINITE, "VB") and _tag(tokens, ahead + 1) not in ("NOT", "BE", "HAVE")
        elif (
            tag in _BREAKS
            or (tag == "TO" and _tag(tokens, ahead + 1) in ("VB", "BE"))
            or (tag in ("PRP", "DT") and ahead > at + 1 and CONTENT[tokens[ahead - 1].row.pos])
        ):
            return False
        elif tag in ("BE", "HAVE", "MD", "VBP") or (tag == "VB" and left == "NNS"):
            return True
        elif tag in _FINITE and (ahead > at + 1 or _tag(tokens, ahead + 1) in _OBJECTS or tag == "VBD"):
            return left in ("NN", "NNS", "NNP", "")
    return False


def _needs_verb(tokens: Sequence[Token], at: int, commands: bool) -> bool:
    """`commands` says that an instruction, or a condition for one, has come before."""
    before = at - 1
    while _tag(tokens, before) == "RB" or (_tag(tokens, before) == "NOT" and _tag(tokens, before - 1) != "BE"):
        before -= 1
    left, facts, following = _tag(tokens, before), _facts(tokens[at]), _tag(tokens, at + 1)
    form = tokens[before].row.form if before >= 0 else ""
    negated = form == "cannot" or _tag(tokens, before + 1) == "NOT"
    if left == "MD" or (form in ("do", "does", "did") and negated):
        is_inverted = tokens[-1].row.form == "?" and (before == 0 or _tag(tokens, before - 1) in ("WDT", "SC"))
        return (negated or before > 0) and not is_inverted
    if left == "TO":
        governor = listed("english-words.tsv").get(tokens[before - 1].row.lemma, {}) if before else {}
        return "infinitive" in governor or ("command" in facts and tokens[0].row.form == "no")
    if form in ("you", "we", "they") and "command" in facts:  # until you click OK
        return _tag(tokens, before - 1) in ("SC", "WDT", ".", ",") or tokens[before - 1].row.form in _CONJUNCTIONS
    if left in ("CC", ",") and _tag(tokens, before - 1) == "VB" and following not in _FINITE:
        return not _is_subject(tokens, at)  # drink and drive
    opens = before < 0 or form == "please" or (left in ("CC", ",") and commands)
    if not opens or following == "OF" or _is_subject(tokens, at):
        return False
    if left == "CC" and following in _OBJECTS:
        return True
    if "command" not in facts or (before >= 0 and following in (".", ",", "CC")):
        return False
    return _has_object(tokens, at) or "noun" not in facts or (before < 0 and tokens[-1].row.form in ".!?")


def _is_topic(tokens: Sequence[Token]) -> bool:
    """Whether a first word that was read as a verb is the subject: File not found."""
    second, third = _tag(tokens, 1), _tag(tokens, 2)
    is_stated = (
        second == "BE" or (second == "NOT" and third != "TO") or (second in ("VBD", "VBN") and third in (".", ","))
    )
    is_stated |= second in ("NN", "") and "reports" not in _facts(tokens[0]) and _is_subject(tokens, 0)
    return is_stated and tokens[0].row.form not in ("do", "have")


def _inverts(tokens: Sequence[Token], at: int) -> bool:
    """Do you want it?"""
    if tokens[at].row.lemma not in ("do", "have") or tokens[-1].row.form != "?" or _tag(tokens, at - 1) not in ".,":
        return False
    return not tokens[at].binding and tokens[at + 1].row.form in ("you", "i", "we", "they", "he", "she")


def _hides_grammar(tokens: Sequence[Token], first: int, stop: int) -> bool:
    """Whether a phrase of the dictionary swallows a negation, an infinitive's `to`, or what governs a number."""
    if tokens[first].row.tag == "TO" or any(token.row.lemma in _GRAMMAR for token in tokens[first:stop]):
        return True
    at, limit = rules("english-grammar.tsv").match("limit", tokens, stop - 1) or (stop, {})
    is_limited = bool(limit or tokens[stop - 1].row.pos == Pos.ADP) and at < len(tokens) and tokens[at].is_number
    return is_limited or (tokens[first].row.form == "without" and tokens[first + 1].row.tag == "VBG")


def _better_tag(tokens: Sequence[Token], at: int, commands: bool) -> str | None:
    """For a word that can be more than one part of speech."""
    form, tag, left = tokens[at].row.form, tokens[at].row.tag, _tag(tokens, at - 1)
    classes, after_be = lemmas_of(form), "BE" in (left, _tag(tokens, at - 1 - (left == "NOT")))
    is_open = tag in ("NN", "JJ") or (tag == "RB" and not (at and _tag(tokens, at + 1) == "VB"))
    if is_open and form in classes.get("VERB", ()):
        if _needs_verb(tokens, at, commands):
            return "VB"
        return "VBN" if left == "BE" and inflect(form, "VBN") == form else None  # cannot be read
    if tag == "VB" and after_be and "ADJ" in classes and inflect(form, "VBN") != form:  # is not secure
        return "JJ"
    is_object = at == 1 and left == "VB" and "command" in _facts(tokens[0]) and tag in ("VB", "VBZ")  # Contact support
    if "NOUN" in classes and (is_object or (at == 0 and tag == "VB" and _is_topic(tokens))):
        return "NN"
    if tag in ("NN", "NNS") and "VERB" in classes and at and tokens[at - 1].row.form in ("neither", "nor"):
        pairs = pairwise(tokens[:at])  # He neither smokes nor drinks
        if any(one.row.tag in ("PRP", "MD") and other.row.form == "neither" for one, other in pairs):
            return "VBZ" if tag == "NNS" else "VB"
    return None


def mend_tokens(tokens: list[Token], dictionary: Dictionary) -> None:
    for at, token in enumerate(tokens):
        stop = min(at + token.word.size, len(tokens)) if token.word and not token.binding else at
        if stop > at + 1 and _hides_grammar(tokens, at, stop):
            dissolve(tokens[at:stop])
    commands = tokens[0].row.form in ("to", "if", "when", "please", "do", "for", "in", "on", "then")
    for at, token in enumerate(tokens):
        counts = at + 1 < len(tokens) and tokens[at + 1].is_number
        if counts and token.row.tag == "RP" and token.row.form in ("in", "on") and not token.inside:
            token.row = token.row._replace(pos=Pos.ADP, tag="IN")  # expires in 7 days
        elif _inverts(tokens, at):
            dissolve(tokens[at : at + (token.word.size if token.word else 1)])
            token.row = token.row._replace(pos=Pos.AUX, tag="VBP" if token.row.lemma == "do" else "HAVE")
        elif tag := _better_tag(tokens, at, commands):
            _reread(tokens, at, tag, dictionary)
        commands |= at == 0 and token.row.tag == "VB" and "command" in _facts(token)


def _mend_negation(items: list[Item]) -> list[Item]:
    """`no` alone is an answer, `or not` negates nothing, and `not to go` is read as `to not go`."""
    mended: list[Item] = []
    for item, following in zip(items, [*(it.category for it in items[1:]), ","], strict=True):
        last = mended[-1] if mended else item
        if item.form == "no" and item.category == "DT" and following not in _NOMINAL:
            is_answer = following != "RB"
            item = item._replace(category="UH", traits={"ja": "いいえ"}) if is_answer else item._replace(category="RB")
        if item.category == "NOT" and last.form == "or" and following == ",":
            mended.pop()
        elif item.category == "TO" and last.category == "NOT" and following in ("VB", "BE", "HAVE", "DO"):
            mended.insert(-1, item)
        elif item.category == "TO" and "negates" in item.traits:  # so as not to
            mended += [item, Item("NOT", "", range(0), "not", "not", {"negative": ""})]
        else:
            mended.append(item)
    return mended or items


def _mend_pairs(items: list[Item]) -> list[Item]:
    """Of `neither … nor` and `not only … but`, the second says it all."""
    mended: list[Item] = []
    for at, item in enumerate(items):
        later = range(at + 2, len(items)) if "pair" in item.traits else ()
        second = next((own for own in later if items[own].form == item.traits["pair"]), None)
        if second is None:
            mended.append(item)
        elif link := item.traits.get("paired"):
            items[second] = items[second]._replace(traits={"ja": link, "link": link})
    return mended


def mend_items(items: list[Item], dictionary: Dictionary) -> list[Item]:
    """By the rows of english-retagging.tsv, and then the words of negation."""
    opening = takewhile(lambda item: item.category not in (",", "SC", "CC"), items)
    verbs = ("VB", "BE", "HAVE", "DO", "MD", "SEMI")
    verbless = items[-1].form == "." and not any(item.category.startswith(verbs) for item in opening)
    for at, item in enumerate(items):
        before = items[at - 1].category if at else "^"
        after = items[at + 1].category if at + 1 < len(items) else "$"
        verbless &= item.category not in (",", "SC", "CC")
        for left, category, form, right, new, needs in _retagging():
            fits = item.category == category and before in left and ("*" in right or after in right)
            if not (fits and form.fullmatch(item.form)) or (needs == "verbless" and not verbless):
                continue
            if not new.startswith("VB") or (can_be(item.lemma, "VB") and not item.fixed):
                verb = TokenType(item.form, item.form, item.lemma, item.lemma, Pos.VERB)
                keeps = not new.startswith("VB") or "ja" in item.traits or len(item.source) > 1 or takes_suru(item.text)
                text = item.text if keeps else item.traits.get("verb") or dictionary.first(verb) or item.text
                items[at], verbless = item._replace(category=new, text=text), False
                break
    return _mend_pairs(_mend_negation(items))


@cache
def _retagging() -> list[tuple[list[str], str, re.Pattern[str], list[str], str, str]]:
    return [
        (left.split(), category, re.compile(form), right.split(), new, "".join(needs))
        for left, category, form, right, new, *needs in rows("english-retagging.tsv")
    ]
