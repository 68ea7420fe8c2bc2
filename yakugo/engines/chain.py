"""The chain: each sentence goes to one engine after another, until a proposal passes the checks.

If none does, the one with the fewest errors stands.
"""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import compress, pairwise
from typing import NamedTuple, Self

import numpy as np
import pyarrow as pa

from yakugo.checks.check import Finding, errors
from yakugo.checks.checker import Checker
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
_OF_LENGTH = frozenset({"omission", "addition"})
_OF_MEANING = _OF_LENGTH | {"negation", "number"}
_SHORT = 12  # tokens of a sentence that rules translate reliably

_Ask = Callable[[Selection, list[Unit]], Sequence[Sequence[Proposal]]]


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
    findings: Sequence[Finding] = ()

    @property
    def faults(self) -> set[str]:
        return {finding.check for finding in self.findings if finding.level == "error"}

    @property
    def cost(self) -> tuple[int, int]:
        return errors(self.findings), sum(finding.check in _OF_MEANING for finding in self.findings)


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
    checker: Checker | None = None

    @classmethod
    def of(
        cls, tables: Tables, mode: str = "sentence", names: Sequence[str] = (), glossaries: Sequence[pa.Table] = ()
    ) -> Self:
        engines = {name: kind(tables) for name, kind in engines_for(tables, mode, names).items()}
        return cls(
            engines, Checker(tables.config.source, tables.config.target, tables, glossaries) if engines else None
        )

    def render(self, selection: Selection, labels: Collection[int] = ()) -> Rendered:
        """`labels` are segments of the batch."""
        batch, segments = selection.batch, len(selection.batch.texts)
        if not self.engines:
            return Rendered([None] * segments, ["words"] * segments, selection.mean_confidence(), selection)
        answers, failing, outcomes = dict[int, _Answer](), dict[Unit, _Answer](), dict[str, Counter[str]]()
        for place, (name, engine) in enumerate(self.engines.items()):
            crashes, asked = len(batch.crashes), batch.source.sentences - len(answers)
            for scope in engine.scopes:
                units = _waiting(batch, answers, scope, shortest=2 if "sentence" in engine.scopes else 1)
                units = [unit._replace(is_label=unit.segment in labels) for unit in units]
                for answer in self._answers(selection, place, name, units):
                    if not answer.faults or self._stands(batch, answer):
                        answers |= dict.fromkeys(answer.unit.sentences, answer)
                    elif answer.cost < failing.setdefault(answer.unit, answer).cost:
                        failing[answer.unit] = answer
            crashed = len(batch.crashes) - crashes
            outcomes[name] = Counter(answered=0, declined=max(asked - crashed, 0), crashed=crashed)
        for unit, answer in failing.items():
            answers |= dict.fromkeys(unit.sentences, answer) if answers.keys().isdisjoint(unit.sentences) else {}
        for place, own in enumerate(outcomes.values()):
            own["answered"] = sum(answer.place == place for answer in answers.values())
            own["declined"] = max(own["declined"] - own["answered"], 0)
        for unit in _waiting(batch, answers, "sentence"):
            answers[unit.sentences[0]] = _Answer(unit, Proposal(unit.text, 0.0, "copied"), len(self.engines))
        ordered = [answer for sentence, answer in sorted(answers.items()) if sentence == answer.unit.sentences[0]]
        return Rendered(*_by_segment(batch, ordered), self._as_written(selection, ordered), outcomes)

    def _answers(self, selection: Selection, place: int, name: str, units: list[Unit]) -> list[_Answer]:
        """An engine's best for each unit: the first of its proposals that have the fewest errors."""
        engine, best = self.engines[name], dict[Unit, _Answer]()
        for ask in (engine.translate, engine.retry):
            proposals = _proposals(name, ask, selection, units)
            tried = [
                (unit, it._replace(text=bind(unit.text, it.text), route=it.route or name))
                for unit, own in zip(units, proposals, strict=True)
                for it in own
                if it.text.strip()
            ]
            if not engine.is_last_resort:
                tried = list(compress(tried, is_faithful(selection, [(unit, it.text) for unit, it in tried])))
            for (unit, proposal), findings in zip(tried, self._findings(engine, tried), strict=True):
                answer = _Answer(unit, proposal, place, findings)
                best[unit] = min(best.get(unit, answer), answer, key=lambda it: it.cost)
            units = [
                it for it, own in zip(units, proposals, strict=True) if own and (it not in best or best[it].faults)
            ]
        return list(best.values())

    def _findings(self, engine: Engine, tried: list[tuple[Unit, Proposal]]) -> list[list[Finding]]:
        if self.checker is None or engine.is_approved:
            return [[] for _ in tried]
        return self.checker.check(self.checker.pairs([it.text for it, _ in tried], [it.text for _, it in tried]))

    def _stands(self, batch: Batch, answer: _Answer) -> bool:
        """Whether a flagged answer is likely to be better than what a last resort would write."""
        if not all(engine.is_last_resort for engine in list(self.engines.values())[answer.place + 1 :]):
            return False
        first, stop = batch.source.sentence_bounds[[answer.unit.sentences.start, answer.unit.sentences.stop]]
        return answer.faults <= (_OF_LENGTH if stop - first <= _SHORT else _OF_MEANING)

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


def _proposals(name: str, ask: _Ask, selection: Selection, units: list[Unit]) -> list[Sequence[Proposal]]:
    """An engine that crashes on a unit stands aside for that unit alone. Halving finds it."""
    try:
        return [own for _, own in zip(units, ask(selection, units) if units else [], strict=True)]
    except Exception as error:
        crash, crashes = survived(error, name, units[0].segment), selection.batch.crashes
    before, middle = len(crashes), len(units) // 2
    halves = [_proposals(name, ask, selection, half) for half in (units[:middle], units[middle:]) if middle]
    if len(crashes) == before:  # also if it only crashes on several together
        crashes.append(crash)
    return [*halves[0], *halves[1]] if halves else [()]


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
