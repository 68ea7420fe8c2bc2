"""Putting a line's tags around the words that translate what they held."""

import re
from collections.abc import Container, Iterator, Sequence

from yakugo.engines.markup.links import Linked
from yakugo.engines.markup.tags import Tag
from yakugo.languages.tokens import CONTENT, Pos, pos_set

_THINGS = pos_set(Pos.NOUN, Pos.PROPN, Pos.ADJ, Pos.NUM, Pos.LITERAL, Pos.PRON, Pos.SYM)
_MEANINGFUL = CONTENT | _THINGS
_PREDICATES = pos_set(Pos.VERB, Pos.ADJ)
_AUXILIARIES = pos_set(Pos.AUX, Pos.PART)
_ADPOSITIONS = pos_set(Pos.ADP, Pos.CONJ, Pos.PART)
_WORDS = ~pos_set(Pos.PUNCT)
_REACH = 60  # tokens; how far the place of a tag without any link is looked for
_LONGEST = 10_000  # characters of a line that is searched for each of its pairs
# What a token adds to a pair, by where the source has it: as a function word, and as a word with a meaning.
_GAINS = {"inside": (0.3, 1.0), "outside": (-0.3, -0.8), "nowhere": (-0.05, -0.15)}

Span = tuple[int, int]


def project(linked: Linked, tags: Sequence[Tag]) -> tuple[str, bool]:
    """The translation with every tag, and whether the words of any pair are a guess.

    A pair is empty only if there are too few characters to go round.
    """
    if not linked.target.rows or not linked.source.rows:
        return linked.target.text + "".join(_bare(tags)), True
    projection = _Projection(linked)
    return projection.written(tags, 0, len(linked.target.text)), projection.has_guessed


def _bare(tags: Sequence[Tag]) -> Iterator[str]:
    for tag in tags:
        yield from (tag.opening, *_bare(tag.inner), tag.closing)


class _Projection:
    """`own` are tokens of the source, a `run` is of the translation, and `free` are those that no pair has taken."""

    def __init__(self, linked: Linked) -> None:
        self._source, self._target, self._links = linked
        self._linked = {at for run in self._links.values() for at in run}
        self._last_mark, self.has_guessed = 0, False

    def written(self, tags: Sequence[Tag], low: int, high: int) -> str:
        """A span of the translation, with the tags that belong directly in it."""
        spans = self._pairs(tags, low, high)
        pairs = list(spans.values())
        for number, tag in enumerate(tags):
            if number not in spans:
                at = min(max(self._place(tag), low, self._last_mark), high)  # marks keep their order
                self._last_mark = next((end for start, end in pairs if start < at < end), at)
                spans[number] = self._last_mark, self._last_mark
        pieces, text = list[str](), self._target.text
        for number in sorted(spans, key=lambda number: (spans[number], number)):
            tag, (start, end) = tags[number], spans[number]
            pieces += [text[low:start], tag.opening, self.written(tag.inner, start, end), tag.closing]
            low = end
        return "".join([*pieces, text[low:high]])

    def _pairs(self, tags: Sequence[Tag], low: int, high: int) -> dict[int, Span]:
        """Spans that do not overlap. The pairs with linked words choose first."""
        held = {number: self._source.within(tag.start, tag.end) for number, tag in enumerate(tags) if tag.closing}
        spans, free = dict[int, Span](), set(self._target.within(low, high) if held else ())
        guessed: set[int] = set()
        for find in (self._copying, self._translating, self._leaning, self._nearest):
            for number, own in held.items():
                if own and number not in spans and (run := find(own, free)):
                    start, end = self._characters(tags[number], own, run)
                    spans[number] = min(max(start, low), high), max(min(end, high), low)
                    free.difference_update(self._target.within(start, end), run)
                    guessed |= {number} if find == self._nearest else set()
        self.has_guessed |= bool(guessed)
        spans |= zip(
            sorted(guessed), sorted(spans[number] for number in guessed), strict=True
        )  # a list keeps its order
        if held and not spans:
            spans[min(held)] = low, high
        for number in sorted(held.keys() - spans.keys()):
            other = min(spans, key=lambda it: (spans[it][1] - spans[it][0] < 2, abs(it - number)))
            spans[min(number, other)], spans[max(number, other)] = self._halves(*spans[other])
        return spans

    def _halves(self, start: int, end: int) -> tuple[Span, Span]:
        """For two pairs that have one word or phrase between them."""
        target, tokens = self._target, self._target.within(start, end)
        if len(tokens) > 1:
            middle = tokens[len(tokens) // 2]
            return (start, min(target.end[middle - 1], target.start[middle])), (target.start[middle], end)
        middle = end if any(target.rows[at].pos == Pos.LITERAL for at in tokens) else (start + end + 1) // 2
        return (start, middle), (middle, end)

    def _characters(self, tag: Tag, own: range, run: range) -> Span:
        """In a word that was copied, the pair holds the very same ones."""
        source, start, end = self._source, self._target.start[run[0]], self._target.end[run[-1]]
        first, last = source.start[own[0]], source.end[own[-1]]
        if source.text[first:last] == self._target.text[start:end]:
            return start + max(tag.start - first, 0), end - max(last - tag.end, 0)
        return start, end

    def _copying(self, own: range, free: set[int]) -> range | None:
        """The same text, if the translation has it as often as the source."""
        source, target = self._source, self._target
        text = source.text[source.start[own[0]] : source.end[own[-1]]]
        if not text.isascii() or len(text) < 3 or len(source.text) > _LONGEST:
            return None
        pattern = re.compile(rf"(?<![A-Za-z\d]){re.escape(text)}(?![A-Za-z\d])")
        ours, theirs = ([found.start() for found in pattern.finditer(side.text)] for side in (source, target))
        start = dict(zip(ours, theirs, strict=True)).get(source.start[own[0]]) if len(ours) == len(theirs) else None
        return run if start is not None and free.issuperset(run := target.within(start, start + len(text))) else None

    def _translating(self, own: range, free: set[int]) -> range | None:
        """The run that has most of these words' translations, and least of the others'."""
        source, rows = self._source, self._target.rows
        inside = {at for token in own for at in self._links.get(token, ())} & free
        if not source.has(_ADPOSITIONS, own):
            inside = {at for at in inside if rows[at].pos != Pos.ADP}  # an aligner gives `the` to a particle
        if not inside or (source.has(_THINGS, own) and not source.has(_MEANINGFUL, self._links.keys() & own)):
            return None
        best, most, first, gain = None, 0.0, 0, 0.0
        for at in range(min(inside), max(inside) + 1):  # Kadane's maximum subarray
            first, gain = (first, gain) if gain > 0 else (at, 0.0)
            place = "inside" if at in inside else "outside" if at in self._linked else "nowhere"
            gain = gain + _GAINS[place][int(_MEANINGFUL[rows[at].pos])] if at in free else 0.0
            if gain > most:
                best, most = range(first, at + 1), gain
        return best and self._completed(own, best, free)

    def _completed(self, own: range, run: range, free: set[int]) -> range:
        """With the rest of its sentences if the pair held whole ones, and else with the rest of its words."""
        source, target, rows = self._source, self._target, self._target.rows
        ours, theirs = source.sentences(own), target.sentences(run)
        is_whole = not source.has(_WORDS, (*range(ours.start, own.start), *range(own.stop, ours.stop)))
        others = {at for token in ours if token not in own for at in self._links.get(token, ())} if is_whole else set()
        lacking = sum(source.has(_MEANINGFUL, [at]) for at in own if at not in self._links)

        def grown(end: int, step: int, affix: Pos) -> int:
            """Words without a link stand for those that the pair lacks, also beyond a particle."""
            while (at := end + step) in free and at in theirs and at not in others:
                is_bridge = lacking and rows[at].pos == Pos.ADP and not self._links.keys().isdisjoint(own)
                at += step * bool(is_bridge and not is_whole and at + step in free and at + step in theirs)
                is_word = rows[at].pos == affix or (lacking and _THINGS[rows[at].pos])
                if not is_whole and (not is_word or at in self._linked):
                    break
                end = at
            return end

        first, last = grown(run[0], -1, Pos.PREFIX), grown(run[-1], 1, Pos.SUFFIX)
        is_predicate = rows[last].inflection or _AUXILIARIES[rows[first].pos] or not source.has(_THINGS, own)
        return self._predicate(range(first, last + 1), free) if is_predicate else range(first, last + 1)

    def _predicate(self, run: range, free: Container[int]) -> range:
        """With its auxiliaries, among which is its negation, and with its stem if it is an auxiliary itself."""
        first, last = run[0], run[-1]
        while first - 1 in free and self._continues(first):
            first -= 1
        while last + 1 in free and self._continues(last + 1):
            last += 1
        return range(first, last + 1)

    def _continues(self, at: int) -> bool:
        """Whether a token is one with the token before: し, ない and で after 終了, or the end of `doesn't`."""
        target, (before, token) = self._target, self._target.rows[at - 1 : at + 1]
        if not target.language.head_final:
            return bool(_AUXILIARIES[token.pos]) and target.start[at] == target.end[at - 1]
        is_open = bool(before.inflection) or before.pos == Pos.PART
        if _PREDICATES[token.pos]:
            return is_open and at not in self._linked
        return (token.pos == Pos.AUX and bool(_WORDS[before.pos])) or (token.pos == Pos.PART and is_open)

    def _leaning(self, own: range, free: set[int]) -> range | None:
        """A function word without a translation goes on its head, as a negator on the predicate that it negates."""
        source, step = self._source, -1 if self._source.language.head_final else 1
        onward = range(own.start, own.start + step * _REACH, step)
        head = next((at for at in onward if at in self._links and source.has(_MEANINGFUL, [at])), None)
        is_alone = not source.has(_WORDS, [own.stop] if own.stop < len(source.rows) else []) and step > 0
        if head is None or is_alone or source.has(_THINGS | _PREDICATES, own):
            return None
        if any(source.rows[at].pos == Pos.ADV for at in own):
            adverbs = [at for at in free - self._linked if self._target.rows[at].pos == Pos.ADV]
            if adverbs:
                at = min(adverbs, key=lambda at: (abs(at - self._links[head][0]), at))
                return range(at, at + 1)
        return self._translating(range(head, head + 1), free)

    def _nearest(self, own: range, free: set[int]) -> range | None:
        """The word that translates nothing else, and is nearest to the translation of a neighbour."""
        source, rows = self._source, self._target.rows
        if own[0] in self._links and _MEANINGFUL[source.rows[own[0]].pos] and free.isdisjoint(self._links[own[0]]):
            return None  # another pair has its word
        around = (at for gap in range(_REACH) for at in (own.start - gap, own[-1] + gap))
        neighbour = next((at for at in around if at in self._links and source.has(_MEANINGFUL, [at])), None)
        anchor = own.start * len(rows) // len(source.rows) if neighbour is None else self._links[neighbour][0]
        kinds = _THINGS if source.has(_THINGS, own) else _MEANINGFUL

        def cost(at: int) -> tuple[bool, bool, bool, int, int]:
            is_minor = not kinds[rows[at].pos] or (at > 0 and self._continues(at))
            return rows[at].pos == Pos.PUNCT, is_minor, at in self._linked, abs(at - anchor), at

        at = min(free.intersection(range(anchor - _REACH, anchor + _REACH)) or free, key=cost, default=None)
        return None if at is None else self._completed(own, range(at, at + 1), free)

    def _place(self, mark: Tag) -> int:
        """After the translation of the word before it, or before that of the next if it clings to that one."""
        source, target = self._source, self._target
        before = source.within(0, mark.start)
        if not before or before.stop == len(source.rows):
            return len(target.text) if before else 0
        if source.text[mark.start - 1].isspace() and (run := self._links.get(before.stop)):
            return target.start[run[0]]
        ends_sentence = source.sentences(before[-1:]).stop == before.stop + 1
        if ends_sentence and not source.has(_WORDS, [before.stop]) and (run := self._links.get(before.stop)):
            return target.start[run[0]]
        run = next((self._links[at] for at in before[:-_REACH:-1] if at in self._links), None)
        if run and target.rows[run[-1]].inflection:
            run = self._predicate(run, range(len(target.rows)))
        return target.end[run[-1]] if run else len(target.text)
