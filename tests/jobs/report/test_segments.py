from yakugo.checks.check import Finding
from yakugo.jobs.report.digest import Digest
from yakugo.jobs.report.segments import Segment, record_segments
from yakugo.jobs.report.vocabulary import is_term


def shown(*segments):
    digest = Digest()
    record_segments(digest, segments)
    return [finding.fields for finding in digest.findings["segments"]], digest.counts


def segment(number, source, *findings, quality=None):
    return Segment("a.txt", number, number, source, "訳", [Finding(*it)._asdict() for it in findings], quality)


def test_errors_come_first_and_then_low_quality_and_a_repeat_is_only_counted():
    error = ("number", "error", "Changed.")
    rows, counts = shown(
        segment(1, "a", quality=0.3),
        segment(2, "b", quality=0.1),
        segment(3, "c", error, quality=0.5),
        segment(4, "c", error, quality=0.5),
    )
    assert [row["line"] for row in rows] == [3, 2, 1]
    assert (counts["found"]["segments"], counts["checks"]["number error"]) == (4, 2)


def test_overlapping_spans_take_the_worse_level_and_a_long_text_keeps_its_marks():
    found = ("number", "error", "", (1002, 1003)), ("omission", "warning", "", (1000, 1005))
    (row,), _ = shown(segment(1, "x" * 1000 + "a 3 b!", *found))
    assert row["source"][1:] == [("a ", "warning"), ("3", "error"), (" b", "warning"), ("!", "")]
    assert len(row["source"][0][0]) < 300


def test_general_words_are_no_terms():
    words = [("have", "verb", "en"), ("こと", "noun", "ja"), ("also", "adv", "en"), ("slot", "noun", "en")]
    assert [is_term(*word) for word in words] == [False, False, False, True]
