import pickle
import subprocess
import sys
from pathlib import Path

import huggingface_hub
import numpy as np
import pytest

from tests.models.encoder.tiny import hidden_states, write_encoder
from tests.support import read_jsonl, rejects_in, write_jsonl
from yakugo.errors import InputError
from yakugo.languages import language
from yakugo.models.alignment.links import WordAligner
from yakugo.models.encoder import checkpoint, vectors
from yakugo.models.encoder.aligner import EncoderAligner
from yakugo.models.encoder.features import link_features
from yakugo.models.encoder.vectors import Encoder


@pytest.fixture(autouse=True)
def _no_network(monkeypatch):
    def refuse(name, file):
        raise ConnectionError("no route")

    monkeypatch.setattr(huggingface_hub, "hf_hub_download", refuse)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_encoder(tmp_path_factory.mktemp("encoder"))


def english(*texts):
    return language("en").analyse(list(texts))


def similarity(name, ours="a cat", theirs="the cat"):
    return next(Encoder(name).similarities(english(ours), english(theirs)))


def slow_vectors(text, first_position):
    words = [[word[0], *(f"##{letter}" for letter in word[1:])] for word in text.split()]
    states = hidden_states(["[CLS]", *(piece for word in words for piece in word), "[SEP]"], 2, first_position)[1:-1]
    rows = iter(states - states.sum(axis=0) / (len(states) + 2))
    sums = [sum(next(rows) for _ in word) for word in words]
    return np.array([it / np.linalg.norm(it) for it in sums])


@pytest.mark.parametrize(
    ("kind", "first_position", "rename"),
    [
        ("bert", 0, str),
        ("bert", 0, lambda name: "bert." + name.replace("Norm.weight", "Norm.gamma").replace("Norm.bias", "Norm.beta")),
        ("xlm-roberta", 2, "roberta.{}".format),
    ],
)
def test_the_quantised_network_agrees_with_its_slow_twin(tmp_path, kind, first_position, rename):
    texts = "the cat saw a dog", "dogs see cats"
    ours, theirs = (slow_vectors(text, first_position) for text in texts)
    found = similarity(write_encoder(tmp_path, rename, model_type=kind), *texts)
    assert found == pytest.approx(ours @ theirs.T, abs=0.02)


def test_batching_cannot_change_the_answer(folder, monkeypatch):
    texts = ["a cat", "", "the dog ran " * 9, "a dog", "x", "we \u200b\x07 go", "y" * 5000]
    encoder = pickle.loads(pickle.dumps(Encoder(folder)))
    together = list(encoder.similarities(english(*texts), english(*reversed(texts))))
    assert together[2].shape == (27, 1)  # longer than the network's positions
    assert together[1].size == 0
    assert all(np.isfinite(it).all() for it in together)
    monkeypatch.setattr(vectors, "_HELD_TOKENS", 1)
    apart = encoder.similarities(english(*texts), english(*reversed(texts)))
    assert all(np.array_equal(*both) for both in zip(together, apart, strict=True))


def test_a_lone_word_keeps_its_meaning(folder):
    assert similarity(folder, "cat", "cat") == pytest.approx(1, abs=1e-5)


def test_weights_are_converted_once_and_again_when_replaced(tmp_path, monkeypatch):
    calls, convert = [], vectors.convert
    monkeypatch.setattr(vectors, "convert", lambda *given: calls.append(given) or convert(*given))
    for writes, conversions in ((True, 1), (False, 1), (True, 2)):
        vectors._load.cache_clear()
        similarity(write_encoder(tmp_path) if writes else str(tmp_path))
        assert len(calls) == conversions


def test_features_are_the_same_with_the_languages_exchanged():
    chance = np.random.default_rng(0)
    cosines, posteriors = chance.random((9, 7)), chance.random((2, 9, 7))
    ours, theirs = chance.integers(18, size=9), chance.integers(18, size=7)
    turned = link_features(cosines.T, posteriors[::-1].transpose(0, 2, 1), theirs, ours)
    for name, values in link_features(cosines, posteriors, ours, theirs).items():
        assert pytest.approx(values) == turned[name].T, name


def test_the_encoder_alone_links_like_words_and_skips_unusable_pairs(folder):
    source = english("cat " * 201, "dog milk fur", "", "fur")
    target = english("cat", "fur dog milk", "cat", "fur")
    aligner = EncoderAligner(Encoder(folder))
    assert [it.shape for it in aligner.probabilities(source, target)] == [(201, 1), (3, 3), (0, 1), (1, 1)]
    assert np.stack(aligner.links(source, target)).T.tolist() == [[201, 2], [202, 3], [203, 1], [204, 5]]
    assert aligner.align(english(), english()) == []


def test_the_model_links_what_the_encoder_cannot(folder, everyday):
    ja, en = ["", "犬が新聞を買った。"], ["cat", "The dog bought the newspaper."]
    aligner = EncoderAligner(Encoder(folder), WordAligner(everyday))
    assert aligner.align(language("ja").analyse(ja[:1]), english(en[0])) == [[]]
    _, links = aligner.align(language("ja").analyse(ja), english(*en))
    words = {(ja[1][slice(*ours)], en[1][slice(*theirs)]) for ours, theirs in links}
    assert {("犬", "dog"), ("新聞", "newspaper"), ("買っ", "bought")} <= words


def test_align_takes_an_encoder_with_or_without_parallel_text(yakugo, folder, everyday, astronomy, tmp_path):
    rows = [{"id": 1, "ja": "", "en": "cat"}, {"id": 2, "ja": "SQL", "en": "SQL"}]
    call = "align", write_jsonl(tmp_path / "pairs.jsonl", rows), "--out", tmp_path / "out.jsonl", "--encoder", folder
    for model, is_alone in ((everyday, False), (astronomy, True)):
        assert ("encoder's alone" in yakugo(*call, "--model", model.root)) == is_alone
        assert [row["links"] for row in read_jsonl(tmp_path / "out.jsonl")] == [[], [{"ja": [0, 3], "en": [0, 3]}]]
        assert rejects_in(tmp_path) == [(1, "empty_side")]
    assert "Leave out" in yakugo(*call, "--model", everyday.root, "--comparable", status=2)


def test_a_name_is_downloaded_only_if_it_is_not_held(folder, monkeypatch):
    with pytest.raises(InputError, match=r"could not be downloaded \(no route\)"):
        Encoder("someone/tiny")
    for source in ("try_to_load_from_cache", "hf_hub_download"):
        with monkeypatch.context() as patch:
            patch.setattr(huggingface_hub, source, lambda name, file: str(Path(folder, file)))
            assert np.array_equal(similarity("someone/tiny"), similarity(folder))


@pytest.mark.parametrize("name", ["", "bert", "./missing", "/no/such"])
def test_a_mistyped_folder_is_not_sought_on_the_hub(name):
    with pytest.raises(InputError, match="neither a folder nor"):
        Encoder(name)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"model_type": "t5"}, "model_type"),
        ({"num_hidden_layers": 12}, "lack `encoder.layer.3"),
        ({"vocab_size": 5}, "tokenizer is of another model"),
        ({"vocab_size": 500}, "weights are of another model"),
        ({"max_position_embeddings": 512}, "weights are of another model"),
    ],
)
def test_a_configuration_that_does_not_fit_is_named(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        similarity(write_encoder(tmp_path, **changes))


@pytest.mark.parametrize("file", ["config.json", "tokenizer.json", "model.safetensors"])
def test_a_damaged_or_missing_file_is_named(tmp_path, file):
    path = Path(write_encoder(tmp_path), file)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match=f"{file}: "):
        similarity(str(tmp_path))
    path.unlink()
    with pytest.raises(InputError, match=f"has no {file}"):
        Encoder(str(tmp_path))


def test_a_missing_extra_is_named(folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "ctranslate2", None)
    with pytest.raises(InputError, match=r"needs ctranslate2\. Install yakugo\[encoder\]"):
        Encoder(folder)


def test_the_extra_is_imported_only_on_use():
    code = f"import sys, yakugo.models.encoder.aligner; assert not sys.modules.keys() & {checkpoint._LIBRARIES}"
    subprocess.run([sys.executable, "-c", code], check=True)
