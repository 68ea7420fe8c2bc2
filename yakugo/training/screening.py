"""Setting aside the misaligned pairs of a parallel corpus, before anything is learned from it."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import pyarrow as pa

from yakugo.checks.misalignment import REACH, Screen
from yakugo.corpus.shards import Shard, list_shards
from yakugo.languages import directions, language
from yakugo.store.config import Config
from yakugo.store.draft import Draft
from yakugo.store.run.records import Reason, Reject, RejectLog

_CURE = "Realign it, or set `keep_misaligned = true` under [build]."

_screen = lru_cache(maxsize=1)(Screen)


def is_screened(config: Config) -> bool:
    """It takes a full dictionary to tell that no word translates another."""
    has_dictionary = directions(config.source, config.target).get((config.source, config.target)) == "jmdict"
    return has_dictionary and config.has("parallel") and not config.build.keep_misaligned


def list_screenings(draft: Draft) -> list[tuple[Draft, Shard, list[Shard], list[Shard]]]:
    """Each shard with those before and after it, so that where the cuts fall changes nothing."""
    shards = list_shards(draft.scratch, kind="parallel", as_read=True)
    return [
        (draft, it, shards[max(at - REACH, 0) : at], shards[at + 1 : at + 1 + REACH]) for at, it in enumerate(shards)
    ]


def screen_shard(draft: Draft, shard: Shard, before: list[Shard], after: list[Shard]) -> None:
    codes, records = (draft.config.source, draft.config.target), shard.records()
    texts, screen = [records[code].to_pylist() for code in codes], _screen(*codes)
    inner = range(min(REACH, len(records)), max(len(records) - REACH, REACH))
    reasons = screen.misaligned(texts, list(map(shard.tokens, codes)), inner) if inner else {}

    leading, trailing = _edge(before[::-1], records, is_end=True), _edge(after, records, is_end=False)
    padded = pa.concat_tables([leading, records, trailing])
    for rows in filter(None, (range(inner.start), range(inner.stop, len(records)))):
        low = max(len(leading) + rows.start - REACH, 0)
        shift, near = len(leading) - low, padded.slice(low, len(leading) + rows.stop + REACH - low)
        sides = [near[code].to_pylist() for code in codes]
        tokens = [language(code).analyse(side) for code, side in zip(codes, sides, strict=True)]
        found = screen.misaligned(sides, tokens, range(rows.start + shift, rows.stop + shift))
        reasons |= {row - shift: reason for row, reason in found.items()}

    if reasons:
        with RejectLog(draft.rejects_file(f"{shard.name}-misaligned")) as log:
            for reject in _rejects(records, texts, reasons):
                log.add(reject)
        draft.scratch.note("rejects", f"misaligned-{shard.name}", log.tally._replace(kept=-len(reasons)))
        shard.replace_with(np.setdiff1d(np.arange(len(records)), list(reasons)))


def _edge(shards: list[Shard], like: pa.Table, is_end: bool) -> pa.Table:
    """The nearest few records of some shards, which are given nearest first."""
    table = like.slice(0, 0)
    for shard in shards:
        if len(table) < REACH:
            table = pa.concat_tables([shard.records(), table] if is_end else [table, shard.records()])
    return table.slice(max(len(table) - REACH, 0) if is_end else 0, REACH)


def _rejects(records: pa.Table, texts: list[list[str]], reasons: dict[int, str]) -> Iterator[Reject]:
    for row, reason in sorted(reasons.items()):
        place, text = (records["file"][row].as_py(), records["line"][row].as_py()), f"{texts[0][row]}\t{texts[1][row]}"
        yield Reject(*place, Reason.MISALIGNED, f"the sides do not belong together: {reason}. {_CURE}", text)
