"""Words as an encoder's subword pieces. Each is split on its own, so no piece crosses one of yakugo's tokens."""

from yakugo.errors import InputError
from yakugo.models.encoder.checkpoint import CURE, Checkpoint

_MOST_PIECES = 16  # of one word; the rest of a long URL would only cost time


class Splitter:
    def __init__(self, checkpoint: Checkpoint) -> None:
        import tokenizers

        tokenizers.set_max_threads(1)
        try:
            self._tokenizer = tokenizers.Tokenizer.from_file(str(checkpoint.tokenizer)).compile()
        except (OSError, ValueError) as error:
            raise InputError(f"{checkpoint.tokenizer}: the tokenizer cannot be read ({error}). {CURE}") from error
        ends = self._tokenizer.encode("", padding=None, truncation=None).ids
        if len(ends) != 2 or self._tokenizer.get_vocab_size() > checkpoint.architecture.vocab_size:
            raise InputError(f"{checkpoint.tokenizer}: the tokenizer is of another model than config.json. {CURE}")
        self.opening, self.closing = ends
        self._space = self._tokenizer.token_to_id("▁")  # SentencePiece would put one before most Japanese words

    def split(self, words: list[str]) -> list[list[int]]:
        """At least one piece for each word. One that the tokenizer drops, such as a control character, is `?`."""
        encodings = self._tokenizer.encode_batch(
            [*words, "?"], add_special_tokens=False, encode_special_tokens=True, padding=None, truncation=None
        )
        *pieces, unknown = ([piece for piece in it.ids if piece != self._space][:_MOST_PIECES] for it in encodings)
        return [own or unknown for own in pieces]
