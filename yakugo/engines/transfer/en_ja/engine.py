"""English into Japanese."""

from yakugo.engines.transfer.en_ja.chunks import read_chunks
from yakugo.engines.transfer.en_ja.sentences import SentenceWriter
from yakugo.engines.transfer.engine import Transfer
from yakugo.engines.transfer.layout import Writer, is_tag, usual_piece
from yakugo.engines.transfer.pieces import Piece
from yakugo.engines.transfer.source import Token
from yakugo.languages import language
from yakugo.models.counts.vocabulary import Vocabulary
from yakugo.selection.decision import Selection
from yakugo.store.tables import Tables

_POLITE = ["ます", "まし", "ませ", "ましょう", "です", "でしょう", "ください", "下さい"]


class EnglishToJapanese(Transfer):
    direction = ("en", "ja")

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        vocabulary = Vocabulary(tables, "ja")
        self._polite = bool(2 * vocabulary.count[vocabulary.ids(_POLITE)].sum() > vocabulary.sentences)

    def writer(self, selection: Selection, is_label: bool) -> Writer:
        def write(tokens: list[Token]) -> list[Piece]:
            return SentenceWriter(read_chunks(tokens, self.dictionary), self._polite, is_label).write()

        return lambda tokens: usual_piece(tokens, "en", is_label) or write(tokens)

    def finish(self, pieces: list[Piece]) -> str:
        """Without a comma at the start or next to other punctuation. Tags take no spaces."""
        runs, texts = [list[str]()], [piece.text for piece in pieces if piece.text]
        for before, text, after in zip(["。", *texts], texts, [*texts[1:], ""], strict=False):
            if is_tag(text):
                runs += [[text], []]
            elif text != "、" or (before not in ("。", "「", "（") and after not in ("、", "。", "？", "！")):
                runs[-1].append(text + " " * _needs_space(text, after))
        return "".join(map(language("ja").join, runs))


def _needs_space(text: str, after: str) -> bool:
    """After a colon, and between figures that would read as one. `join` parts words that are all in Latin letters."""
    runs_on = text[-1].isdigit() and after[:1].isdigit() and not (text + after).isascii()
    return runs_on or (text == ":" and bool(after))
