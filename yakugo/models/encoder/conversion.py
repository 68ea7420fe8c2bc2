"""The lower layers of a checkpoint as an int8 CTranslate2 model, made without PyTorch."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from yakugo.errors import InputError
from yakugo.kernels import Array, Floats
from yakugo.models.encoder.checkpoint import CURE, Checkpoint

_ROWS = 1 << 14  # quantised at a time: XLM-R's word embeddings alone are 770 MB


class _Weights:
    """The file is mapped anew for each read, so that what has been read leaves memory."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with self._open() as file:
            keys = file.keys()
            self._keys = {_plain_name(key): key for key in keys}
            self._rows = {key: (file.get_slice(key).get_shape() or [0])[0] for key in keys}

    def _open(self) -> Any:
        from safetensors import safe_open

        return safe_open(self._path, "numpy")

    def blocks(self, name: str) -> Iterator[Floats]:
        if name not in self._keys:
            raise InputError(f"{self._path}: the weights lack `{name}`. {CURE}")
        key = self._keys[name]
        for first in range(0, self._rows[key], _ROWS):
            with self._open() as file:
                yield file.get_slice(key)[first : min(first + _ROWS, self._rows[key])].astype(np.float32)

    def read(self, name: str) -> Floats:
        return np.concatenate(list(self.blocks(name)))

    def fill_matrix(self, spec: Any, *names: str) -> None:
        """Stacks the matrices, with a scale for each row."""
        rows, scales = [], []
        for block in (block for name in names for block in self.blocks(f"{name}.weight")):
            scales.append(127 / np.maximum(np.abs(block).max(axis=1), 1e-12))
            rows.append(np.rint(block * scales[-1][:, None]).astype(np.int8))
        spec.weight, spec.weight_scale = np.concatenate(rows), np.concatenate(scales)

    def fill_linear(self, spec: Any, *names: str) -> None:
        self.fill_matrix(spec, *names)
        spec.bias = np.concatenate([self.read(f"{name}.bias") for name in names])

    def fill_norm(self, spec: Any, name: str) -> None:
        spec.gamma, spec.beta = self.read(f"{name}.LayerNorm.weight"), self.read(f"{name}.LayerNorm.bias")


def _plain_name(key: str) -> str:
    return key.removeprefix("bert.").removeprefix("roberta.").replace(".gamma", ".weight").replace(".beta", ".bias")


def convert(checkpoint: Checkpoint, layers: int) -> dict[str, Array]:
    """The bytes of each file of the model."""
    from ctranslate2 import specs
    from safetensors import SafetensorError

    architecture = checkpoint.architecture
    encoder = specs.TransformerEncoderSpec(
        layers,
        architecture.num_attention_heads,
        pre_norm=False,
        activation=specs.Activation.GELU,
        layernorm_embedding=True,
    )
    try:
        _fill(encoder, _Weights(checkpoint.weights), architecture.first_position)
    except (SafetensorError, TypeError) as error:  # NumPy has no bfloat16
        raise InputError(
            f"{checkpoint.weights}: the weights cannot be read ({error}). Fetch them again, as float32 or float16."
        ) from error
    shapes = (*encoder.embeddings[0].weight.shape, len(encoder.position_encodings.encodings))
    if shapes != (architecture.vocab_size, architecture.hidden_size, architecture.positions):
        raise InputError(f"{checkpoint.weights}: the weights are of another model than config.json. {CURE}")
    model = specs.TransformerEncoderModelSpec(encoder)
    model.register_vocabulary(map(str, range(model.get_vocabulary_size())))  # it is only ever given ids
    model.config.unk_token, model.config.layer_norm_epsilon = "0", architecture.layer_norm_eps
    model.validate()
    with tempfile.TemporaryDirectory() as folder:
        model.save(folder)
        return {file.name: np.fromfile(file, np.uint8) for file in Path(folder).iterdir()}


def _fill(encoder: Any, weights: _Weights, first_position: int) -> None:
    encoder.scale_embeddings = False
    weights.fill_matrix(encoder.embeddings[0], "embeddings.word_embeddings")
    positions = weights.read("embeddings.position_embeddings.weight")[first_position:]
    # Every piece is of the first token type, so that embedding is a constant.
    encoder.position_encodings.encodings = positions + weights.read("embeddings.token_type_embeddings.weight")[0]
    weights.fill_norm(encoder.layernorm_embedding, "embeddings")
    for number, layer in enumerate(encoder.layer):
        name, attention = f"encoder.layer.{number}", layer.self_attention
        weights.fill_linear(attention.linear[0], *(f"{name}.attention.self.{it}" for it in ("query", "key", "value")))
        weights.fill_linear(attention.linear[1], f"{name}.attention.output.dense")
        weights.fill_norm(attention.layer_norm, f"{name}.attention.output")
        weights.fill_linear(layer.ffn.linear_0, f"{name}.intermediate.dense")
        weights.fill_linear(layer.ffn.linear_1, f"{name}.output.dense")
        weights.fill_norm(layer.ffn.layer_norm, f"{name}.output")
