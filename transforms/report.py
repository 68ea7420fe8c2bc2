"""From the digests that a run's shards have left to `report.html`."""

from dataclasses import dataclass
from functools import partial

from yakugo.jobs.job import Job
from yakugo.jobs.report.page import write_report
from yakugo.jobs.report.terms import record_partition
from yakugo.jobs.usage import usage_partitions
from yakugo.transforms.steps import Done, Once, Transform, each


@dataclass(eq=False)
class WriteReport(Transform):
    job: Job
    command: str

    def expand(self, done: Done) -> Done:
        scratch = self.job.scratch
        done |= each("Compare terms", self.job, lambda _: range(usage_partitions(scratch)), record_partition)
        return done | Once("Write report", scratch, partial(write_report, self.job, self.command))
