"""Reading a dictionary or glossary, in any format, into a table of entries."""

import os
import re
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from itertools import islice

import pyarrow as pa

from yakugo.errors import InputError
from yakugo.formats import jmdict, tabular, tbx
from yakugo.formats.columns import Wanted, checked
from yakugo.formats.corpora import format_of, unsupported
from yakugo.formats.lines import open_bytes, read_lines
from yakugo.formats.spreadsheet import from_text
from yakugo.formats.xml import root_name
from yakugo.languages import language
from yakugo.languages.normalization import normalize_term
from yakugo.models.lexicon.entries import Entry, entry_table, merge_entries
from yakugo.models.lexicon.glosses import entries_of
from yakugo.store import storage
from yakugo.store.cache import cached
from yakugo.store.config import TermList
from yakugo.store.run.records import Reason, Record, Reject, RejectLog

_JMDICT_FORMATS = ("xml", "jmdict", "edict")
_FORMATS = (*tabular.IN_SPANS, "xlsx", "tbx", *_JMDICT_FORMATS)
_CLASS_NAMES = {
    "noun": r"n|nn|noun|propn|名詞",
    "verb": r"v|vb|verb|動詞",
    "adj": r"a|adj|adjective|形容詞|形容動詞",
    "adv": r"r|adv|adverb|副詞",
}
_COLUMNS = ("pos", "probability", "status", "forbidden", "dnt")  # the last three are a glossary's
_BETWEEN_FORMS = re.compile(r"(?:[;；|｜]| [/／] )(?![^(（]*[)）])")
_YES = re.compile(r"y|yes|true|1|x|[○〇◯×✓✔]|はい", re.I)
_NO = re.compile(r"|n|no|false|0|-|n/a|いいえ|なし", re.I)


def read_glossary(path: str, encoding: str | None, source: str, target: str, log: RejectLog) -> pa.Table:
    """`encoding` is that of a run's input, so a glossary that is plainly UTF-8 is still read as that."""
    is_other = False
    for file, _ in storage.match(path) if encoding else ():
        with open_bytes(file) as opened:
            head = opened.read(1 << 20).decode("utf-8", "replace")[:-1]
        is_other |= any(sign in head for sign in "\0\x1b") or 5 * head.count("\ufffd") > len(
            re.findall("[^ -~\\s]", head)
        )
    return read_term_list(TermList(path=path, encoding=encoding if is_other else None), source, target, log, True)


def read_term_list(terms: TermList, source: str, target: str, log: RejectLog, binding: bool = False) -> pa.Table:
    """A `binding` list is a glossary, which may also forbid forms, keep terms, and have several forms in a cell."""
    if terms.path is None:
        table = _starter(source, target) if terms.builtin == "starter" else packaged_jmdict(source, target)
        log.kept += len(table)
        return table.set_column(
            table.schema.get_field_index("trust"), "trust", pa.repeat(pa.scalar(terms.trust, pa.float32()), len(table))
        )
    tables = [
        entry_table(
            _read_file(path, terms, source, target, log, binding), source, target, os.path.basename(path), terms.trust
        )
        for path, _ in storage.match(terms.path)
    ]
    return merge_entries(tables)


def _starter(source: str, target: str) -> pa.Table:
    entries = (
        Entry(word, text, pos, 0, probability) for word, text, pos, probability in language(source).starter_entries()
    )
    return merge_entries([entry_table(entries, source, target, "starter")])


def packaged_jmdict(source: str, target: str) -> pa.Table:
    def convert() -> dict[str, pa.Table]:
        entries = _from_articles("JMdict", jmdict.read_packaged(), source, target)
        return {"entries": merge_entries([entry_table(entries, source, target, "JMdict")])}

    code = ("formats/jmdict.py", "languages/normalization.py", "languages/english/words.py")
    return cached(f"jmdict-{version('jamdict-data')}", f"{source}-{target}", convert, code)["entries"]


def _from_articles(name: str, articles: Iterable[jmdict.Article], source: str, target: str) -> Iterator[Entry]:
    if {source, target} != {"ja", "en"}:
        raise InputError(f"{name}: this dictionary is for Japanese and English. Give a {source}→{target} term list.")
    return (entry for article in articles for entry in entries_of(article, source))


def is_jmdict(terms: TermList) -> bool:
    """Whether it is the built-in JMdict, or has a file in one of JMdict's own formats."""
    if terms.path is None:
        return terms.builtin == "jmdict"
    return any(_format(path, terms) in _JMDICT_FORMATS for path, _ in storage.match(terms.path))


def _format(path: str, terms: TermList) -> str | None:
    # A memory that merely lies in a folder of term lists is likely to hold sentences.
    name = format_of(
        path, terms, (*_FORMATS, *tabular.READERS.names) if path == terms.path or terms.format else _FORMATS
    )
    if name == "txt" and terms.format is None:
        name = _format_by_content(path, terms.encoding)
    return "tbx" if name == "xml" and root_name(path, terms.encoding) in tbx.ROOTS else name


def _read_file(path: str, terms: TermList, source: str, target: str, log: RejectLog, binding: bool) -> Iterator[Entry]:
    name = _format(path, terms)
    if name is None:
        log.add(unsupported(path, _FORMATS))
    elif name not in _JMDICT_FORMATS:
        read = tbx.read_tbx if name == "tbx" else tabular.READERS[name]
        wanted = Wanted((source, target), _COLUMNS[: None if binding else 2], terms.columns, bool(terms.unreviewed))
        records = read(path, wanted, terms.encoding)
        for entries in log.sift(it if isinstance(it, Reject) else _entries(path, it, binding) for it in records):
            yield from entries
    else:
        before = log.kept
        articles = jmdict.read_edict(path, terms.encoding) if name == "edict" else jmdict.read_xml(path)
        yield from _from_articles(path, (article for article in log.sift(articles)), source, target)
        if name != "edict" and log.kept == before:
            raise InputError(f"{path}: no <entry> elements, so this is neither JMdict nor TBX. Set `format`.")


def _format_by_content(path: str, encoding: str | None) -> str:
    """The releases of JMdict and EDICT have no extension."""
    head = [line.text for line in islice(read_lines(path, encoding), 20) if line.text.strip()]
    if head and head[0].startswith(("<?xml", "<!DOCTYPE", "<JMdict")):
        return "xml"
    if any("\t" in line for line in head):
        return "tsv"
    return "edict" if any(re.match(r"\S+ +(\[\S+\] +)?/", line) for line in head) else "csv"


def _entries(path: str, record: Record, binding: bool) -> list[Entry] | Reject:
    pos, probability, status, banned, dnt = (*record.extras, *[""] * len(_COLUMNS))[: len(_COLUMNS)]
    pos, probability = normalize_term(pos), normalize_term(probability)
    try:
        number = probability.removesuffix("%").replace(",", ".")
        chance = float(number) / (100 if probability.endswith("%") else 1) if probability else None
    except ValueError:
        chance = -1.0
    if chance is not None and not 0 <= chance <= 1:
        problem = f"the probability is `{probability}`. Write a number from 0 to 1."
        return Reject(path, record.line, Reason.BAD_RECORD, problem, "\t".join(record.texts))
    word_class = next(
        (name for name, names in _CLASS_NAMES.items() if re.fullmatch(names, pos.lower().rstrip("."))), None
    )
    source, target = (" ".join(from_text(text.strip()).splitlines()) for text in record.texts)
    if not binding:
        return [Entry(source, target, word_class, probability=chance)]
    if not _NO.fullmatch(normalize_term(dnt)) or tbx.UNTRANSLATABLE.search(status):
        target = source
    elif _YES.fullmatch(normalize_term(banned)) or tbx.FORBIDDEN.search(status):
        target, banned = "", target
    banned = "" if _NO.fullmatch(normalize_term(banned)) else banned
    if isinstance(row := checked(path, record._replace(texts=(source, target or banned))), Reject):
        return row
    return [
        Entry(source, form.strip(), word_class, probability=chance, forbidden=forbidden)
        for cell, forbidden in ((target, False), (banned, True))
        for form in ([cell] if re.search("[;；|｜/／]", source) else _BETWEEN_FORMS.split(cell))
    ]
