"""HTML, as sloppy as browsers accept it. Tags are never added, dropped or respelt."""

import html
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

from yakugo.errors import InputError
from yakugo.formats.columns import language_tagged
from yakugo.formats.documents import Use
from yakugo.formats.documents.inline import Kind, Part, content, merged, spelling, text_parts
from yakugo.formats.documents.slots import MAX_HELD, Piece, TextDocument, encoded, joined, line_ends, used_as
from yakugo.formats.lines import Text

# Whatever is cut off by the end of a block matches up to it, and so is tried again with more text.
_TOKEN = re.compile(
    r"""
      <!--(?:-?>|.*?(?:--!?>|\Z)) | <!\[CDATA\[.*?(?:\]\]>|\Z) | <\?(?:php|=).*?(?:\?>|\Z) | <%.*?(?:%>|\Z)
    | \{%[^\n]{0,500}?(?:%\}|\Z)
    | <(script|style|textarea)(?=[\s>])(?![^>]*/>).*?(?:</\1\s*>|\Z)
    | </?[a-z](?>(?:=\s*"[^"]*+"?|=\s*'[^']*+'?|[^>=]++|=)*)>?
    | <[!?/][^>]*+>?
    | .(?>(?:[^<{]++|<(?![a-z/!?%]|\Z)|\{(?!%|\Z))*)
    """,
    re.VERBOSE | re.I | re.S,
)
_TAG = re.compile(r"<(/?)([a-zA-Z][^\s/>]*)")
_ATTRIBUTE = re.compile(r"""([^\s"'<>/=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+)))?""")


def _names(names: str) -> frozenset[str]:
    return frozenset(names.split())


_INLINE = _names(
    "a abbr acronym b bdi bdo big cite data del dfn em font i ins mark nobr q rb ruby s small span"
) | _names("strike strong sub sup time u")
_CODE = _names("code kbd samp tt var math")
# An icon font draws a word, such as `delete`, as a picture.
_ICONS = _names("mat-icon md-icon mwc-icon v-icon")
_ICON_CLASS = re.compile(r"(?<!\S)(?:material-(?:icons|symbols)|google-symbols)")
_KEPT = _CODE | _ICONS | _names("pre svg rt rp")
_VOID = _names("area base br col embed hr img input link meta param source track wbr")
_END_OPTIONAL = _names("p li dt dd tr td th option rt rp")
_KINDS = {
    **dict.fromkeys(_CODE, Kind.WORD),
    **dict.fromkeys(("img", "input", "svg", *_ICONS), Kind.PICTURE),
    **dict.fromkeys(("wbr", "rt", "rp"), Kind.SILENT),
}
_LABELS = _names("button caption dt h1 h2 h3 h4 h5 h6 label legend optgroup option summary th title")
_WORDED_ATTRIBUTES = _names("alt title placeholder") | {
    f"aria-{name}" for name in ("label", "description", "placeholder", "roledescription", "valuetext")
}
_OWN_WORDED = {"optgroup": "label", "option": "label", "track": "label", "th": "abbr", "td": "abbr", "table": "summary"}
_WORDED_META = _names("description keywords og:title og:description twitter:title twitter:description")


class Html(TextDocument):
    declaration = re.compile(
        r"""(?:<meta\s[^<>]*?charset|\A<\?xml\s[^>]*?encoding)\s*=\s*["']?(?P<encoding>[-\w]+)""", re.I
    )
    needs_mark = True

    def pieces(self, text: Text) -> Iterator[Piece]:
        return html_pieces(self._with_language(token) for token in tokens(self.path, text.blocks()))

    def _with_language(self, token: str) -> str:
        """Browsers choose fonts and voices by the page's language."""

        def retagged(found: re.Match[str]) -> str:
            return found[1] + self.target if language_tagged(found[2]) == self.source != self.target else found[0]

        return re.sub(r"""([\s:]lang=["']?)([-\w]+)""", retagged, token) if token[:5].lower() == "<html" else token


def tokens(path: str, blocks: Iterable[str]) -> Iterator[str]:
    rest, carried, line = "", 0, 1
    for block in chain(blocks, [""]):
        rest += block
        if block and len(rest) < 2 * carried:
            continue  # a long token is not scanned again for every block
        found = [token[0] for token in _TOKEN.finditer(rest)]
        rest = found.pop() if block else ""
        line += line_ends("".join(found))
        if (carried := len(rest)) > MAX_HELD:
            problem = f"a tag, script or comment is longer than {MAX_HELD:,} characters. Split it."
            raise InputError.at(path, line, problem)
        yield from found


def html_pieces(tokens: Iterable[str]) -> Iterator[Piece]:
    held: list[Part] = []
    use = Use.TEXT  # of the element that holds the text

    def text(parts: list[Part]) -> Piece:
        return used_as(Use.MESSAGE if is_link(parts) and use is Use.TEXT else use, content(parts, spelling(_escape)))

    for part in chain(protected(part for token in tokens for part in parts_of(token)), [Part(Kind.BREAK, "")]):
        if part.kind is Kind.BREAK:
            yield from (text(held), part.piece)
            held = []
            if part.name in _LABELS or part.name in _END_OPTIONAL:
                use = Use.LABEL if part.name in _LABELS and not part.text else Use.TEXT
            continue
        if part.kind is Kind.OPEN and part.name == "a" and (end := _end_of_link(held)):
            # Links that only follow one another are a menu, not a sentence.
            yield from (text(held[:end]), "".join(between.raw for between in held[end:]))
            held = []
        held.append(part)


def is_link(parts: list[Part]) -> bool:
    """Whether they are a link and nothing else, as an item of a menu is."""
    names = [part.name.strip() for part in parts if part.kind is not Kind.TEXT or part.text.strip()]
    return names[:1] == names[-1:] == ["a"] and names.count("a") == 2


def _end_of_link(parts: list[Part]) -> int:
    """Where a link ends, if nothing but a separator follows it, or else 0."""
    end = len(parts)
    while end and parts[end - 1].kind is Kind.TEXT and not parts[end - 1].text.strip(" \t\r\n\xa0|·»>"):
        end -= 1
    return end if end and (parts[end - 1].kind, parts[end - 1].name) == (Kind.CLOSE, "a") else 0


def _escape(text: str) -> str:
    return html.escape(text, quote=False).replace("\xa0", "&nbsp;")


def parts_of(token: str) -> list[Part]:
    """A tag's `text` is "keep" if its content is not to be translated, "end" for an end tag and "void" without one."""
    tag = _TAG.match(token)
    if tag is None:
        is_code = token.startswith(("<!", "<?", "</", "<%")) or (token.startswith("{%") and token.endswith("%}"))
        return [Part(Kind.MARK, token)] if is_code else text_parts(token, html.unescape)
    name = tag[2].lower()
    if tag[1]:
        return [Part(Kind.CLOSE if name in _INLINE else _KINDS.get(name, Kind.BREAK), token, "end", name)]
    if name in ("script", "style", "textarea"):
        return [Part(Kind.BREAK, token, "void")]
    found = list(_ATTRIBUTE.finditer(token, tag.end()))
    values = {
        match[1].lower(): (match[match.lastindex or 1] if match.lastindex != 1 else "").lower() for match in found
    }
    # On the whole page, these only tell a browser not to offer its own translation.
    barred = (values.get("translate") == "no" or "notranslate" in values.get("class", "").split()) and name not in (
        "html",
        "body",
    )
    piece = token if barred else _with_attributes(token, found, _worded(name, values))
    if name in _VOID or token.endswith("/>"):
        return [Part(Kind.MARK if name in _INLINE else _KINDS.get(name, Kind.BREAK), piece, "void", name)]
    if name in _INLINE and _ICON_CLASS.search(values.get("class", "")):
        return [Part(Kind.PICTURE, piece, "keep", name)]
    if barred or name in _KEPT:
        return [Part(Kind.WORD if name in _INLINE else _KINDS.get(name, Kind.BREAK), piece, "keep", name)]
    return [Part(Kind.OPEN if name in _INLINE else Kind.BREAK, piece, name=name)]


def _worded(name: str, values: dict[str, str]) -> frozenset[str]:
    if name == "meta":
        return _names("content" if (values.get("name") or values.get("property")) in _WORDED_META else "")
    is_button = name == "input" and values.get("type") in ("button", "submit", "reset")
    return _WORDED_ATTRIBUTES | {"value" if is_button else _OWN_WORDED.get(name, "")}


def _with_attributes(token: str, found: list[re.Match[str]], worded: frozenset[str]) -> Piece:
    pieces, position = list[Piece](), 0
    for match in found:
        if match[1].lower() in worded and (group := match.lastindex or 1) > 1:
            value = content(text_parts(match[group], html.unescape), spelling(html.escape))
            value = used_as(Use.MESSAGE, value)
            if group == 4:  # a bare value needs quotation marks once it may hold a space
                value = encoded(value, match[group], '"{}"'.format)
            pieces += [token[position : match.start(group)], value]
            position = match.end(group)
    return joined([*pieces, token[position:]])


def protected(parts: Iterable[Part]) -> Iterator[Part]:
    """Each element that is not to be translated as one part, with all that is in it."""
    held: list[Part] = []
    stack: list[str] = []
    opened = Counter[str]()  # the names on the stack
    for part in parts:
        is_tag = part.kind is not Kind.TEXT and bool(part.name)
        if stack and is_tag:
            unclosed = (
                not opened[part.name] if part.text == "end" else stack == [part.name] and part.name in _END_OPTIONAL
            )
            if unclosed and (part.name not in _INLINE or part.name == "ruby"):
                yield merged(held[0].kind, held)
                stack = []
        if stack:
            held.append(part._replace(piece=part.raw))
            if is_tag and part.text == "end":
                depth = opened[part.name]
                while depth and opened[part.name] == depth:
                    opened[stack.pop()] -= 1
            elif is_tag and part.text != "void":
                stack.append(part.name)
                opened[part.name] += 1
            if not stack:
                yield merged(held[0].kind, held)
        elif is_tag and part.text == "keep":
            held, stack, opened = [part], [part.name], Counter([part.name])
        else:
            yield part
    if stack:
        yield merged(held[0].kind, held)
