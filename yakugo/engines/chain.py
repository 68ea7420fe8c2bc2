"""The chain: each sentence goes to one engine after another, until a proposal passes the checks."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from yakugo.crashes import survived
from yakugo.engines.agreement import as_translated, is_faithful
from yakugo.engines.arguments import bind
from yakugo.engines.engine import ENGINES, Engine, Proposal, Scope, Unit
from yakugo.errors import InputError, suggestion
from yakugo.kernels import Floats
from yakugo.selection.batch import Batch
from yakugo.selection.decision import Selection
from yakugo.store.tables import Tables

MODES = ("sentence", "gloss", "words")


class Rendered(NamedTuple):
    """The first three fields have an element for each segment."""

    texts: list[str | None]
    routes: list[str]
    confidence: Floats
    selection: Selection  # agrees with the words in `texts`
    outcomes: dict[str, Counter[str]] = {}  # noqa: RUF012  (by engine: sentences answered, declined and crashed on)


class _Answer(NamedTuple):
    unit: Unit
    proposal: Proposal
    place: int  # of its engine in the chain


def engines_for(tables: Tables, mode: str, names: Sequence[str] = ()) -> dict[str, type[Engine]]:
    """The engines named, or else those of the mode that the model can use."""
    if mode not in MODES:
        raise InputError(f"unknown mode `{mode}`. {suggestion(mode, list(MODES))}")
    if names and mode != "sentence":
        raise InputError(f"--engine is for `--mode sentence`, and the mode is `{mode}`. Leave one of them out.")
    if mode == "words":
        return {}
    usable = {name.partition(".")[0]: kind for name, kind in ENGINES.items() if kind.works_with(tables)}
    known = sorted({name.partition(".")[0] for name in ENGINES.names})
    for name in names:
        if name not in known:
            raise InputError(f"unknown engine `{name}`. {suggestion(name, known)}")
        if name not in usable:
            raise InputError(
                f"{tables.root}: the model cannot use the engine `{name}`. It can use {', '.join(usable)}."
            )
    default = sorted((kind.order, name) for name, kind in usable.items() if kind.order is not None)
    default = default if default and mode == "sentence" else [(0, "gloss")]
    return {name: usable[name] for name in names or [name for _, name in default]}


@dataclass(frozen=True)
class Chain:
    """Without engines it writes no text, and only passes the words on."""

    engines: dict[str, Engine]

    @classmethod
    def of(cls, tables: Tables, mode: str = "sentence", names: Sequence[str] = ()) -> Self:
        return cls({name: kind(tables) for name, kind in engines_for(tables, mode, names).items()})

    def render(self, selection: Selection, labels: Collection[int] = ()) -> Rendered:
        """`labels` are segments of the batch."""
        batch, segments = selection.batch, len(selection.batch.texts)
        if not self.engines:
            return Rendered([None] * segments, ["words"] * segments, selection.mean_confidence(), selection)
        answers, outcomes = dict[int, _Answer](), {}  # by sentence
        for place, (name, engine) in enumerate(self.engines.items()):
            answered, crashes = len(answers), len(batch.crashes)
            for scope in engine.scopes:
                units = _waiting(batch, answers, scope, shortest=2 if "sentence" in engine.scopes else 1)
                units = [unit._replace(is_label=unit.segment in labels) for unit in units]
                for unit, proposal in _passing(selection, engine, units, _proposals(name, engine, selection, units)):
                    answer = _Answer(unit, proposal._replace(route=proposal.route or name), place)
                    answers |= dict.fromkeys(unit.sentences, answer)
            crashed, left = len(batch.crashes) - crashes, batch.source.sentences - len(answers)
            outcomes[name] = Counter(answered=len(answers) - answered, declined=max(left - crashed, 0), crashed=crashed)
        for unit in _waiting(batch, answers, "sentence"):
            answers[unit.sentences[0]] = _Answer(unit, Proposal(unit.text, 0.0, "copied"), len(self.engines))
        ordered = [answer for sentence, answer in sorted(answers.items()) if sentence == answer.unit.sentences[0]]
        return Rendered(*_by_segment(batch, ordered), self._as_written(selection, ordered), outcomes)

    def _as_written(self, selection: Selection, answers: list[_Answer]) -> Selection:
        for place, engine in enumerate(self.engines.values()):
            if units := [answer.unit for answer in answers if answer.place == place]:
                selection = engine.revised(selection, units)
        keeps = [*(engine.keeps_choices for engine in self.engines.values()), False]
        return as_translated(selection, [(it.unit, it.proposal.text) for it in answers if not keeps[it.place]])


def _waiting(batch: Batch, answers: dict[int, _Answer], scope: Scope, shortest: int = 1) -> list[Unit]:
    """The units without an answer. A segment counts only if it has `shortest` sentences."""
    tokens = batch.source
    spans = enumerate(pairwise(np.searchsorted(tokens.sentence_bounds, tokens.segment_bounds).tolist()))
    if scope == "segment":
        units = [Unit(batch.texts[at], at, range(*span)) for at, span in spans if span[1] - span[0] >= shortest]
    else:
        texts = batch.once("sources", lambda: tokens.sentence_texts(batch.texts))
        units = [Unit(texts[own], at, range(own, own + 1)) for at, span in spans for own in range(*span)]
    return [unit for unit in units if answers.keys().isdisjoint(unit.sentences)]


def _proposals(name: str, engine: Engine, selection: Selection, units: list[Unit]) -> list[Sequence[Proposal]]:
    """An engine that crashes on a unit stands aside for that unit alone. Halving finds it."""
    try:
        return [own for _, own in zip(units, engine.translate(selection, units) if units else [], strict=True)]
    except Exception as error:
        crash, crashes = survived(error, name, units[0].segment), selection.batch.crashes
    before, middle = len(crashes), len(units) // 2
    halves = [_proposals(name, engine, selection, half) for half in (units[:middle], units[middle:]) if middle]
    if len(crashes) == before:  # also if it only crashes on several together
        crashes.append(crash)
    return [*halves[0], *halves[1]] if halves else [()]


def _passing(
    selection: Selection, engine: Engine, units: list[Unit], proposals: list[Sequence[Proposal]]
) -> list[tuple[Unit, Proposal]]:
    """Each unit's best proposal among those that hold all its glossary terms and placeholders."""
    passed: dict[Unit, Proposal] = {}
    for rank in range(max(map(len, proposals), default=0)):
        tried = [
            (unit, own[rank]._replace(text=bind(unit.text, own[rank].text)))
            for unit, own in zip(units, proposals, strict=True)
            if rank < len(own) and unit not in passed and own[rank].text.strip()
        ]
        verdicts = [True] * len(tried)
        if not engine.is_last_resort:
            verdicts = is_faithful(selection, [(unit, proposal.text) for unit, proposal in tried])
        passed |= (pair for pair, verdict in zip(tried, verdicts, strict=True) if verdict)
    return list(passed.items())


def _by_segment(batch: Batch, answers: list[_Answer]) -> tuple[list[str | None], list[str], Floats]:
    """A segment has the route of the last engine that it needed, and the lowest confidence of its sentences."""
    own: list[list[_Answer]] = [[] for _ in batch.texts]
    for answer in answers:
        own[answer.unit.segment].append(answer)
    join = batch.targets.language.separator.join
    return (
        [join(it.proposal.text for it in found) or text for found, text in zip(own, batch.texts, strict=True)],
        [max(found, key=lambda it: it.place).proposal.route if found else "copied" for found in own],
        np.array([min((it.proposal.confidence for it in found), default=1.0) for found in own]),
    )
