"""Putting the digests of a run together as one page, which needs no network."""

import base64
import hashlib
import json
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import jinja2
from markupsafe import Markup

from yakugo.jobs.job import Job
from yakugo.jobs.report.choices import BINS
from yakugo.jobs.report.digest import LIMITS, Digest, Finding
from yakugo.jobs.report.terms import unmatched_terms
from yakugo.store import storage

_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_FEW_TERMS = 20  # that never matched may be misspelt; more only show that the glossary is wider than the text
_MISSED_TERMS = 100
_LONGEST = 400  # characters of any one string


def write_report(job: Job, command: str) -> None:
    """Runs after the summary is written, and takes its totals from there."""
    scratch, digest, (source, target) = job.scratch, Digest.merged(job.scratch), job.languages
    summary = storage.read_json(job.path("summary.json"))
    glossaries = [] if command == "check" else [*scratch.tables("glossaries"), *job.open_model().scan("glossary")]
    unmatched = unmatched_terms(scratch, glossaries)
    unmatched = unmatched if len(unmatched) <= _FEW_TERMS else []
    idle = sorted(rule for rule, firings in digest.counts["rules"].items() if not firings)
    for rule in idle:
        unmatched.append(Finding([len(unmatched)], f"rule {rule}", {"source": rule, "target": "", "origin": "rules"}))
    digest.add("unmatched", unmatched)
    digest.add("rejects", islice(_rejects(job.path("rejects")), LIMITS["rejects"]))
    digest.counts["found"].update(unmatched=len(unmatched), rejects=sum(summary["rejects"].values()))
    page = render(
        digest,
        command=command,
        summary=summary,
        inputs=job.inputs,
        source=source,
        target=target,
    )
    storage.write_bytes(job.path("report.html"), page.encode())


def is_report(path: str, command: str) -> bool:
    with storage.open_read(path) as file:
        return f'<meta name="generator" content="yakugo {command}">'.encode() in file.read(500)


def _rejects(folder: str) -> Iterator[Finding]:
    for path in storage.list_files(folder):
        with storage.open_read(path) as file:
            for number, line in enumerate(file):
                yield Finding([path, number], f"{path} {number}", json.loads(line))


def _printable(value: object) -> object:
    """Every value passes through here before it is escaped. A control character becomes its symbol, such as ␀."""
    if not isinstance(value, str) or isinstance(value, Markup):
        return value
    text = _UNPRINTABLE.sub(lambda found: chr(0x2400 + ord(found[0])) if found[0] < " " else "\ufffd", value[:_LONGEST])
    return text + "…" * (len(value) > _LONGEST)


def render(digest: Digest, **run: Any) -> str:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        finalize=_printable,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["number"] = "{:,}".format
    templates.filters["percent"] = "{:.0%}".format
    # The page's policy allows this one script, by its hash, and no request at all.
    script = templates.get_template("search.html").render()
    code = script.removeprefix("<script>").removesuffix("</script>")
    findings = {kind: [finding.fields for finding in digest.findings[kind]] for kind in LIMITS}
    missed = sorted(digest.counts["terms"].items(), key=lambda item: (-item[1], item[0]))
    findings["terms"] = [{"message": message, "count": count} for message, count in missed[:_MISSED_TERMS]]
    digest.counts["found"]["terms"] = len(missed)
    checks = sorted({kind.rpartition(" ")[0] for kind in digest.counts["checks"]})
    return templates.get_template("page.html").render(
        run,
        counts=digest.counts,
        histogram=[digest.counts["quality"][str(place)] for place in range(BINS)],
        findings=findings,
        checks=checks,
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(code.encode()).digest()).decode(),
    )
