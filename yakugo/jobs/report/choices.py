"""What one shard gives to the report: its worst segments, and its most doubtful terms."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from yakugo.jobs.report.crashes import note_crashes
from yakugo.jobs.report.digest import LIMITS, Digest, Finding
from yakugo.jobs.report.segments import Segment, record_segments
from yakugo.jobs.report.vocabulary import is_term
from yakugo.jobs.usage import ShardResult, excerpt, excerpts, spill_usage
from yakugo.kernels import Ints, as_numpy
from yakugo.languages.tokens import Pos
from yakugo.models.lexicon.entries import word_class_of
from yakugo.selection.decision import Selection
from yakugo.store.run.scratch import Scratch

BINS = 20

_DOUBTFUL = 0.9  # a surer choice is never listed
_CANDIDATES = 3
# Methods whose evidence means something only to someone who knows them. `explain` shows it.
_TECHNICAL = ("first", "claims", "cooccurrence", "learned", "valency", "triggers", "company", "precedents", "network")
_TRANSLATION = 240  # characters


def record_shard(scratch: Scratch, shard: str, result: ShardResult, digest: Digest | None = None) -> None:
    """Leave what the report needs of a shard, together with whatever is in `digest` already.

    Its `counts["rules"]` may say how often each of the user's rules fired. Those that never do are listed.
    """
    digest = digest or Digest()
    if "quality" in result.segments.column_names:
        _record_quality(digest, result.segments.filter(result.kept))
    digest.counts["routes"].update(result.segments["route"].filter(result.kept).to_pylist())
    digest.add("doubtful", _doubtful(result))
    digest.save(scratch, f"shard-{shard}")
    note_crashes(scratch, shard, result)
    spill_usage(scratch, shard, result)


def _record_quality(digest: Digest, segments: pa.Table) -> None:
    bins = np.minimum(as_numpy(segments["quality"].drop_null()) * BINS, BINS - 1).astype(np.int64)
    digest.counts["quality"].update({str(place): count for place, count in enumerate(np.bincount(bins).tolist())})
    columns = ["document", "segment", "line", "source", "translation", "findings", "quality"]
    flagged = segments.filter(segments["needs_review"]).select(columns).to_pydict()
    flagged["translation"] = [text or "" for text in flagged["translation"]]
    record_segments(digest, map(Segment._make, zip(*flagged.values(), strict=True)))


def in_context(result: ShardResult, words: Ints) -> Iterator[tuple[list[Any], dict[str, Any]]]:
    """For each word, its place in the run, and the fields that show it on the page."""
    batch = result.selection.batch
    shown = excerpts(batch.texts, batch.source, batch.words.first[words], batch.words.stop[words])
    rows = result.segments.select(["document", "segment", "line", "translation"]).take(batch.segment[words])
    for word, row, (before, surface, after) in zip(words.tolist(), rows.to_pylist(), shown, strict=True):
        place = [row["document"], row["segment"], int(batch.spans[word, 0])]
        translation = _marked(row["translation"] or "", result.selection.choice(word))
        yield place, row | {"before": before, "surface": surface, "after": after, "translation": translation}


def _marked(translation: str, choice: str) -> tuple[str, str, str]:
    start = translation.find(choice)
    if start >= 0:
        return excerpt(translation, start, start + len(choice))
    return translation[:_TRANSLATION] + "…" * (len(translation) > _TRANSLATION), "", ""


def _doubtful(result: ShardResult) -> Iterator[Finding]:
    """The least sure occurrence of each term, so that one hard word cannot fill the list."""
    selection, words = result.selection, result.selection.batch.words
    confidence = np.round(selection.confidence, 6)
    doubtful = np.flatnonzero(result.counted & (confidence <= _DOUBTFUL))
    doubtful = doubtful[np.array([_is_term(result, word) for word in doubtful.tolist()], bool)]
    doubtful = doubtful[np.argsort(confidence[doubtful], kind="stable")]
    doubtful = doubtful[np.sort(np.unique(words.headword[doubtful], return_index=True)[1])][: LIMITS["doubtful"]]
    for word, (place, fields) in zip(doubtful.tolist(), in_context(result, doubtful), strict=True):
        fields |= {"candidates": _candidates(selection, word)}
        yield Finding([float(confidence[word]), *place], words.headwords[words.headword[word]], fields)


def _is_term(result: ShardResult, word: int) -> bool:
    batch = result.selection.batch
    return is_term(batch.headword_of(word), word_class_of(Pos(batch.words.pos[word])), result.finder.source.code)


def _candidates(selection: Selection, word: int) -> list[dict[str, Any]]:
    """The choice, and then its strongest alternatives."""
    batch, probability = selection.batch, selection.probability
    rows = sorted(batch.candidates(word), key=lambda row: (row != selection.best[word], -probability[row]))
    return [
        {
            "text": batch.text_of(row),
            "probability": round(float(probability[row]), 4),
            "evidence": {name: said for name, said in selection.evidence(row).items() if name not in _TECHNICAL},
        }
        for row in rows[:_CANDIDATES]
        if row == rows[0] or probability[row] >= 0.005
    ]
