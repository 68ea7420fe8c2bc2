"""Which words are worth a reviewer's time as terms. No glossary will ever settle `have` or こと."""

from functools import cache
from importlib.resources import files

from yakugo.languages import language
from yakugo.languages.base import data_rows

_GENERAL = "general-words.txt"


@cache
def _general_words(code: str) -> frozenset[str]:
    package = language(code).package
    rows = data_rows(package, _GENERAL) if (files(package) / "data" / _GENERAL).is_file() else []
    return frozenset(word for (line,) in rows for word in line.split())


def is_term(headword: str, word_class: str | None, code: str) -> bool:
    return word_class in ("noun", "verb") and headword not in _general_words(code) and not headword[0].isdigit()
