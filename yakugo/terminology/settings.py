"""When the corpus counts as clearly preferring another word."""

from typing import NamedTuple


class Thresholds(NamedTuple):
    min_confidence: float | None = None  # above which the corpus edits; without it, the corpus only suggests
    min_count: int = 2  # uses of the new word in the corpus


SUGGESTED_CONFIDENCE = 0.6  # for the new word against the old
# A suggestion that no threshold asked for needs more: a habit of the corpus, and a surer preference.
UNASKED_CONFIDENCE, UNASKED_COUNT, UNASKED_RATIO = 0.75, 5, 1.5
DEFAULTS = Thresholds()
