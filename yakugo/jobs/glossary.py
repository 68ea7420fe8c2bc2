"""One run of `glossary`: from the words of each shard to one row for each term."""

from dataclasses import dataclass
from itertools import groupby, product

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from yakugo.corpus.termhood import Compounds, folded
from yakugo.formats.glossaries import TERMS, WRITERS
from yakugo.jobs.file_job import FileJob
from yakugo.jobs.report.crashes import note_crashes
from yakugo.jobs.translate import shard_result
from yakugo.jobs.usage import MILLION, SCHEMA, ShardResult, compound_usage, merged_usage, spill_usage
from yakugo.kernels import as_numpy
from yakugo.kernels.hashing import floats_of, string_keys
from yakugo.languages.normalization import normalize_term
from yakugo.models.counts.compounds import compound_counts
from yakugo.models.lexicon.notice import holds_jmdict, notice_beside, update_notice
from yakugo.models.lexicon.sources import is_jmdict
from yakugo.store.config import TermList

_ALTERNATIVES = 4
_LONGEST = 4  # words of a compound
_LIKELY = 0.1  # a less likely translation of a word is not tried in one
_ATTESTED = 2  # uses in the corpus
_UNATTESTED = 0.5  # uses that stand for the translations that the corpus lacks


@dataclass(frozen=True)
class GlossaryJob(FileJob):
    format: str = "csv"
    min_count: int = 1
    min_confidence: float = 0.0

    def writes(self, path: str) -> bool:
        return path == notice_beside(self.out) or super().writes(path)

    def publish(self) -> None:
        due = holds_jmdict(self.open_model()) or any(is_jmdict(TermList(path=path)) for path in self.glossaries)
        super().publish()
        update_notice(notice_beside(self.out), due)


def count_shard(job: GlossaryJob, shard: str) -> None:
    selector, chain = job.translator()
    given = job.scratch.read(f"segments/{shard}")
    rendered = chain.render(selector.select(given["source"].to_pylist(), as_numpy(given["passage"])))
    result = shard_result(job, shard, given, rendered)
    note_crashes(job.scratch, shard, result)
    spill_usage(job.scratch, shard, result, _compounds(job, result))
    job.scratch.note("totals", shard, {"segments": int(result.kept.sum()), "words": int(result.counted.sum())})


def _compounds(job: GlossaryJob, result: ShardResult) -> pa.Table:
    """The compounds that the dictionaries lack, where their words' translations make one that the corpus has."""
    selection, batch, model = result.selection, result.selection.batch, job.open_model()
    source, target, words = Compounds(batch.source, result.finder.source), result.finder.target, batch.words
    spans = list(zip(words.first.tolist(), words.stop.tolist(), strict=True))
    likely = np.flatnonzero(selection.probability >= _LIKELY)
    bounds, offers = np.searchsorted(likely, batch.bounds), []
    for run in source.runs if model.has("compounds") else ():
        own = range(*np.searchsorted(words.first, run))
        edges = [run[0], *(edge for word in own for edge in spans[word]), run[1]]
        if 1 < len(own) <= _LONGEST and edges[::2] == edges[1::2] and result.counted[own[0]]:
            for rows in product(*(likely[bounds[word] : bounds[word + 1]] for word in own)):
                offers.append(
                    (
                        run,
                        target.join(normalize_term(batch.text_of(row)) for row in rows),
                        selection.probability[list(rows)].prod(),
                    )
                )
    if not offers:
        return SCHEMA.empty_table()
    uses = floats_of(compound_counts(model), string_keys([target.key(text) for _, text, _ in offers]))[0]
    attested, chosen = (it for it in zip(offers, uses, strict=True) if it[1] >= _ATTESTED), []
    for run, group in groupby(attested, lambda it: it[0][0]):
        weights = {text: chance * count for (_, text, chance), count in group}
        best = max(weights, key=weights.__getitem__)
        share = weights[best] / (sum(weights.values()) + _UNATTESTED)
        key, spelt = source.language.separator.join(source.words(run)), source.spelt(run)
        chosen.append(
            (run[0], run[1], key, spelt if folded(spelt) == folded(key) else key, best, round(share * MILLION))
        )
    return compound_usage(result, chosen)


def list_partition(job: GlossaryJob, partition: int) -> None:
    """A term's translation is the one chosen most often, and its confidence the mean probability of that one."""
    usage = merged_usage(job.scratch, partition).filter(pc.field("pos") != "")
    descending = [(name, "descending") for name in ("count", "mass")]
    usage = usage.sort_by([("key", "ascending"), ("pos", "ascending"), *descending, ("translation", "ascending")])
    rows, terms = (row for batch in usage.to_batches(10_000) for row in batch.to_pylist()), []
    for _, group in groupby(rows, lambda row: (row["key"], row["pos"])):
        best, *others = group
        frequency = best["count"] + sum(row["count"] for row in others)
        confidence = round(best["mass"] / frequency / MILLION, 3)
        if frequency >= job.min_count and confidence >= job.min_confidence:
            alternatives = [row["translation"] for row in others[:_ALTERNATIVES]]
            example = " ".join((best["before"] + best["surface"] + best["after"]).split())
            terms.append(
                best
                | {"frequency": frequency, "confidence": confidence, "alternatives": alternatives, "example": example}
            )
    job.scratch.write(f"terms/{partition:05d}", pa.Table.from_pylist(terms, TERMS))


def write_list(job: GlossaryJob) -> None:
    """The list is no longer than the dictionaries and the corpus's compounds, however large the archive."""
    config, scratch = job.open_model().config, job.scratch
    terms = pa.concat_tables(scratch.tables("terms"))
    terms = terms.sort_by([("frequency", "descending"), ("term", "ascending"), ("pos", "ascending")])
    written = WRITERS[job.format](job.staged_out, terms, config.source, config.target)
    scratch.note("totals", "list", {"terms": written, "left_out": len(terms) - written})
