"""A tiny random encoder in a folder, and a slow, obvious twin of the network that runs it."""

import json
import string

import numpy as np
from safetensors.numpy import save_file
from scipy.special import erf, softmax

PIECES = ["[UNK]", "[CLS]", "[SEP]", "?", *string.ascii_letters, *(f"##{it}" for it in string.ascii_lowercase)]
WIDTH, HEADS, LAYERS, POSITIONS = 64, 4, 3, 24


def _tokenizer():
    return {
        "version": "1.0",
        "added_tokens": [],
        "normalizer": {
            "type": "BertNormalizer",
            "clean_text": True,
            "handle_chinese_chars": True,
            "lowercase": False,
            "strip_accents": None,
        },
        "pre_tokenizer": {"type": "BertPreTokenizer"},
        "post_processor": {"type": "BertProcessing", "cls": ["[CLS]", 1], "sep": ["[SEP]", 2]},
        "model": {
            "type": "WordPiece",
            "unk_token": "[UNK]",
            "continuing_subword_prefix": "##",
            "max_input_chars_per_word": 100,
            "vocab": {piece: number for number, piece in enumerate(PIECES)},
        },
    }


def random_weights():
    chance, weights = np.random.default_rng(0), {}

    def add(name, shape, scale, mean=0, bias=True):
        weights[f"{name}.weight"] = chance.normal(mean, scale, shape).astype(np.float32)
        if bias:
            weights[f"{name}.bias"] = chance.normal(0, 0.1, shape[0]).astype(np.float32)

    for name, rows, scale in (("word", len(PIECES), 1), ("position", POSITIONS, 0.3), ("token_type", 2, 0.3)):
        add(f"embeddings.{name}_embeddings", (rows, WIDTH), scale, bias=False)
    add("embeddings.LayerNorm", (WIDTH,), 0.1, mean=1)
    for layer in (f"encoder.layer.{number}" for number in range(LAYERS)):
        for name in ("self.query", "self.key", "self.value", "output.dense"):
            add(f"{layer}.attention.{name}", (WIDTH, WIDTH), 0.1)
        add(f"{layer}.intermediate.dense", (2 * WIDTH, WIDTH), 0.1)
        add(f"{layer}.output.dense", (WIDTH, 2 * WIDTH), 0.1)
        for name in ("attention.output", "output"):
            add(f"{layer}.{name}.LayerNorm", (WIDTH,), 0.1, mean=1)
    return weights


def write_encoder(folder, rename=str, **changes):
    """`rename` gives each weight's name in the file, and `changes` go into config.json."""
    config = {"model_type": "bert", "hidden_size": WIDTH, "num_attention_heads": HEADS, "num_hidden_layers": LAYERS}
    config |= {"max_position_embeddings": POSITIONS, "vocab_size": len(PIECES)}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "config.json").write_text(json.dumps(config | changes))
    (folder / "tokenizer.json").write_text(json.dumps(_tokenizer()))
    save_file({rename(name): values for name, values in random_weights().items()}, folder / "model.safetensors")
    return str(folder)


def hidden_states(pieces, layers, first_position):
    """BERT in floating point (Devlin et al.)."""
    weights = random_weights()

    def linear(name, x):
        return x @ weights[f"{name}.weight"].T + weights[f"{name}.bias"]

    def norm(name, x):
        x = (x - x.mean(axis=1, keepdims=True)) / x.std(axis=1, keepdims=True)
        return x * weights[f"{name}.LayerNorm.weight"] + weights[f"{name}.LayerNorm.bias"]

    rows = {
        "word": list(map(PIECES.index, pieces)),
        "position": first_position + np.arange(len(pieces)),
        "token_type": 0,
    }
    x = norm("embeddings", sum(weights[f"embeddings.{name}_embeddings.weight"][row] for name, row in rows.items()))
    for layer in (f"encoder.layer.{number}" for number in range(layers)):
        parts = (np.hsplit(linear(f"{layer}.attention.self.{it}", x), HEADS) for it in ("query", "key", "value"))
        heads = [softmax(q @ k.T / np.sqrt(WIDTH / HEADS), axis=1) @ v for q, k, v in zip(*parts, strict=True)]
        x = norm(f"{layer}.attention.output", x + linear(f"{layer}.attention.output.dense", np.hstack(heads)))
        inner = linear(f"{layer}.intermediate.dense", x)
        x = norm(f"{layer}.output", x + linear(f"{layer}.output.dense", inner * (1 + erf(inner / np.sqrt(2))) / 2))
    return x
