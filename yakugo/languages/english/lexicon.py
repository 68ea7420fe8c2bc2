"""The tags and lemmas that an English word can have, out of context.

The likeliest tag comes from Eric Brill's lexicon, which TextBlob ships. LemmInflect supplies the others, and lemmas.
"""

import re
from bisect import bisect_left
from functools import cache, lru_cache
from importlib.metadata import version
from typing import NamedTuple

import lemminflect
import pyarrow as pa
from lemminflect import config
from lemminflect.codecs.LemmaLUCodec import LemmaLUCodec
from lemminflect.codecs.OverridesCodec import OverridesCodec

from yakugo.languages.base import data_rows
from yakugo.store.cache import cached

_OTHER_TAG = -2.5  # log odds against a tag that is possible but not the likeliest
_OTHER_NOUN = -1.2  # technical text uses most words as nouns more often than Brill's newspapers did
_CLASSES = {"NN": "NOUN", "VB": "VERB", "JJ": "ADJ", "RB": "ADV"}
_FOLDED_TAGS = {"JJR": "JJ", "JJS": "JJ", "RBR": "RB", "RBS": "RB", "VBP": "VB", "NNPS": "NNP"}
_OPEN_TAGS = frozenset(("NN", "NNS", "NNP", "VB", "VBZ", "VBD", "VBN", "VBG", "JJ", "RB", "UH"))


class Reading(NamedTuple):
    tag: str
    lemma: str
    score: float


def lemmas_of(word: str) -> dict[str, tuple[str, ...]]:
    """In lower case, by word class, such as `NOUN`."""
    lines, start, found = _lemma_lines(), f"{word.lower()}\t", {}
    place = bisect_left(lines, start)
    while place < len(lines) and lines[place].startswith(start):
        _, word_class, *lemmas = lines[place].split("\t")
        found[word_class], place = tuple(lemmas), place + 1
    return found


@cache
def _lemma_lines() -> list[str]:
    """Word, class and lemmas, sorted by word. LemmInflect is slow to give its first answer, so a machine asks once."""

    def convert() -> dict[str, pa.Table]:
        words = LemmaLUCodec.load(config.lemma_lu_fn) | OverridesCodec.load(config.lemma_overrides_fn)
        ordered = sorted({word.lower() for word in words}, key="{}\t".format)
        rows = ((word, kind, *own) for word in ordered for kind, own in lemminflect.getAllLemmas(word).items())
        return {"lemmas": pa.table({"line": list(map("\t".join, rows))})}

    return list(cached(f"lemminflect-{version('lemminflect')}", "lemmas", convert)["lemmas"]["line"].to_numpy())


@cache
def _likeliest_tags() -> dict[str, str]:
    def convert() -> dict[str, pa.Table]:
        from textblob.en import lexicon  # it imports all of NLTK, so a machine does this once

        return {"tags": pa.table({"word": list(lexicon.keys()), "tag": list(lexicon.values())})}

    table = cached(f"textblob-{version('textblob')}", "lexicon", convert)["tags"]
    return dict(zip(table["word"].to_numpy(), table["tag"].to_numpy(), strict=True))


@cache
def _closed_classes() -> dict[str, list[Reading]]:
    readings: dict[str, list[Reading]] = {}
    for tag, score, words in data_rows(__package__, "closed-classes.tsv"):
        for word in words.split():
            form, _, lemma = word.partition("=")
            readings.setdefault(form, []).append(Reading(tag, lemma or form, float(score)))
    return readings


@cache
def _endings() -> list[tuple[re.Pattern[str], str, str]]:
    return [(re.compile(ending), tag, "".join(lemma)) for ending, tag, *lemma in data_rows(__package__, "endings.tsv")]


def _likeliest(word: str) -> str | None:
    tag = _likeliest_tags().get(word, "")
    tag = _FOLDED_TAGS.get(tag, tag)
    return tag if tag in _OPEN_TAGS else None


@lru_cache(maxsize=1 << 18)
def is_word(form: str) -> bool:
    """Whether a lower-case form is ordinary English, as opposed to a name or a foreign word."""
    return form in _likeliest_tags() or bool(lemmas_of(form))


def is_function_word(form: str) -> bool:
    return form in _closed_classes() and all(it.tag not in ("NN", "CD") for it in _closed_classes()[form])


@cache
def _stems() -> list[tuple[re.Pattern[str], str]]:
    rows = data_rows(__package__, "stems.tsv")
    return [(re.compile(ending), new.strip("-")) for ending, replacements in rows for new in replacements.split()]


@lru_cache(maxsize=1 << 16)
def bases_of(form: str, any_reading: bool) -> tuple[str, ...]:
    """Guesses for a word that the lexicon lacks. For one that it has, none, or all its lemmas and their verbs."""
    if known := lemmas_of(form):
        lemmas = [lemma for lemmas in known.values() for lemma in lemmas if any_reading]
        return (*lemmas, *filter(None, map(verb_of, lemmas)))
    guesses = (ending.sub(new, form) for ending, new in _stems() if ending.search(form))
    return () if form in _closed_classes() else tuple(guesses)


@cache
def _nominalisations() -> list[tuple[str, str]]:
    rows = data_rows(__package__, "nominalisations.tsv")
    return [("", ""), *((ending, new.strip("-")) for ending, replacements in rows for new in replacements.split())]


@lru_cache(maxsize=1 << 16)
def verb_of(noun: str) -> str | None:
    """The verb behind a noun of action: `select` for `selection`, and `input` for itself."""
    verbs = lemmas_of(noun).get("VERB", ())
    if verbs and noun.endswith("ing"):
        return verbs[0]
    guesses = (noun.removesuffix(ending) + new for ending, new in _nominalisations() if noun.endswith(ending))
    return next((verb for verb in guesses if len(verb) > 3 and verb in lemmas_of(verb).get("VERB", ())), None)


def _verb_tags(form: str, lemma: str) -> tuple[str, ...]:
    if form == lemma:
        return ("VB",)
    return ("VBG",) if form.endswith("ing") else ("VBZ",) if form.endswith("s") else ("VBD", "VBN")


def _open_readings(form: str) -> list[Reading]:
    lemmas = {word_class: found[0] for word_class, found in lemmas_of(form).items()}
    scores = {}
    if "NOUN" in lemmas:
        scores["NN" if lemmas["NOUN"] == form else "NNS"] = _OTHER_NOUN
    if "VERB" in lemmas:
        scores |= dict.fromkeys(_verb_tags(form, lemmas["VERB"]), _OTHER_TAG)
    scores |= {tag: _OTHER_TAG for tag in ("JJ", "RB") if _CLASSES[tag] in lemmas}
    ending, guessed_tag, replacement = next(rule for rule in _endings() if rule[0].search(form))
    likeliest = _likeliest(form) or (None if scores else guessed_tag)
    if likeliest:
        scores[likeliest] = 0.0
    if likeliest in ("VBD", "VBN") and form.endswith("ed"):
        scores["VBD"] = scores["VBN"] = 0.0
    guess = ending.sub(replacement, form, count=1)
    return [
        Reading(tag, lemmas.get(_CLASSES.get(tag[:2], ""), guess if tag == guessed_tag else form), score)
        for tag, score in scores.items()
    ]


@lru_cache(maxsize=1 << 18)
def readings(surface: str, form: str, initial: bool) -> tuple[Reading, ...]:
    """`initial` says that a capital letter is no evidence of a name."""
    if form in _closed_classes() and not (surface.isupper() and len(surface) > 1 and form == "us"):
        return tuple(_closed_classes()[form])
    if form[0].isdigit():
        return (Reading("CD", form, 0.0),)
    if not any(map(str.isalnum, form)):
        return (Reading("SYM", form, 0.0),)
    if not surface[0].isupper():
        return tuple(_open_readings(form))
    if not is_word(form):
        return (Reading(_likeliest(surface) or "NNP", form, 0.0),)
    common = _open_readings(form)
    if initial or surface.isupper():
        return tuple(common)
    plural = next((reading.lemma for reading in common if reading.tag == "NNS"), form)
    return (
        Reading("NNP", plural, 0.0),
        *(other._replace(score=other.score - 1) for other in common if other.tag[0] != "N"),
    )
