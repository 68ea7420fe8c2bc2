"""Fitting the checks and the quality score to the held-out pairs."""

from functools import partial

from yakugo.training import quality
from yakugo.transforms.steps import BuildTransform, Done, ForEach, Once


class FitQuality(BuildTransform):
    def expand(self, done: Done) -> Done:
        draft, scratch = self.draft, self.draft.scratch
        return (
            done
            | Once("Calibrate the checks", scratch, partial(quality.calibrate_checks, draft))
            | ForEach("Translate held-out pairs", scratch, partial(quality.list_batches, draft), quality.score_batch)
            | Once("Fit the quality score", scratch, partial(quality.write_weights, draft))
        )
