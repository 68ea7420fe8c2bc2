"""From files of pairs to their findings and a report."""

from dataclasses import dataclass
from functools import partial

from yakugo.corpus.bundles import survey_byte_range
from yakugo.jobs.check import checking, reading, writing
from yakugo.jobs.check.job import CheckJob
from yakugo.jobs.report.page import write_report
from yakugo.transforms.steps import Done, ForEach, Once, Transform, each


@dataclass(eq=False)
class CheckPairs(Transform):
    job: CheckJob

    def expand(self, done: Done) -> Done:
        job, scratch = self.job, self.job.scratch
        return (
            done
            | ForEach("Survey large files", scratch, lambda: reading.pair_files(job).byte_ranges(), survey_byte_range)
            | each("Read pairs", job, lambda _: reading.pair_files(job).bundles(), reading.cut_bundle)
            | ForEach("Check", scratch, partial(reading.checked_shards, job), checking.check_shard)
            | each("Compare translations", job, lambda _: range(checking.partitions(job)), checking.compare_partition)
            | ForEach("Gather findings", scratch, partial(reading.list_shards, job), writing.finish_shard)
            | Once("Write findings", scratch, partial(writing.write_findings, job))
            | Once("Sum up", scratch, partial(writing.write_summary, job))
            | Once("Write report", scratch, partial(write_report, job, job.command))
            | Once("Publish results", scratch, job.publish)
        )
