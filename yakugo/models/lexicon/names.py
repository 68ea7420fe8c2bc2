"""Telling names from terms: in a source text, and in a list that capitalises both."""

import re
from functools import cache
from importlib.resources import files

from yakugo.languages.base import Language, data_rows
from yakugo.languages.english.lexicon import lemmas_of
from yakugo.languages.tokens import CONTENT, NOUNS, Pos, Tokens

_CAPITALISED = re.compile(r"\b[A-Z][a-z]*\b(?!\.)")


@cache
def _heads(language: Language) -> frozenset[str]:
    if not (files(language.package) / "data" / "name-heads.txt").is_file():
        return frozenset()
    return frozenset(word for (line,) in data_rows(language.package, "name-heads.txt") for word in line.split())


def is_in_longer_name(language: Language, tokens: Tokens, first: int, stop: int) -> bool:
    """京都 and 大学 in 京都大学, or `bank` in `at the World Bank`. A heading in Title Case names nothing."""
    low, high = tokens.sentence_bounds[tokens.sentence[first] :][:2].tolist()
    is_proper = (tokens.pos[low:high] == Pos.PROPN).tolist()
    if not any(is_proper[max(first - low - 1, 0) : stop - low]):
        return False
    words = [tokens.type_rows[row] for row in tokens.type[low:high].tolist()]
    is_head, first, stop = [word.form in _heads(language) for word in words], first - low, stop - low
    if not language.separator:
        follows_name = first > 0 and is_proper[first - 1] and is_head[first] and stop == first + 1
        return follows_name or (is_proper[stop - 1] and any(is_head[stop : stop + 1]))
    start, end = first, stop
    while start and is_proper[start - 1]:
        start -= 1
    while end < len(words) and is_proper[end]:
        end += 1
    is_prose = any(CONTENT[word.pos] and word.surface.islower() for word in words)
    return is_prose and is_proper[stop - 1] and end - start > stop - first and any(is_head[start:end])


def is_name(term: str, form: str, source: Language, target: Language) -> bool:
    """Of an entry in Title Case: one with a proper noun on either side, or that names an institution or a place."""
    words = target.analyse([form.lower()]).of_segment(0)
    if len(words) > 1 and any(word.form in _heads(target) for word in words):
        return True
    is_unknown = (NOUNS[word.pos] and word.form.title() in form and not lemmas_of(word.form) for word in words)
    return any(is_unknown) or Pos.PROPN in source.analyse([term]).pos


def in_lower_case(form: str) -> str:
    """Acronyms stay, and so does the letter of `Type A`."""
    return _CAPITALISED.sub(lambda word: word[0].lower() if word[0][1:] or form[:2] == "A " else word[0], form)
