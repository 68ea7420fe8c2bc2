"""What one partition of the terms gives to the report: the inconsistent, the unknown and the glossary's."""

from collections.abc import Iterator

import pyarrow as pa
import pyarrow.compute as pc

from yakugo.jobs.job import Job
from yakugo.jobs.report.digest import LIMITS, Digest, Finding
from yakugo.jobs.report.vocabulary import is_specific, is_term
from yakugo.jobs.usage import merged_usage
from yakugo.models.lexicon.entries import without_forbidden
from yakugo.store.run.scratch import Scratch

_TRANSLATIONS = 4


def record_partition(job: Job, partition: int) -> None:
    scratch, source = job.scratch, job.languages[0]
    usage = merged_usage(scratch, partition).filter(pc.field("count") > 0)
    usage = usage.sort_by([("count", "descending"), ("key", "ascending"), ("translation", "ascending")])
    unknown, translated = usage.filter(pc.field("pos") == ""), usage.filter(pc.field("pos") != "")
    terms = translated.group_by(["key", "pos"]).aggregate([("count", "sum"), ("count", "max")])
    terms = terms.append_column("others", pc.subtract(terms["count_sum"], terms["count_max"]))
    inconsistent = terms.filter(pc.field("others") > 0)
    size = sum(note.get("words", 0) for note in scratch.notes("totals").values())
    words = zip(*inconsistent.select(["key", "pos", "count_sum"]).to_pydict().values(), strict=True)
    listed = [is_term(key, pos, source) and is_specific(key, source, count, size) for key, pos, count in words]
    inconsistent = inconsistent.filter(pa.array(listed, pa.bool_()))

    digest = Digest()
    digest.counts["found"].update(inconsistent=len(inconsistent), unknown=len(unknown))
    digest.add("inconsistent", _inconsistent(inconsistent, translated))
    commonest = unknown.slice(0, LIMITS["unknown"]).to_pylist()
    digest.add("unknown", (Finding([-row["count"], row["key"]], row["key"], row) for row in commonest))
    digest.save(scratch, f"terms-{partition:05d}")
    scratch.write(f"matched/{partition:05d}", usage.filter(pc.field("binding") > 0).select(["key"]))


def _inconsistent(terms: pa.Table, usage: pa.Table) -> Iterator[Finding]:
    """First the terms with the most occurrences that depart from their usual translation."""
    terms = terms.sort_by([("others", "descending"), ("key", "ascending"), ("pos", "ascending")])
    terms = terms.slice(0, LIMITS["inconsistent"])
    rows = usage.filter(pc.is_in(usage["key"], terms["key"].combine_chunks())).to_pylist()
    for term in terms.to_pylist():
        own = [row for row in rows if (row["key"], row["pos"]) == (term["key"], term["pos"])]
        fields = {"count": term["count_sum"], "translations": own[:_TRANSLATIONS], "more": len(own[_TRANSLATIONS:])}
        yield Finding([-term["others"], term["key"], term["pos"]], f"{term['pos']} {term['key']}", fields)


def unmatched_terms(scratch: Scratch, glossaries: list[pa.Table]) -> list[Finding]:
    """The glossary's terms that decided no word, each with its binding translation and its list."""
    matched = {key.lower() for table in scratch.tables("matched") for key in table["key"].to_pylist()}
    findings: dict[str, Finding] = {}
    for table in map(without_forbidden, glossaries):
        for row in table.select(["source_key", "source", "target", "origin"]).to_pylist():
            if row["source_key"] not in matched:
                findings.setdefault(row["source_key"], Finding([len(findings)], row["source_key"], row))
    return list(findings.values())
