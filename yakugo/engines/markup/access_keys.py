"""The letter that opens a menu item: `&File` and `_File` in an alphabet, and `ファイル(&F)` in Japanese."""

import re

from yakugo.engines.markup.excerpts import Excerpt
from yakugo.languages.base import Language
from yakugo.languages.english.lexicon import is_word
from yakugo.languages.literals import blank_out, find_literals

_APPENDED = re.compile(r" ?[(（]([&_][A-Za-z\d])[)）]")
_MARKED = re.compile(r"(?<![^\s(\"“'/\0-])([^\W_]*)([&_])([^\W_]+)(?![\w&=;]|[.(]\w|\(\))")
_LITERAL_AMPERSAND = re.compile(r"\b[A-Z]\w+ && [A-Z]\w|[^\0-\x7f] ?&& ?[^\0-\x7f]")
_BARE_AMPERSAND = re.compile(r"(?<!&)&(?!&|#?\w+;)")
_MOST_WORDS = 6  # of a label that no catalogue vouches for


def take_key(line: Excerpt, in_catalogue: bool) -> tuple[Excerpt, str]:
    """The line without its key, and the key with its sign. `&` alone says that the line doubles its ampersands."""
    if "&" not in line.text and "_" not in line.text:
        return line, ""
    text = blank_out(line.text, find_literals(line.text), "\0")
    if found := _APPENDED.search(text):
        key, span = found[1], found.span()
    elif found := _marked_word(text, in_catalogue):
        key, span = found[2] + found[3][0], found.span(2)
    else:
        key, span = "&" * bool(in_catalogue and _LITERAL_AMPERSAND.search(text)), None
    edits = [(*double.span(), "&") for double in re.finditer("&&", text) if key.startswith("&")]
    return line.edited(sorted([*edits, *([(*span, "")] if span else [])])), key


def _marked_word(text: str, in_catalogue: bool) -> re.Match[str] | None:
    """Not R&D, rock&roll, snake_case or the _exit of a program's message."""
    marked = list(_MARKED.finditer(text))
    if len(marked) != 1 or not (
        in_catalogue or (len(text.split()) <= _MOST_WORDS and not re.search(r"\w[.?!]$", text))
    ):
        return None
    before, sign, after = marked[0].groups()
    word = (before + after).lower()
    if before and not after.islower():
        return None
    is_known = is_word(word) or not word.isascii()
    is_two = min(len(before), len(after)) > 2 and is_word(before.lower()) and is_word(after)
    if sign == "&":
        return marked[0] if is_known or not (is_two or (after.islower() and not before)) else None
    is_capitalised = text.lstrip("_\0")[:1].isupper() and text.count("_") == 1
    is_name = before.islower() and is_two
    return marked[0] if is_capitalised and not is_name and (is_known or after[0].isupper()) else None


def with_key(translation: str, key: str, target: Language) -> str:
    """The key stays the same, so that no two in a menu come to clash. A label that lacks its letter has it appended."""
    if not key:
        return translation
    sign, letter = key[0], key[1:]
    translation = _APPENDED.sub("", translation) if letter else translation
    if sign == "&":
        translation = _BARE_AMPERSAND.sub("&&", translation)
    if not letter:
        return translation
    if target.script.match(letter):
        text = re.sub(r"&#?\w+;|%\w+", lambda found: "\0" * len(found[0]), translation)
        text = blank_out(text, find_literals(translation), "\0")
        if found := re.search(rf"\b{letter}", text, re.I) or re.search(letter, text, re.I):
            return translation[: found.start()] + sign + translation[found.start() :]
    return f"{translation}{target.separator}({sign}{letter.upper()})"
