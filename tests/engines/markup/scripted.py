"""Engines that say what a test tells them to."""

import numpy as np

from yakugo.engines.chain import Chain
from yakugo.engines.engine import Engine, Proposal
from yakugo.engines.memory.lookup import Memory, match_keys
from yakugo.engines.segments import translate_segments
from yakugo.formats.documents import Use
from yakugo.languages.directives import Dialect
from yakugo.selection.selector import Selector


class Scripted(Engine):
    """A line that is not in the script fails the test, so the script also says what an engine is to see."""

    scopes, is_last_resort = ("segment",), True

    def __init__(self, script):
        self._say, self.labels = script if callable(script) else script.__getitem__, []

    def translate(self, selection, units):
        self.labels += [unit.text for unit in units if unit.is_label]
        return [[Proposal(self._say(unit.text), 1.0)] for unit in units]


class Stored(Memory):
    def __init__(self, pairs):
        self._found = dict(
            zip(match_keys(list(pairs)).tolist(), (Proposal(it, 1.0) for it in pairs.values()), strict=True)
        )

    def find(self, keys):
        return self._found


def render(model, texts, engines, use=Use.TEXT, dialect=Dialect.UNKNOWN):
    passage, size = np.arange(len(texts)), len(texts)
    return translate_segments(Selector(model), Chain(engines), texts, passage, [dialect] * size, [use] * size)


def translated(model, text, script, use=Use.TEXT, dialect=Dialect.UNKNOWN):
    return render(model, [text], {"scripted": Scripted(script)}, use, dialect).texts[0]
