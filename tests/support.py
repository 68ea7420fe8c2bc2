"""Small models and files for tests. All sample text under tests/ is model-written."""

import json
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from yakugo import pipelines
from yakugo.engines.engine import Unit
from yakugo.jobs.export import with_words
from yakugo.jobs.job import Job
from yakugo.store.model import Model

SAMPLE = Path(__file__).parents[1] / "pipelines" / "sample"
EVERYDAY = {
    "parallel": (Path(__file__).parent / "data" / "everyday.tsv").read_bytes(),
    "dictionary": (Path(__file__).parent / "data" / "everyday-words.tsv").read_bytes(),
    "glossary": "ja\ten\n機械翻訳\tMT\n",
}


def write(path, content):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def write_config(folder, source, target, settings="", **inputs):
    """Each keyword is a kind of corpus, `dictionary` or `glossary`, with its content or a (file name, content) pair."""
    sections = [f'source = "{source}"\ntarget = "{target}"\nmodel = "model"\n']
    for kind, given in ({"dictionary": f"{source}\t{target}\n"} | inputs).items():
        if given is None:
            continue
        name, content = (
            given if isinstance(given, tuple) else (f"{kind}.{'txt' if kind == 'monolingual' else 'tsv'}", given)
        )
        write(folder / name, content)
        head = f"[[{kind}]]" if kind in ("dictionary", "glossary") else f'[[corpus]]\nkind = "{kind}"'
        sections.append(f'{head}\npath = "{name}"\n')
    return write(folder / "yakugo.toml", "\n".join([*sections, settings]))


def build_model(folder, source, target, settings="", *, workers=1, only=(), **inputs):
    """The dictionary is empty unless one is given; `dictionary=None` means JMdict."""
    summary = pipelines.build(write_config(folder, source, target, settings, **inputs), workers=workers, only=only)
    return Model.open(summary["model"])


def use_tiny_shards(monkeypatch):
    """In every job that begins from now on."""
    begin = Job.begin.__func__
    monkeypatch.setattr(Job, "begin", classmethod(lambda *given, **named: begin(*given, **named, shard_size=1)))


def rows_of(model, table):
    """A table with words in place of ids."""
    return pa.concat_tables(with_words(model, table)).to_pylist()


def read_parquet(folder):
    return [row for path in sorted(folder.glob("*.parquet")) for row in pq.read_table(path).to_pylist()]


def read_jsonl(path):
    return [json.loads(line) for line in path.read_text(encoding="utf-8").split("\n") if line]


def write_jsonl(path, rows):
    return write(path, "".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows))


def rejects_in(folder):
    """(line, reason) of every reject below a folder."""
    return [
        (row["line"], row["reason"]) for path in sorted(folder.glob("rejects/**/*.jsonl")) for row in read_jsonl(path)
    ]


def proposals(engine, selection, is_label=False):
    """What an engine proposes for each sentence of a batch, without the chain's checks."""
    tokens = selection.batch.source
    texts, segments = tokens.sentence_texts(selection.batch.texts), tokens.segment[tokens.sentence_bounds[:-1]]
    units = [Unit(text, segments[at], range(at, at + 1), is_label) for at, text in enumerate(texts)]
    return engine.translate(selection, units)
