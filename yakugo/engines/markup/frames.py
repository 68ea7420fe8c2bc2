"""What keeps its place at either end of a line: a list mark, a label's colon or ellipsis, and tags around it all."""

import re
import unicodedata
from typing import NamedTuple

from yakugo.engines.markup.excerpts import Excerpt
from yakugo.formats.documents import Use
from yakugo.languages.base import Language

_LIST_MARK = r"""
      [①-⒛⓫-⓾❶-➓㉑-㉟㊱-㊿㋐-㋾](?![を、～〜①-⑳]|[とのはがにで][^ぁ-ん])             # but not ①と②を押す
    | [※＊]\d{1,2}(?=[\s:：)）])[:：)）]? | ※ | [・･•‣▪▫◦▶►■□●○〇◎◆◇▲△▼▽★☆✓✔☐☑](?![・･■□●○〇△×年月日時円階番]|.[○〇])
    | [-–*+－＊](?=\s+[^\s\d]) | ＊
    | [(（](?:\d{1,2}|[a-zａ-ｚア-ン]|[ivx]{2,4})[)）](?![をはがのにと][^ぁ-ん])
    | (?:\d{1,2}[.．])*\d{1,2}[.．)）](?=\s|[^\0-\x7f\d]) | \d{1,2}(?:[.．-]\d{1,2})*(?=\u3000)
    | (?:[a-z]\.|[a-zA-Z]\))(?=\s) | [ア-ンａ-ｚ](?:[.．)）]|(?=\s+[^\sァ-ー]|\s+\S\S))
"""
_HEAD = re.compile(rf"\s*(?:<(g\d+)>\s*(?:{_LIST_MARK})\s*</\1>|((?:<g\d+>)*)(?:{_LIST_MARK}))\s*", re.X)
_AROUND = re.compile(r"(<([a-zA-Z][-\w:]*)(?: [^<>]*)?>)((?:(?!</?\2[ >]).)+)(</\2>)", re.S)
_ENDING = re.compile(r"(?<=[^\s.:…・]) ?(\.{3}|…+|・{3}|[:：])\s*\Z")
_WORDS = re.compile(r"(?<![<%])(?<!</)[^\W\d_①-⒛]")
_LABEL = re.compile(r"[^a-z][^ ]{0,20}(?: [^ ]+){0,2}")
_KEY = re.compile(r"(?:^|[ (（]|\b[A-Z][a-z]*)[&_][A-Za-z]")
_OWN_ENDING = re.compile(r"(?<=[^ .。:：…、,])[ .。:：…、,]+(?=(?:</\w+>)*\Z)")
_WIDE_ASCII = re.compile("[！-～]")


class Frame(NamedTuple):
    opening: str = ""  # tags
    mark: str = ""  # with the white space around it
    ending: str = ""
    closing: str = ""

    def trimmed(self, translation: str) -> str:
        """Without what the ending takes the place of."""
        return _OWN_ENDING.sub("", translation) if self.ending else translation

    def around(self, translation: str, target: Language) -> str:
        mark, ending = self.mark, self.ending
        if target.separator:
            mark = _narrow(mark).rstrip() + target.separator if mark else ""
            ending = "..." if ending.startswith("・") else _narrow(ending)
        return f"{self.opening}{mark}{translation}{ending}{self.closing}"


def _narrow(text: str) -> str:
    return _WIDE_ASCII.sub(lambda found: unicodedata.normalize("NFKC", found[0]), text)


def take_frame(line: Excerpt, use: Use) -> tuple[Excerpt, Frame]:
    """A frame is only taken from around some words. A sentence also keeps its ending, which tells an engine much."""
    frame = Frame()
    if found := _AROUND.fullmatch(line.text):
        line, frame = line[slice(*found.span(3))], Frame(opening=found[1], closing=found[4])
    if (found := _HEAD.match(line.text)) and _WORDS.search(line.text, found.end()):
        tags = found[2] or ""
        frame = frame._replace(mark=found[0].replace(tags, "", 1))
        line = Excerpt.joined([line[slice(*found.span(2))], line[found.end() :]]) if tags else line[found.end() :]
    if (found := _ENDING.search(line.text)) and _WORDS.search(line.text):
        is_colon = found[1] in ":："
        is_label = use is Use.LABEL or _LABEL.fullmatch(line.text, 0, found.start()) or _KEY.search(line.text)
        if use is not Use.TEXT or is_colon or _KEY.search(line.text):
            line, frame = line[: found.start()] if is_label else line, frame._replace(ending=found[1])
    return line, frame
