"""The `dictionary` and `glossary` tables of a model."""

from yakugo.models.lexicon.entries import merge_entries
from yakugo.models.lexicon.notice import FOLDER_NOTICE, NOTICE
from yakugo.models.lexicon.sources import is_jmdict, read_term_list
from yakugo.store import storage
from yakugo.store.config import TermList
from yakugo.store.draft import Draft
from yakugo.store.run.records import RejectLog


def write_term_lists(draft: Draft, table: str, term_lists: tuple[TermList, ...]) -> None:
    config, tables = draft.config, []
    for number, terms in enumerate(term_lists):
        name = f"{table}-{number}"
        with RejectLog(draft.rejects_file(name)) as log:
            tables.append(read_term_list(terms, config.source, config.target, log, table == "glossary"))
        log.tally.excusing_unreviewed().check(terms.path or table, config.build.max_rejected, draft.rejects)
        draft.scratch.note("rejects", name, log.tally._replace(kept=0))
    if any(map(is_jmdict, term_lists)):
        storage.write_bytes(storage.join(draft.folder, FOLDER_NOTICE), NOTICE)
    draft.write(table, "part-00000", merge_entries(tables) if len(tables) > 1 else tables[0])
