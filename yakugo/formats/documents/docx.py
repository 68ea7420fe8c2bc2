"""Word documents: the body, headers, footers, notes, comments and text boxes."""

import copy
import re
import shutil
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import groupby
from typing import BinaryIO, cast

from yakugo.errors import InputError
from yakugo.formats.documents import Document, Segment, Use
from yakugo.formats.documents.inline import Kind, Part, content, merged
from yakugo.formats.documents.nodes import Characters, Node, read_nodes
from yakugo.formats.documents.slots import Piece, Slot, filled, joined, segments_of, used_as, written
from yakugo.formats.lines import Text, decode
from yakugo.formats.xml import escape
from yakugo.formats.zips import open_package
from yakugo.store.run.records import Reject

_STORY = re.compile(r"word/(document|header|footer|footnotes|endnotes|comments)\d*\.xml")
_CONTAINERS = ("hyperlink", "ins", "moveTo", "smartTag", "customXml", "fldSimple", "sdt", "sdtContent", "dir", "bdo")
_RANGE = re.compile(r"(bookmark|commentRange|perm|moveToRange|moveFromRange)(Start|End)")
_KINDS = {
    **dict.fromkeys(("br", "cr", "tab", "ptab", "pPr"), Kind.BREAK),
    **dict.fromkeys(("proofErr", "lastRenderedPageBreak", "softHyphen", "del", "moveFrom"), Kind.SILENT),
    **dict.fromkeys(("oMath", "sym", "object"), Kind.WORD),
    **dict.fromkeys(("drawing", "pict"), Kind.PICTURE),
}
# Word starts a new run where the script or the proofing language changes, and a converter where letters are set closer.
_INVISIBLE = re.compile(
    r"""</?(?:\w+:)?(?:rPr|lang|noProof|webHidden|spacing|kern|w|fitText|snapToGrid|[bi]Cs|szCs)(?=[\s/>])[^>]*>
      | \s(?:\w+:)?(?:hint|cs|cstheme)=(?:"[^"]*"|'[^']*') | <(?:\w+:)?rFonts\s*/>""",
    re.X,
)
# Japanese Word gives its heading styles a bare digit for an id.
_HEADING = re.compile(
    r"""outlineLvl\s[^>]*["'][0-8]|pStyle\s[^>]*["'](?:heading\d|(?:sub)?title|caption|\d)["']""", re.I
)
_FORMAT = "format"


class Docx(Document):
    """Paragraphs stand for lines. Every part of the package without text, and every unchanged paragraph, is copied."""

    def segments(self) -> Iterator[Segment | Reject]:
        with open_package(self.path, "docx") as package:
            stories = [member for member in package.infolist() if _STORY.fullmatch(member.filename)]
            if not stories:
                raise InputError(f"{self.path}: not a Word document. Save it again as .docx.")
            for member in package.infolist():  # damage shows now, and not when the translation is written
                with package.open(member) as file:
                    while member not in stories and file.read(1 << 20):
                        pass
            paragraph = 0
            for member in stories:
                with self._open(package, member) as text:
                    for piece in _pieces(text):
                        paragraph += isinstance(piece, Slot)
                        yield from (found._replace(line=paragraph) for found in segments_of(text, [piece]))

    def write(self, translations: Iterator[str], out: BinaryIO) -> None:
        with open_package(self.path, "docx") as package, zipfile.ZipFile(out, "w") as translated:
            for member in package.infolist():
                with translated.open(copy.copy(member), "w") as file:
                    if not _STORY.fullmatch(member.filename):
                        with package.open(member) as given:
                            shutil.copyfileobj(given, file)
                        continue
                    with self._open(package, member) as text:
                        file.write(("\ufeff" * text.marked).encode(text.encoding))
                        file.writelines(piece.encode(text.encoding) for piece in written(_pieces(text), translations))

    @contextmanager
    def _open(self, package: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[Text]:
        with package.open(member) as file:
            yield decode(f"{self.path}, {member.filename}", cast(BinaryIO, file), "utf-8")


def _is_paragraph(node: Node) -> bool:
    return node.name == "p" and "wordprocessingml" in node.space


def _pieces(text: Text) -> Iterator[Piece]:
    for node in read_nodes(text, _is_paragraph):
        yield node if isinstance(node, str) else _whole(node)


def _whole(node: Node | Characters) -> Piece:
    """An element that is copied, but for the paragraphs in it."""
    if isinstance(node, Characters):
        return node.raw
    if not _is_paragraph(node):
        return joined([node.start, *map(_whole, node.children), node.end])
    parts = list(_formatted(_fields(_parts(node))))
    inside = used_as(_use(node), content(parts, partial(_spell, node.prefix, _usual_run(parts))))
    if isinstance(inside, str):
        return node.raw

    def fill(translations: Iterator[str]) -> str:
        texts = [next(translations) for _ in inside.segments]
        unchanged = texts == [segment.text for segment in inside.segments]
        return node.raw if unchanged else node.start + filled(inside, iter(texts)) + node.end

    return Slot(node.raw, inside.segments, fill)


def _use(paragraph: Node) -> Use:
    if (properties := paragraph.child("pPr")) and _HEADING.search(properties.raw):
        return Use.LABEL
    return Use.MESSAGE if paragraph.parent and paragraph.parent.name == "tc" else Use.TEXT


def _parts(parent: Node) -> Iterator[Part]:
    """Each thing in a run becomes a run of its own. The name of TEXT is how its run starts, with its properties."""
    for child in parent.children:
        if isinstance(child, Characters):
            continue
        if child.name == "r" and child.space == parent.space:
            yield from _run(child)
        elif child.name in _CONTAINERS and child.end:
            properties = [node for node in child.children if isinstance(node, Node) and _is_properties(node)]
            yield Part(Kind.OPEN, child.start + "".join(node.raw for node in properties), name=child.name)
            yield from _parts(child)
            yield Part(Kind.CLOSE, child.end, name=child.name)
        elif found := _RANGE.fullmatch(child.name):
            kind = Kind.OPEN if found[2] == "Start" else Kind.CLOSE
            yield Part(kind, child.raw, name=f"{found[1]} {child.attributes.get('id')}")
        elif not _is_properties(child):
            yield Part(_KINDS.get(child.name, Kind.MARK), _whole(child))


def _is_properties(node: Node) -> bool:
    return node.name.endswith("Pr") and node.name != "pPr"


def _run(run: Node) -> Iterator[Part]:
    properties = run.child("rPr")
    start = run.start + (properties.raw if properties else "")
    for child in run.children:
        if isinstance(child, Characters) or child is properties:
            continue
        piece = joined([start, _whole(child), run.end])
        if child.name in ("t", "noBreakHyphen"):
            yield Part(Kind.TEXT, piece, child.text if child.name == "t" else "\u2011", start)
        elif child.name == "ruby" and (base := child.child("rubyBase")):
            yield from _parts(base)  # a reading has no place over a translation
        else:
            yield Part(_KINDS.get(child.name, Kind.MARK), piece, name=child.attributes.get("fldCharType", ""))


def _fields(parts: Iterator[Part]) -> list[Part]:
    """A field is begin, instructions, separate, result, end: a pair around its result, or one mark without any."""
    result, begun = list[Part](), list[int]()
    for part in parts:
        role = part.name if part.kind is Kind.MARK else ""
        result.append(part)
        if role == "begin":
            begun.append(len(result) - 1)
        elif role == "separate" and begun:
            result[begun[-1] :] = [merged(Kind.OPEN, result[begun[-1] :])._replace(name="field")]
        elif role == "end":
            start = begun.pop() if begun else None
            if start is not None and result[start].kind is Kind.MARK:
                result[start:] = [merged(Kind.MARK, result[start:])]
            else:
                result[-1] = part._replace(kind=Kind.CLOSE, name="field")
        elif part.kind is Kind.CLOSE and [before.name for before in result[-2:-1]] == [part.name]:
            # Word leaves an empty bookmark at the last edit, even inside a word.
            result[-2:] = [merged(Kind.SILENT, result[-2:])] if part.name.startswith("bookmark") else result[-2:]
    return result


def _look(run: str) -> str:
    """What is visible of a run's properties."""
    return "".join(_INVISIBLE.sub("", _INVISIBLE.sub("", run.partition(">")[2])).split())


def _usual_run(parts: list[Part]) -> str:
    """Text that belongs to no pair takes the plainest look in the paragraph, or of those the commonest."""
    sizes = Counter[str]()
    for part in parts:
        if part.kind is Kind.TEXT:
            sizes[part.name] += len(part.text.strip())
    return min(sizes, key=lambda run: (not sizes[run], _look(run).count("<"), -sizes[run]), default="")


def _formatted(parts: list[Part]) -> Iterator[Part]:
    """Puts a pair around each stretch of text that looks different from the usual."""
    usual = current = _look(_usual_run(parts))
    for part in parts:
        look = _look(part.name) if part.kind is Kind.TEXT else current if part.kind is Kind.SILENT else usual
        if look != current:
            if current != usual:
                yield Part(Kind.CLOSE, "", name=_FORMAT)
            if look != usual:
                yield Part(Kind.OPEN, "", part.name, _FORMAT)
            current = look
        yield part
    if current != usual:
        yield Part(Kind.CLOSE, "", name=_FORMAT)


def _spell(prefix: str, usual: str, parts: list[Part]) -> str:
    run, pieces = usual, []
    for is_text, group in groupby(parts, lambda part: part.kind is Kind.TEXT):
        if is_text:
            text = escape("".join(part.text for part in group))
            pieces.append(f'{run}<{prefix}t xml:space="preserve">{text}</{prefix}t></{prefix}r>')
            continue
        for part in group:
            run = (part.text or usual) if part.name == _FORMAT else run
            pieces.append(part.raw)
    return "".join(pieces)
