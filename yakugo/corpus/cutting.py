"""Reading corpus files and cutting them into shards."""

from collections.abc import Iterator

import pyarrow as pa

from yakugo.corpus.bundles import Bundle, Bundler, Files
from yakugo.corpus.packing import pack
from yakugo.formats.corpora import list_corpus, read_corpus_file
from yakugo.store.config import Corpus
from yakugo.store.draft import Draft
from yakugo.store.run.records import Record, RejectLog, Tally


def corpus_files(draft: Draft) -> Bundler:
    def files(corpus: Corpus) -> Files:
        languages = draft.config.languages_of(corpus)
        return Files(
            corpus, len(languages), [it for it in list_corpus(corpus, languages) if not draft.writes(it.paths[0])]
        )

    corpora = {number: files(corpus) for number, corpus in draft.config.text_corpora}
    return Bundler(draft.scratch, corpora, draft.config.build.shard_size)


def list_bundles(draft: Draft) -> list[Bundle]:
    return corpus_files(draft).bundles()


def cut_bundle(draft: Draft, bundle: Bundle) -> None:
    corpus = draft.config.corpus[bundle.corpus]
    languages = draft.config.languages_of(corpus)
    shards = []
    with RejectLog(draft.rejects_file(bundle.name)) as log:

        def records() -> Iterator[tuple[str, Record]]:
            for file in bundle.files:
                yield from ((file.paths[0], record) for record in log.sift(read_corpus_file(file, corpus, languages)))

        groups = pack(records(), lambda item: sum(map(len, item[1].texts)), draft.config.build.shard_size)
        for number, group in enumerate(groups):
            name = f"{bundle.name}-{number:06d}"
            sides = {lang: [record.texts[side] for _, record in group] for side, lang in enumerate(languages)}
            columns = {
                "file": pa.array([path for path, _ in group], pa.string()),
                "line": pa.array([record.line for _, record in group], pa.int64()),
                "doc": pa.array([record.doc for _, record in group], pa.string()),
            }
            draft.scratch.write(f"shards/{name}.records", pa.table(columns | sides))
            shards.append((name, corpus.kind, {lang: sum(map(len, texts)) for lang, texts in sides.items()}))
    draft.scratch.note("shards", bundle.name, shards)
    draft.scratch.note("rejects", bundle.name, log.tally)


def check_rejects(draft: Draft) -> None:
    """Each corpus is judged alone, so that a large good one cannot hide a small broken one."""
    notes = draft.scratch.notes("rejects")
    tallies = [
        (corpus, Tally.total(note for name, note in notes.items() if name.startswith(f"corpus-{number:03d}-")))
        for number, corpus in draft.config.text_corpora
    ]
    usable = {corpus.kind for corpus, tally in tallies if tally.kept}
    for corpus, tally in tallies:
        judged = tally.excusing_unreviewed() if corpus.kind in usable else tally
        what = corpus.path or " and ".join((corpus.paths or {}).values())
        with draft.reporting_rejects() as folder:
            judged.check(what, draft.config.build.max_rejected, folder)
