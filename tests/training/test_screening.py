import pytest

from tests.support import read_jsonl, write_config
from yakugo.config import load_config
from yakugo.corpus.cutting import cut_bundle, list_bundles
from yakugo.corpus.shards import list_shards
from yakugo.store.draft import Draft
from yakugo.training.screening import is_screened, list_screenings, screen_shard

PAIRS = [
    ("猫が魚を食べた。", "The cat ate a fish."),
    ("彼は油を売っている。", "He is just loafing around."),  # free, and right
    ("犬が公園を走る。", "The dog runs in the park."),
    ("先生が本を読む。", "My mother bought vegetables."),  # the translations of these three have moved
    ("母が野菜を買った。", "The train arrived at the station."),
    ("電車が駅に着いた。", "The teacher reads a book."),
    ("子供が牛乳を飲む。", "The child drinks milk."),
    ("会社は来年%d人の社員を海外の工場に送る計画だ。", "The old castle burned down during a terrible storm in 1657."),
    ("鳥が空を飛ぶ。", "A bird flies in the sky."),
    ("天正10年6月2日、本能寺にて自害。", "On July 1, 1582, he took his own life in Kyoto."),  # another calendar
]


def draft_of(folder, settings):
    text = "ja\ten\n" + "".join(f"{ja}\t{en}\n" for ja, en in PAIRS)
    config = load_config(str(write_config(folder, "ja", "en", f"[build]\n{settings}", parallel=text)))
    return Draft.begin(str(folder / "model"), config)


@pytest.mark.parametrize("shard_size", [1, 150, 10_000])
def test_only_misaligned_pairs_go_wherever_the_cuts_fall(tmp_path, shard_size):
    draft = draft_of(tmp_path, f"shard_size = {shard_size}")
    for bundle in list_bundles(draft):
        cut_bundle(draft, bundle)
    for shard in list_shards(draft.scratch):
        shard.analyse("ja"), shard.analyse("en")
    for task in list_screenings(draft):
        screen_shard(*task)

    rejects = [row for path in sorted(tmp_path.glob("model/rejects/*/*")) for row in read_jsonl(path)]
    assert [(row["line"], row["reason"]) for row in rejects] == [(line, "misaligned") for line in (5, 6, 7, 9)]
    shards = list_shards(draft.scratch)
    kept = [text for shard in shards for text in shard.tokens("en").sentence_texts(shard.records()["en"].to_pylist())]
    assert kept == [PAIRS[row][1] for row in (0, 1, 2, 6, 8, 9)]


def test_it_can_be_turned_off(tmp_path):
    assert is_screened(draft_of(tmp_path, "").config)
    assert not is_screened(draft_of(tmp_path, "keep_misaligned = true").config)
