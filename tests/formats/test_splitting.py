import csv
import gzip
import io
import json
import random

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.support import build_model, rejects_in, rows_of, write
from yakugo.corpus.bundles import survey_byte_range
from yakugo.corpus.cutting import corpus_files, list_bundles
from yakugo.errors import InputError
from yakugo.formats.corpora import list_corpus, read_corpus_file
from yakugo.store.config import Config
from yakugo.store.draft import Draft


def pairs(seed, count=1500, odd=("",)):
    rng = random.Random(seed)
    return [
        (f"猫が{n}匹{'走る' * rng.randrange(9)}{rng.choice(odd)}。", f"{n} cats{rng.choice(odd)} run." * (n % 50 > 0))
        for n in range(count)
    ]


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def as_lines(rows):
    return "".join("\t".join(row) + "\n" for row in rows)


def read_both_ways(folder, kind="parallel", shard_size=100):
    """The number of pieces, what they hold, and what the file holds when it is read in one go."""
    corpus = {"kind": kind, "path": str(folder / "in")}
    config = Config(source="en", target="ja", corpus=[corpus], build={"shard_size": shard_size})
    draft, corpus = Draft.begin(str(folder / "model"), config), config.corpus[0]
    for task in corpus_files(draft).byte_ranges():
        survey_byte_range(*task)
    pieces, languages = [file for it in list_bundles(draft) for file in it.files], config.languages_of(corpus)
    return len(pieces), *(
        [item for file in files for item in read_corpus_file(file, corpus, languages)]
        for files in (pieces, list_corpus(corpus, languages))
    )


FILES = {
    "titled.tsv": lambda seed: "A title\n\nja\ten\n" + as_lines(pairs(seed, odd=("", "", '"', "\t", "\n", "\r"))),
    "bare.txt": lambda seed: ("\ufeff" + as_lines(pairs(seed))).replace("\n", "\r\n").rstrip(),
    "legacy.tsv": lambda seed: as_lines(pairs(seed)).encode("cp932").replace(b"77 ", b"\x81\n"),
    "quoted.tsv": lambda seed: as_csv([("ja", "en"), *pairs(seed, odd=("", '"', "\n"))], delimiter="\t"),
    "cells.csv": lambda seed: as_csv([("ja", "en"), *pairs(seed, odd=("", ",", '"', "\n", '\n"\n', "\n猫,cat\n"))]),
    "stray.csv": lambda seed: "sep=;\n" + as_csv(pairs(seed), delimiter=";").replace(";9", ';"9'),
    "rows.jsonl": lambda seed: "".join(json.dumps({"ja": ja, "en": en})[: 150 + seed] + "\n" for ja, en in pairs(seed)),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", FILES)
def test_pieces_hold_the_records_and_rejects_of_the_whole(tmp_path, name, seed):
    write(tmp_path / "in" / name, FILES[name](seed))
    count, pieces, whole = read_both_ways(tmp_path, shard_size=60 + 37 * seed)
    assert count > 3
    assert len(whole) > 1000
    assert pieces == whole


def test_plain_text_with_lines_longer_than_a_piece(tmp_path):
    write(tmp_path / "in" / "a.txt", "".join("猫" * (n * n % 700) + "\n" for n in range(60)))
    count, pieces, whole = read_both_ways(tmp_path, "monolingual", 5)
    assert count > 20
    assert pieces == whole


def test_parquet_is_divided_at_row_groups(tmp_path):
    (tmp_path / "in").mkdir()
    table = pa.table(list(map(list, zip(*pairs(0), strict=True))), names=["ja", "en"])
    pq.write_table(table, tmp_path / "in" / "a.parquet", row_group_size=170)
    count, pieces, whole = read_both_ways(tmp_path, shard_size=20)
    assert (count, len(pieces)) == (9, 1500)
    assert pieces == whole


def test_line_aligned_files_stay_aligned_and_must_be_equally_long(tmp_path):
    japanese, english = zip(*pairs(0), strict=True)
    write(tmp_path / "in" / "a.ja", "\n".join(japanese) + "\n\n\n")
    write(tmp_path / "in" / "a.en", "\n".join(english))
    count, pieces, whole = read_both_ways(tmp_path)
    assert count > 3
    assert pieces == whole
    write(tmp_path / "in" / "a.ja", "\n".join(japanese[:700]))
    with pytest.raises(InputError, match=r"a\.en has 1500 lines but .*a\.ja has 700"):
        read_both_ways(tmp_path)


@pytest.mark.parametrize(
    "stored", [gzip.compress, lambda data: data.decode().encode("utf-16"), lambda data: data.replace(b"\n", b"\r")]
)
def test_what_cannot_be_entered_halfway_is_read_whole(tmp_path, stored):
    write(tmp_path / "in" / "a.tsv", stored(as_lines(pairs(0)).encode()))
    count, pieces, _ = read_both_ways(tmp_path, shard_size=10)
    assert (count, len(pieces)) == (1, 1500)


def test_a_build_reads_a_large_file_in_pieces(tmp_path):
    text = "".join(f"猫が{n}匹走る。\n" for n in range(800)).encode() + b"\xff\n"
    whole, divided = (
        build_model(tmp_path / size, "en", "ja", f"[build]\nshard_size = {size}", only=["vocabulary"], monolingual=text)
        for size in ("100000", "120")
    )
    assert rows_of(divided, "vocabulary") == rows_of(whole, "vocabulary")
    assert rejects_in(tmp_path / "120" / "model") == [(801, "bad_encoding")]
    assert [path.name for path in (tmp_path / "120").glob("model/rejects/*/*")] == ["corpus-000-000001.jsonl"]
