"""An ICU message as whole sentences, one for each way through its choices.

`Delete {n, plural, one {# file} other {# files}}?` is translated as `Delete 347 files?`, and comes back with the choice
around the sentence, which is the only shape that lets its words move.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from itertools import count
from typing import NamedTuple

from yakugo.engines.markup.excerpts import Excerpt
from yakugo.formats.icu import Argument, Choice, Node, Words
from yakugo.formats.placeholders import free_numbers, placeholders_in
from yakugo.languages.base import Language

_MOST_WAYS = 24  # past so many sentences, a choice is translated by itself and stays inside its sentence
_SAMPLE = 347  # stands for a count: no language spells it out, and it and every tenth after it are plain plurals
_LINE = re.compile(r"\S(?:[^\r\n\t]*\S)?")
_LETTER = re.compile(r"(?<!<)[^\W\d_]")

Write = Callable[[Iterator[str]], str]  # takes a translation for each line


class _Path(NamedTuple):
    """The branches taken so far."""

    ways: int
    inner: Choice | None
    forms: Mapping[str, tuple[str, str]]  # by argument: the kind of its plural, and the key of the branch


class Variants:
    """`lines` are to be translated, in order, and `write` makes the message of their translations."""

    def __init__(self, text: str, message: list[Node], target: Language) -> None:
        self.lines: list[Excerpt] = []
        self.is_complete = True  # until a translation has lost its count, and the source has been written for it
        self._whole, self._target = Excerpt.whole(text), target
        self._is_rigid = bool(placeholders_in(text))  # of which each must be written exactly once
        self.write = self._message(message, _Path(1, None, {}))

    def _message(self, nodes: list[Node], path: _Path) -> Write:
        at = next((at for at, node in enumerate(nodes) if isinstance(node, Choice)), None)
        if at is None or not isinstance(choice := nodes[at], Choice):
            return self._sentence(nodes, path)
        branches = self._branches(choice)
        is_tied = self._is_rigid or any(map(self._stays, nodes))
        if len(nodes) > 1 and (is_tied or path.ways * len(branches) > _MOST_WAYS):
            return self._sentence(nodes, path)
        writes = {}
        for key, branch in branches.items():
            forms = {**path.forms, **({} if choice.kind == "select" else {choice.name: (choice.kind, key)})}
            onward = _Path(path.ways * len(branches), choice, forms)
            writes[key] = self._message([*nodes[:at], *branch, *nodes[at + 1 :]], onward)
        head = f"{choice.name}, {choice.kind}," + f" offset:{choice.offset}" * bool(choice.offset)
        return lambda texts: (
            "{" + " ".join([head, *(f"{key} {{{write(texts)}}}" for key, write in writes.items())]) + "}"
        )

    def _stays(self, node: Node) -> bool:
        """Whether it has a `#` that would mean something else inside another choice."""
        if isinstance(node, Choice):
            return node.kind == "select" and any(self._stays(it) for own in node.branches.values() for it in own)
        if isinstance(node, Argument) and node.kind == "#":
            return node.is_offset
        return "#" in self._whole.text[node.start : node.end]

    def _branches(self, choice: Choice) -> dict[str, list[Node]]:
        """Those of exact numbers, and those of the target's categories."""
        given, target = choice.branches, self._target
        if choice.kind == "select" or "other" not in given:
            return given
        if any(placeholders_in(self._whole.text[it.start : it.end]) for nodes in given.values() for it in nodes):
            return given
        categories = (
            target.ordinal_endings if choice.kind == "selectordinal" else ("one", "other")[-target.plural_forms :]
        )
        exact = {key: branch for key, branch in given.items() if key.startswith("=")}
        return exact | {key: given.get(key, given["other"]) for key in categories}

    def _sentence(self, nodes: list[Node], path: _Path) -> Write:
        whole, pieces = self._whole, list[Excerpt]()
        names = (f"<x{number}/>" for number in free_numbers(whole.text))
        samples = (sample for sample in map(str, count(_SAMPLE, 10)) if sample not in whole.text)
        held, forms = dict[str, str | Write](), dict[str, tuple[str, str]]()
        for node in nodes:
            raw = whole.text[node.start : node.end]
            if isinstance(node, Words) or (raw == f"{{{node.name}}}" and node.name not in path.forms):
                pieces.append(whole[node.start : node.end])
                continue
            if isinstance(node, Choice):
                held[name := next(names)] = self._message([node], path)
            elif node.kind == "#" or (node.name in path.forms and node.kind in ("", "number")):
                is_stranded = node.kind == "#" and path.inner and path.inner.name != node.name and not node.is_offset
                held[name := next(samples)] = f"{{{node.name}, number}}" if is_stranded else raw
                forms[name] = path.forms[node.name]
            else:
                held[name := next(names)] = raw
            pieces.append(whole.standing_for(node.start, node.end, name))
        sentence = Excerpt.joined(pieces)
        spans = [found.span() for found in _LINE.finditer(sentence.text) if _LETTER.search(found[0])]
        self.lines += [sentence[start:end] for start, end in spans]

        def write(texts: Iterator[str]) -> str:
            values = {name: value if isinstance(value, str) else value(texts) for name, value in held.items()}
            text = sentence.edited([(start, end, next(texts)) for start, end in spans]).text
            if not all(text.count(name) == 1 for name in held):
                text, self.is_complete = sentence.text, False
            for name, (kind, key) in forms.items():
                text = self._inflected(text, name, kind, key)
            text = self._quoted(text, list(held))
            return re.sub("|".join(held), lambda found: values[found[0]], text) if held else text

        return write

    def _inflected(self, text: str, sample: str, kind: str, key: str) -> str:
        if kind == "plural":
            return self._target.counted(text, text.index(sample) + len(sample), key in ("one", "=1"))
        endings = self._target.ordinal_endings
        ending = endings.get({"=1": "one", "=2": "two", "=3": "few"}.get(key, key), endings["other"])
        return text.replace(sample + endings["other"], sample + ending)

    def _quoted(self, text: str, names: list[str]) -> str:
        """An apostrophe is doubled where it would open a quotation, and everywhere if the source doubles its own."""
        ahead = "" if "''" in self._whole.text else "|".join([r"[{}#<']|\Z", *names])
        return re.sub(f"'(?={ahead})|(?<=')'", "''", text)
