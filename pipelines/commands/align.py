"""`yakugo align`."""

from enum import StrEnum
from functools import partial
from typing import Annotated

import typer

from yakugo.errors import InputError
from yakugo.pipelines.commands import EncodingOption, ModelOption, counted, warn, warn_of_rejects


class LinkFormat(StrEnum):
    JSONL = "jsonl"
    PHARAOH = "pharaoh"
    TOKENS = "tokens"


def align(
    pairs: Annotated[str, typer.Argument(help="JSON Lines: {id, ja, en}.")],
    model: ModelOption,
    out: Annotated[str, typer.Option(help="JSON Lines: {id, links: [{ja: [start, end], en: [start, end]}]}.")],
    comparable: Annotated[bool, typer.Option("--comparable", help="The pairs are loosely matching documents.")] = False,
    link_format: Annotated[
        LinkFormat, typer.Option("--format", help="pharaoh: i-j by token. tokens: the same, after both sides' tokens.")
    ] = LinkFormat.JSONL,
    encoding: EncodingOption = None,
    encoder: Annotated[
        str | None, typer.Option(help="Also use a pretrained encoder: a folder, or a name on the Hugging Face Hub.")
    ] = None,
) -> None:
    """Link the words of new pairs with a saved model."""
    from yakugo.formats.items import answer_items, rejects_beside
    from yakugo.models.alignment.items import PairItems
    from yakugo.models.alignment.links import WordAligner
    from yakugo.models.comparable.aligner import ComparableAligner
    from yakugo.models.encoder.aligner import EncoderAligner
    from yakugo.models.encoder.vectors import Encoder
    from yakugo.store.model import Model

    if comparable and encoder is not None:
        raise InputError("an encoder links sentences, not comparable documents. Leave out --encoder or --comparable.")
    opened = Model.open(model)
    kind = ComparableAligner if comparable else WordAligner
    aligner: ComparableAligner | WordAligner | EncoderAligner
    if encoder is not None:
        aligner = EncoderAligner(Encoder(encoder), WordAligner(opened) if opened.has(*kind.needs) else None)
        if not opened.has(*kind.needs):
            warn("the model has no parallel corpus, so the links are the encoder's alone.")
    elif opened.has(*kind.needs):
        aligner = kind(opened)
    else:
        corpus, other = ("comparable", "leave out") if comparable else ("parallel", "pass --encoder or")
        raise InputError(
            f"{opened.root}: the model has no {corpus} corpus. Build it with one, or {other} --comparable."
        )
    items = PairItems((opened.config.source, opened.config.target), aligner.align, aligner.max_tokens)
    pharaoh = partial(items.as_pharaoh, with_tokens=link_format == LinkFormat.TOKENS)
    answer = items.as_json if link_format == LinkFormat.JSONL else pharaoh
    tally = answer_items(pairs, out, items.problem_with, answer, encoding)
    print(f"Aligned {counted(tally.kept, 'pair')} in {out}.")
    warn_of_rejects(tally.rejected, rejects_beside(out))
