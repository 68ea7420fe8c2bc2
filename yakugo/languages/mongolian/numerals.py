"""The value of a run of numerals: хоёр мянга хорин тав is 2025, and 5 сая is 500万."""

import re

from yakugo.languages.mongolian import starter
from yakugo.languages.mongolian.lexicon import Stem
from yakugo.languages.quantities import CODE, FIGURE, PLAIN, Numerals, Quantity, Spelling, figure, number

_SCALES = {"мянг": 10**3, "сая": 10**6, "тэрбум": 10**9, "их наяд": 10**12}
_PLAIN = re.compile(r"\d{1,12}(\.\d{1,2})?")


def value_of(stem: Stem) -> float | None:
    digits = stem.lemma if "digits" in stem.labels else starter.numerals().get(stem.lemma, "")
    return float(digits) if stem.kind == "NUM" and _PLAIN.fullmatch(digits) else None


def extended(terms: list[float], value: float) -> list[float]:
    """A number is a sum of terms in falling order. Returns them with one more numeral; none if it cannot follow."""
    smaller = [term for term in terms if term < value]
    if value >= 100 and smaller:
        return [*terms[: -len(smaller)], sum(smaller) * value]
    return [*terms, value] if terms and terms[-1] % 10 ** len(str(int(value))) == 0 else []


def in_myriads(number: int) -> str:
    """25000 is 2万5000."""
    groups = (number // 10**12, number // 10**8 % 10**4, number // 10**4 % 10**4, number % 10**4)
    return "".join(f"{group}{unit}" for group, unit in zip(groups, ("兆", "億", "万", ""), strict=True) if group) or "0"


def _scaled(found: re.Match[str]) -> Quantity:
    scale = next(scale for stem, scale in _SCALES.items() if found[2].startswith(stem))
    return number(figure(found[1]) * scale, Spelling.FIGURES)._replace(scale=scale)


class MongolianNumerals(Numerals):
    """Figures, and the words that multiply them. Numbers in words are left to the analyser."""

    rules = (CODE, (rf"({FIGURE}) ?((?:{'|'.join(_SCALES)})(?!х))", _scaled), PLAIN)
