"""From a model's bilingual tables to a list of the field's terms."""

from dataclasses import dataclass
from functools import partial

from yakugo.jobs import terms
from yakugo.transforms.steps import Done, Once, Transform, each


@dataclass(eq=False)
class ExtractTerms(Transform):
    job: terms.TermsJob

    def expand(self, done: Done) -> Done:
        job, scratch = self.job, self.job.scratch
        return (
            done
            | each("Find terms", job, terms.list_slices, terms.sight_slice)
            | each("Rank terms", job, lambda _: range(terms.partitions(job)), terms.rank_partition)
            | Once("Write list", scratch, partial(terms.write_list, job))
            | Once("Publish results", scratch, job.publish)
        )
