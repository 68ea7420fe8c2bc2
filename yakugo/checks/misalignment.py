"""Pairs whose sides are nearly surely not translations of each other.

A free translation has as few dictionary links as a wrong one, so that alone condemns nothing. It takes a second sign:
both sides fit other pairs nearby, as after a lost line; the pairs around it have no links either; or a check fails.
"""

from collections.abc import Sequence

import numpy as np

from yakugo.checks.checker import Checker
from yakugo.kernels import Bools, Floats, Ints
from yakugo.kernels.ragged import row_sums
from yakugo.languages import language
from yakugo.languages.tokens import CONTENT, Pos, Tokens, pos_set
from yakugo.models.alignment.gloss_links import GlossLinker

REACH = 3  # pairs on each side that are tried as partners

_WORDS = CONTENT | pos_set(Pos.NUM)
_SUSPECT = 0.25  # the share of words with a link, up to which a pair is looked into
_FITTING = 0.45  # and from which two sides belong together
_MARGIN = 0.25
_RUN, _RUN_WORDS = 0.05, 3  # the mean share, and the usual words, of neighbours that are all unrelated
_LEAST_WORDS = 5  # on each side, for a pair to be judged alone
_MANY_WORDS = 8  # and for the last two checks to count, since they lean on the same links
_CHECKS = ("placeholder", "omission", "addition")  # not `number`: a translator may convert a date or a unit


class Screen:
    def __init__(self, source: str, target: str) -> None:
        self._checker, self._linker = Checker(source, target), GlossLinker(language(source), language(target), None)

    def misaligned(self, texts: Sequence[Sequence[str]], tokens: Sequence[Tokens], rows: range) -> dict[int, str]:
        """Of consecutive pairs, given side by side, those among `rows` with their reasons."""
        share = self._linked_share(*tokens)
        words = np.minimum(*(row_sums(_WORDS[side.pos], side.segment_bounds) for side in tokens))
        suspects = np.flatnonzero((share <= _SUSPECT) & (words > 1))
        suspects = suspects[(rows.start <= suspects) & (suspects < rows.stop)]
        shifted = suspects[words[suspects] >= _RUN_WORDS]  # a shorter pair fits a paraphrase of itself by chance
        for side in range(2):
            shifted = shifted[self._fit_elsewhere(tokens, share, shifted, side)] if len(shifted) else shifted
        nearby = np.clip(suspects[:, None] + np.arange(-REACH, REACH + 1), 0, len(share) - 1)
        is_run = (share[nearby].mean(axis=1) <= _RUN) & (np.median(words[nearby], axis=1) >= _RUN_WORDS)
        is_whole = (suspects >= REACH) & (suspects < len(share) - REACH)
        reasons = dict.fromkeys(
            suspects[is_run & is_whole].tolist(), "hardly a word translates another, here or in the pairs around it"
        )
        reasons |= dict.fromkeys(
            shifted.tolist(), "each side translates a pair nearby, as when a line is lost or added"
        )

        lone = suspects[(share[suspects] == 0) & (words[suspects] >= _LEAST_WORDS)].tolist()
        lone = [row for row in lone if row not in reasons]
        pairs = self._checker.pairs([texts[0][row] for row in lone], [texts[1][row] for row in lone])
        for number, findings in enumerate(self._checker.check(pairs, _CHECKS)):
            trusted = _CHECKS if words[lone[number]] >= _MANY_WORDS else _CHECKS[:1]
            failed = [it.check for it in findings if it.level == "error" and it.check in trusted]
            if failed and pairs.is_translated[number]:
                reasons[lone[number]] = f"no word translates another, and the check `{failed[0]}` fails"
        return reasons

    def _linked_share(self, source: Tokens, target: Tokens) -> Floats:
        words, linked = np.ones(source.segments), np.zeros(source.segments)
        for tokens, places in zip((source, target), self._linker.links(source, target), strict=True):
            is_word, has_link = _WORDS[tokens.pos], np.zeros(len(tokens), bool)
            has_link[places] = True
            words += row_sums(is_word, tokens.segment_bounds)
            linked += row_sums(is_word & has_link, tokens.segment_bounds)
        return linked / words

    def _fit_elsewhere(self, tokens: Sequence[Tokens], share: Floats, rows: Ints, side: int) -> Bools:
        """A neighbour's other side must fit clearly better here than where it stands, which a paraphrase does not."""
        offsets = np.array([offset for offset in range(-REACH, REACH + 1) if offset])
        there = np.clip(rows[:, None] + offsets, 0, len(share) - 1).ravel()
        here = np.repeat(rows, len(offsets))
        needed = np.maximum(np.maximum(share[here], share[there]) + _MARGIN, _FITTING)
        tried, fits = np.flatnonzero(share[there] <= _FITTING), np.zeros(len(here), bool)
        sources, targets = (here[tried], there[tried])[:: -1 if side else 1]
        fits[tried] = self._linked_share(tokens[0].take(sources), tokens[1].take(targets)) >= needed[tried]
        return np.asarray(fits.reshape(len(rows), -1).any(axis=1))
