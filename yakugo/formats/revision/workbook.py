"""Edits in an Excel workbook. Only the XML of the edited cells changes, since openpyxl drops what it cannot read."""

import posixpath
import re
import shutil
import zipfile
from collections.abc import Iterator
from copy import copy, deepcopy
from typing import BinaryIO, cast

from yakugo.formats.documents.nodes import Characters, Node, read_nodes, with_attribute
from yakugo.formats.documents.slots import write_pieces
from yakugo.formats.lines import Text, decode
from yakugo.formats.revision.changes import Change, Changes, Leaf, set_text, spliced
from yakugo.formats.xml import DECLARATION
from yakugo.formats.zips import open_package

Cell = tuple[str, int, int]  # a sheet's title, a row from 1 and a column from 0, as the reader's `PLACE`

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_TO_ESCAPE = re.compile("[\0-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")


def formula_cells(path: str) -> set[Cell]:
    """Their text is a result, which cannot be edited."""
    with open_package(path, "xlsx") as package:
        found = set[Cell]()
        for name, title in _parts(package)[0].items():
            if re.search(rb"<(?:\w+:)?f[\s>/]", package.read(name)):
                cells = _cells(_text(package, name), title)
                found |= {place for cell, place in cells if isinstance(cell, Node) and cell.child("f")}
        return found


def revise_xlsx(path: str, changes: Changes, out: BinaryIO) -> None:
    """An edited cell holds its own string, so others that shared it keep theirs, and it can never be a formula."""
    with open_package(path, "xlsx") as package, zipfile.ZipFile(out, "w") as revised:
        sheets, table = _parts(package)
        nodes = read_nodes(_text(package, table), lambda node: node.name == "si") if table else ()
        strings = [node for node in nodes if isinstance(node, Node) and node.name == "si"]
        titles = {place[0] for place in changes}
        for member in package.infolist():
            with revised.open(copy(member), "w") as file:
                if (title := sheets.get(member.filename)) in titles:
                    text = _text(package, member.filename)
                    pieces = (_revised(*it, changes, strings) for it in _cells(text, str(title)))
                    write_pieces(text, pieces, cast(BinaryIO, file), text.encoding)
                else:
                    with package.open(member) as given:
                        shutil.copyfileobj(given, file)


def _text(package: zipfile.ZipFile, name: str) -> Text:
    return decode(f"{package.filename}, {name}", cast(BinaryIO, package.open(name)), None, DECLARATION)


def _elements(package: zipfile.ZipFile, part: str, name: str) -> Iterator[dict[str, str]]:
    nodes = read_nodes(_text(package, part), lambda _: False)
    return (node.attributes for node in nodes if isinstance(node, Node) and node.name == name)


def _related(package: zipfile.ZipFile, part: str) -> Iterator[tuple[str, str, str]]:
    """The id, the kind and the name of each part that a part refers to."""
    folder, name = posixpath.split(part)
    for link in _elements(package, posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"):
        target = posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
        if target in package.NameToInfo:
            yield link["Id"], link["Type"].rpartition("/")[2], target


def _parts(package: zipfile.ZipFile) -> tuple[dict[str, str], str | None]:
    """The title of each sheet's part, and the part that holds the shared strings."""
    book = next((name for _, kind, name in _related(package, "") if kind == "officeDocument"), "xl/workbook.xml")
    titles = {sheet.get("id"): sheet["name"] for sheet in _elements(package, book, "sheet")}
    related = list(_related(package, book))
    strings = next((name for _, kind, name in related if kind == "sharedStrings"), None)
    return {name: titles[key] for key, _, name in related if key in titles}, strings


def _cells(text: Text, title: str) -> Iterator[tuple[Node | str, Cell]]:
    """A sheet in order. A row or a cell that does not say where it is follows the one before."""
    from openpyxl.utils.cell import coordinate_to_tuple

    row = column = 0
    for node in read_nodes(text, lambda node: node.name == "c"):
        if isinstance(node, Node) and node.name == "c":
            column = coordinate_to_tuple(node.attributes["r"])[1] if "r" in node.attributes else column + 1
            yield node, (title, row, column - 1)
            continue
        if isinstance(node, Node) and node.name == "row" and node.parent and node.parent.name == "sheetData":
            row, column = int(float(node.attributes.get("r", row + 1))), 0
        yield node if isinstance(node, str) else node.start, (title, row, -1)


def _revised(cell: Node | str, place: Cell, changes: Changes, strings: list[Node]) -> str:
    if isinstance(cell, str) or place not in changes:
        return cell if isinstance(cell, str) else cell.raw
    value = cell.child("v")
    string = strings[int(value.text)] if value and cell.attributes.get("t") == "s" else cell.child("is")
    if string is None:  # a string that is stored as if it were a formula's result
        plain = Node(
            cell.space, "t", {}, None, f"<{cell.prefix}t>", f"</{cell.prefix}t>", value.children if value else []
        )
        string = Node(cell.space, "is", {}, None, f"<{cell.prefix}is>", children=[plain])
    string = deepcopy(string, {id(string.parent): None})
    if not _edit(string, changes[place]):
        return cell.raw
    del changes[place]
    prefix, content = string.prefix, "".join(child.raw for child in string.children)
    space = "" if prefix == cell.prefix else f' {f"xmlns:{prefix}".rstrip(":")}="{string.space}"'
    return f"{with_attribute(cell.start, 't', 'inlineStr')}<{prefix}is{space}>{content}</{prefix}is>{cell.end}"


def _edit(string: Node, change: Change) -> bool:
    """Runs keep their formats. Ruby is dropped, since it counts the characters of the old text."""
    string.children = [it for it in string.children if not (isinstance(it, Node) and it.name == "rPh")]
    elements = [it.child("t") if it.name == "r" else it for it in string.children if isinstance(it, Node)]
    leaves: list[Leaf] = [
        (it, place)
        for it in elements
        if it and it.name == "t"
        for place, child in enumerate(it.children)
        if isinstance(child, Characters)
    ]
    edited = spliced(
        [_ESCAPED.sub(lambda it: chr(int(it[1], 16)), node.children[at].text) for node, at in leaves], change
    )
    for leaf, new in zip(leaves, edited or (), strict=bool(edited)):
        leaf[0].start = with_attribute(leaf[0].start, "xml:space", "preserve")
        set_text(leaf, _TO_ESCAPE.sub(lambda it: f"_x{ord(it[0]):04X}_", new), "\n")
    return bool(edited)
