"""Japanese into English."""

from yakugo.engines.transfer.engine import Transfer
from yakugo.engines.transfer.ja_en.clauses import ClauseWriter
from yakugo.engines.transfer.ja_en.phrases import PhraseReader
from yakugo.engines.transfer.ja_en.terms import TermReader
from yakugo.engines.transfer.layout import Writer, is_tag, usual_piece
from yakugo.engines.transfer.pieces import Piece
from yakugo.languages import language
from yakugo.models.counts.vocabulary import Vocabulary
from yakugo.models.syntax.parser import Parser
from yakugo.selection.decision import Selection
from yakugo.selection.scorers.valency import Valency
from yakugo.store.tables import Tables


class JapaneseToEnglish(Transfer):
    direction = ("ja", "en")

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self._parser = Parser(tables)
        self._valency = Valency(tables) if Valency.works_with(tables) else None
        vocabulary = Vocabulary(tables, "en")
        short, full = vocabulary.count[vocabulary.ids(["n't", "not"])]
        self._contracted = bool(short > full)

    def writer(self, selection: Selection, is_label: bool) -> Writer:
        batch = selection.batch
        chunks = batch.once("chunks", lambda: self._parser.parse(batch.source))
        frames = self._valency.frames(batch, selection.best) if self._valency else {}
        roles = {word: frame.roles for word, frame in frames.items()}
        reader = PhraseReader(chunks, roles, TermReader(selection, self.dictionary, is_label))
        clauses = ClauseWriter(self._contracted, is_label)
        return lambda tokens: usual_piece(tokens, "ja", is_label) or clauses.sentence(reader.read(tokens))

    def finish(self, pieces: list[Piece]) -> str:
        """With spaces, and a capital after each stop. A tag clings to the words that it encloses."""
        words: list[str] = []
        opening, capital = "", True
        for piece in pieces:
            text = piece.text
            if not text or (text == "," and not piece.source and (capital or words[-1] == ",")):
                continue
            if text == "." and words and words[-1].endswith(".m.") and not opening:
                capital = True
                continue
            if is_tag(text):
                if text[1] == "/" and words and not opening:
                    words[-1] += text
                else:
                    opening += text
                continue
            if capital and not piece.fixed:
                text = text[0].upper() + text[1:]
            capital = text in (".", "?", "!") or (capital and text in ("“", "(", "["))
            words.append(opening + text)
            opening = ""
        return language("en").join(words) + opening
