"""English verb groups, and turning a selected word into the part of speech that its place needs."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from yakugo.engines.transfer.rules import listed, rows
from yakugo.languages.english.inflection import can_be, inflect
from yakugo.languages.english.lexicon import lemmas_of

_BE = {"I": ("am", "was"), "it": ("is", "was"), "they": ("are", "were")}


class Group(NamedTuple):
    verb: str
    chain: tuple[str, ...]  # innermost first
    modal: str
    features: frozenset[str]  # of past, negative, inner-negative, passive, progressive and perfect


@cache
def _derivations() -> list[tuple[str, re.Pattern[str], list[str]]]:
    return [(kind, re.compile(f"{ending}$"), new.split()) for kind, ending, new in rows("english-derivations.tsv")]


@lru_cache(maxsize=1 << 14)
def derived(word: str, kind: str) -> str | None:
    """The VERB, ADJ or ADV that a word is or is made from: `translate` for `translation`."""
    guesses = (
        ending.sub(new.strip("-"), word, count=1)
        for wanted, ending, replacements in _derivations()
        if wanted == kind and ending.search(word)
        for new in replacements
    )
    return next((guess for guess in (word, *guesses) if guess.lower() in lemmas_of(guess).get(kind, ())), None)


@lru_cache(maxsize=1 << 14)
def as_verb(term: str, fixed: bool) -> str:
    """A noun that する follows, as a verb."""
    head, space, rest = term.partition(" ")
    if fixed:
        return term if re.fullmatch("[a-z][a-z -]*", term) and can_be(term, "VB") else f"perform {term}"
    if (verb := derived(head, "VERB")) and (verb == "be" or head.endswith("ing") or len(rest.partition(" ")[0]) < 5):
        return verb + space + rest
    return f"be {term}" if term.lower() in lemmas_of(term).get("ADJ", ()) else f"do {term}"


def can_act(term: str) -> bool:
    """Whether a noun gives a verb of its own."""
    return not as_verb(term, False).startswith(("be ", "do "))


def _finite(verb: str, person: str, past: bool) -> str:
    head, space, rest = verb.partition(" ")
    if head == "be":
        return _BE[person][past] + space + rest
    return inflect(verb, "VBD" if past else "VBZ" if person == "it" else "VB")


@lru_cache(maxsize=1 << 14)
def conjugate(group: Group, form: str, inverted: bool, contracted: bool) -> tuple[str, str, str]:
    """The first auxiliary, the words that follow it, and the verb itself.

    `form` is a person (I, it or they), or VB or VBG for a group without tense.
    """
    features, words, finite = group.features, listed("english-words.tsv"), form in _BE
    past, negative, modal = "past" in features, "negative" in features, group.modal
    chain, perfect = list(group.chain), "perfect" in features
    facts = words.get(modal, {})
    if modal and (not finite or (past and "past" not in facts)):
        if "paraphrase" in facts:
            chain, modal = [*chain, facts.get("prohibits" if negative else "", facts["paraphrase"])], ""
        elif finite:
            perfect = True
        else:
            modal = ""
    links = [("have", "VBN")] * perfect
    links += [(verb, "VB" if verb.endswith((" to", " me")) else "VBG") for verb in reversed(chain)]
    stative = "stative" in words.get(group.verb.partition(" ")[0], {})
    if "progressive" in features and "passive" not in features and not stative:
        links.append(("be", "VBG"))
    if "passive" in features and not group.verb.startswith("be "):
        links.append(("be", "VBN"))
    verbs, tags = [*(verb for verb, _ in links), group.verb], [form, *(tag for _, tag in links)]
    said = [verb if tag == "VB" or tag in _BE else inflect(verb, tag) for verb, tag in zip(verbs, tags, strict=True)]
    if "inner-negative" in features:
        said[-1] = f"not {said[-1]}"
    if not finite:
        return "not" * negative, " ".join(said[:-1]), said[-1]

    if modal:
        operator = facts.get("past", modal) if past else modal
    elif verbs[0].partition(" ")[0] == "be" or perfect:
        inner = "not " * (len(said) == 1 and "inner-negative" in features)
        operator, _, rest = _finite(verbs[0], form, past).partition(" ")
        said[0] = (inner + rest).strip()
    elif negative or inverted:
        operator = _finite("do", form, past)
    else:
        operator, said[0] = "", "not " * (said[0] != verbs[0]) + _finite(verbs[0], form, past)
    if negative:
        irregular = words.get(operator, {})
        if contracted or inverted:
            operator = irregular.get("contracted", f"{operator}n't")
        else:
            operator = irregular.get("negated", f"{operator} not")
    return operator, " ".join(filter(None, said[:-1])), said[-1]
