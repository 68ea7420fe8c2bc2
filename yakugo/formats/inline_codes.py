"""The inline elements of TMX and XLIFF, and a corpus's text with placeholders where they stood."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from enum import Enum, auto

from yakugo.formats.placeholders import free_numbers
from yakugo.formats.xml import Element, attributes_of, local_name, text_of


class Code(Enum):
    SPAN = auto()  # holds text to translate
    START = auto()  # the two halves of a pair, each an element of its own
    END = auto()
    WHOLE = auto()  # its content is the original file's code, or protected text


_STARTS = ("bpt", "bx", "sc", "sm")
_ENDS = ("ept", "ex", "ec", "em")
_ANNOTATIONS = ("mrk", "sm", "em")
_PAIRED_BY = ("rid", "i", "startRef", "id")


def code_of(name: str, attributes: Mapping[str, str]) -> tuple[Code, str]:
    """The kind of an inline element, and a key that the halves of a pair share."""
    key = next((attributes[name] for name in _PAIRED_BY if name in attributes), "")
    if name in _STARTS or name in _ENDS:
        return Code.START if name in _STARTS else Code.END, key
    protected = attributes.get("translate") == "no" or attributes.get("mtype") == "protected"
    return Code.SPAN if name in ("g", "pc", "mrk", "hi") and not protected else Code.WHOLE, key


def with_placeholders(sides: Sequence[Element], annotations: bool = True) -> tuple[str, ...]:
    """The text of each side. Codes that correspond get one number, counted from 1 in the order of the first side.

    Annotations, such as a reviewer's comment, need not be on both sides, and can be left out.
    """
    if not any(map(len, sides)):
        return tuple([side.text or "" for side in sides])
    free = free_numbers("".join(map(text_of, sides)))
    numbers: dict[tuple[bool, str, int], int] = {}

    def pieces(parent: Element, seen: Counter[tuple[bool, str]], started: dict[str, int]) -> Iterator[str]:
        yield parent.text or ""
        for element in parent:
            code, key = code_of(local_name(element), attributes_of(element))
            if not annotations and local_name(element) in _ANNOTATIONS and code is not Code.WHOLE:
                yield from pieces(element, seen, started)
            elif code is Code.END and key in started:
                yield f"</g{started.pop(key)}>"
            else:
                identity = (code in (Code.SPAN, Code.START), element.get("x") or element.get("id") or key)
                seen[identity] += 1
                number = numbers.get((*identity, seen[identity])) or next(free)
                numbers[*identity, seen[identity]] = number
                yield f"<g{number}>" if identity[0] else f"<x{number}/>"
                if code is Code.START:
                    started[key] = number
                elif code is Code.SPAN:
                    yield from pieces(element, seen, started)
                    yield f"</g{number}>"
            yield element.tail or ""

    return tuple("".join(pieces(side, Counter(), {})) for side in sides)
