"""One run of `terms`: from a model's pairs and comparable phrases to one row for each term."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import pyarrow as pa
import pyarrow.compute as pc

from yakugo.corpus.termhood import Compounds
from yakugo.engines.example.wording import Wording
from yakugo.errors import InputError
from yakugo.formats.glossaries import TERMS, WRITERS
from yakugo.jobs.file_job import FileJob
from yakugo.jobs.usage import excerpt
from yakugo.kernels import as_numpy, table_of
from yakugo.kernels.grouping import sorted_by
from yakugo.kernels.hashing import partitions_of, string_keys
from yakugo.languages import language
from yakugo.models.counts.vocabulary import Vocabulary
from yakugo.store import storage
from yakugo.store.run.outputs import SUMMARY
from yakugo.store.run.scratch import partitions_for
from yakugo.terminology.extraction import SIGHTINGS, Sighting, by_length, describe_term, sight_terms, sighting

MIN_COUNT, MIN_CONFIDENCE = 3, 0.5

_PAIRS = 4000  # in a task
_PAIR_ROWS = 100  # a pair gives some twenty sightings, each as heavy as several rows of counts
_TABLES = ("memory", "comparable_terms")
_RANKED = pa.schema([*(field for field in TERMS if field.name != "document"), ("score", pa.float64())])

Slice = tuple[str, int, int]  # a table, one of its files, and a first row
Seen = Iterator[tuple[Sighting, int, str]]  # each with a count and an example


@dataclass(frozen=True)
class TermsJob(FileJob):
    format: str = "csv"
    min_count: int = MIN_COUNT
    min_confidence: float = MIN_CONFIDENCE

    def check(self) -> None:
        model = self.open_model()
        if not any(map(model.has, _TABLES)):
            if model.config.has("parallel") or model.config.has("comparable"):
                cure = "Build it again without --only, and with the translation memory on"
                raise InputError(f"{self.model} has neither of the tables {' and '.join(_TABLES)}. {cure}.")
            raise InputError(
                f"{self.model} has no bilingual text to learn terms from. Build it with a `parallel` or `comparable` "
                "corpus, or list an archive's terms with `yakugo glossary`."
            )
        super().check()


def list_slices(job: TermsJob) -> list[Slice]:
    files = ((table, *numbered) for table in _TABLES for numbered in enumerate(job.open_model().parts(table)))
    return [(table, number, first) for table, number, part in files for first in range(0, part.rows, _PAIRS)]


def partitions(job: TermsJob) -> int:
    return partitions_for(sum(map(job.open_model().rows, _TABLES)) * _PAIR_ROWS)


def sight_slice(job: TermsJob, given: Slice) -> None:
    (name, number, first), model = given, job.open_model()
    rows = model.read_part(name, model.parts(name)[number]).slice(first, _PAIRS)
    source, target = (
        Compounds(own.analyse(rows[side].to_pylist()), own)
        for side, own in (("source", language(job.languages[0]).knowing(model)), ("target", language(job.languages[1])))
    )
    counts, examples = Counter[Sighting](), dict[Sighting, str]()
    seen = _in_pairs(rows, source, target) if name == "memory" else _in_entries(job, rows, source, target)
    for found, count, example in seen:
        counts[found] += count
        examples[found] = min(examples.get(found, example), example, key=by_length)
    table = table_of(((*found, count, examples[found]) for found, count in counts.items()), SIGHTINGS)
    task, count = f"{name}-{number:05d}-{first:09d}", partitions(job)
    job.scratch.spill("sightings", task, table, partitions_of(string_keys(table["key"]), count), count)


def _in_pairs(rows: pa.Table, source: Compounds, target: Compounds) -> Seen:
    """A pair that the corpora repeat counts once, so that boilerplate makes no terms."""
    tokens, wording = source.tokens, Wording.of(source.tokens, source.language.code)
    pair = as_numpy(pc.list_parent_indices(rows["linked_words"]))
    words, bounds = wording.before[tokens.segment_bounds], target.tokens.segment_bounds
    ours = words[pair] + as_numpy(pc.list_flatten(rows["linked_words"]))
    theirs = bounds[pair] + as_numpy(pc.list_flatten(rows["linked_tokens"]))
    # A later analyser may cut a text otherwise than the build did, and then the stored links do not fit it.
    fits = (as_numpy(pc.utf8_length(rows["classes"])) == words[1:] - words[:-1])[pair] & (theirs < bounds[pair + 1])
    texts = rows["source"].to_pylist()
    for run, found in sight_terms(source, target, wording.token[ours[fits]], theirs[fits]):
        example = excerpt(texts[tokens.segment[run[0]]], *source.span(run)) if found.is_whole else ()
        yield found, 1, " ".join("".join(example).split())


def _in_entries(job: TermsJob, rows: pa.Table, source: Compounds, target: Compounds) -> Seen:
    """The entries that are a compound on each side. The rest of a term's uses count as untranslated.

    Without word links, a translation of fewer words cannot be told from a piece of one, as Ieyasu is for 徳川家康.
    """
    uses = Counter[tuple[str, str]]()
    for table in job.open_model().scan("comparable", ["source", "target", "count"]):
        for ours, theirs, count in zip(*table.to_pydict().values(), strict=True):
            uses[source.language.key(ours), target.language.key(theirs)] += count
    compounds = set(source.runs), set(target.runs)
    for row, entry in enumerate(rows.to_pylist()):
        run, there = (
            (int(it[row]), int(it[row + 1])) for it in (source.tokens.segment_bounds, target.tokens.segment_bounds)
        )
        if run in compounds[0] and source.may_be_term(run):
            is_whole = there in compounds[1] and len(target.words(there)) >= len(source.words(run))
            found = sighting(source, run, target, there if is_whole else None, True)
            spelt = found._replace(term=entry["source"], translation=entry["target"])
            yield spelt, round(uses[entry["source_key"], entry["target_key"]]), ""


def rank_partition(job: TermsJob, partition: int) -> None:
    table = job.scratch.gather("sightings", partition) or SIGHTINGS.empty_table()
    tokens = int(Vocabulary(job.open_model(), job.languages[0]).count.sum())
    table = table.filter(pc.is_in(table["key"], table.filter(table["is_whole"])["key"].unique())).sort_by("key")
    rows = (row for batch in table.to_batches(10_000) for row in batch.to_pylist())
    terms = (describe_term(list(own), job.languages, tokens) for _, own in groupby(rows, lambda row: row["key"]))
    kept = [it for it in terms if it and it["frequency"] >= job.min_count and it["confidence"] >= job.min_confidence]
    job.scratch.write(f"terms/{partition:05d}", pa.Table.from_pylist(kept, _RANKED))


def write_list(job: TermsJob) -> None:
    terms = sorted_by(pa.concat_tables(job.scratch.tables("terms")), "-score", "term").drop_columns("score")
    written, (source, target) = WRITERS[job.format](job.staged_out, terms, *job.languages), job.languages
    summary = {"model": job.model, "version": job.version, "source": source, "target": target}
    storage.write_json(job.path(SUMMARY), summary | {"terms": written, "left_out": len(terms) - written, "rejects": {}})
