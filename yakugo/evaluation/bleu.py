"""BLEU as it is reported: English in lower case, and Japanese as MeCab splits it."""

from collections.abc import Sequence

from sacrebleu.metrics.bleu import BLEU


def bleu_metric(lang: str, references: Sequence[str] | None = None) -> BLEU:
    """With `references`, they are tokenised once for many scorings."""
    kept = None if references is None else [references]
    return BLEU(lowercase=lang != "ja", tokenize="ja-mecab" if lang == "ja" else "13a", force=True, references=kept)
