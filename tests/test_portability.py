import re
from pathlib import Path


def test_no_pattern_repeats_a_group_possessively():
    """Python 3.11.2, which Debian 12 ships, matches those wrongly. An atomic group around the repeat works."""
    sources = list((Path(__file__).parents[1] / "yakugo").rglob("*.py"))
    assert sources
    assert [path.name for path in sources if re.search(r"(?<!\(|\\)\)[*+?]\+", path.read_text(encoding="utf-8"))] == []
