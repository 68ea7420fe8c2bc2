"""Which words are worth a reviewer's time as terms. No glossary will ever settle `have` or こと."""

from yakugo.corpus.termhood import general_words, weirdness

_SPECIFIC = 1.3  # twenty times its share of general text, since only words with a translation are counted


def is_term(headword: str, word_class: str | None, code: str) -> bool:
    return word_class in ("noun", "verb") and headword not in general_words(code) and not headword[0].isdigit()


def is_specific(headword: str, code: str, count: int, words: int) -> bool:
    """Whether a text of so many words uses it much more than the general language does."""
    return weirdness(count, words, [(code, headword.split())]) >= _SPECIFIC
