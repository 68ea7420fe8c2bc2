"""Learning word choice from translated text. Examples are grouped by word, so each word is trained on one worker."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from yakugo.corpus.shards import parallel_partitions
from yakugo.learning import classifiers, examples, lessons, offered, pairings, shared_network, triggers, weights
from yakugo.tables.draft import Draft
from yakugo.transforms.counting import EachPartition, count_in_pairs
from yakugo.transforms.steps import Done, ForEach, Once, Transform


@dataclass(eq=False)
class GroupByWord(Transform):
    title: str
    merge_title: str
    draft: Draft
    spill: Callable[[lessons.Lesson, int], None]
    merge: Callable[[Draft, int], None]

    def expand(self, done: Done) -> Done:
        draft = self.draft

        def tasks() -> list[tuple[lessons.Lesson, int]]:
            partitions = parallel_partitions(draft.scratch)
            return [(lesson, partitions) for lesson in lessons.list_lessons(draft)]

        return (
            done
            | ForEach(self.title, draft.scratch, tasks, self.spill)
            | EachPartition(
                self.merge_title, draft, partial(parallel_partitions, draft.scratch), partial(self.merge, draft)
            )
        )


def label_words(draft: Draft) -> Transform:
    return GroupByWord("Label words", "Merge labels", draft, lessons.label_lesson, lessons.merge_labels)


def collect_examples(draft: Draft) -> Transform:
    return GroupByWord("Cut examples", "Merge examples", draft, examples.spill_examples, examples.merge_examples)


def train_classifiers(draft: Draft) -> Transform:
    return GroupByWord(
        "Extract features", "Train classifiers", draft, classifiers.spill_features, classifiers.train_partition
    )


def train_network(draft: Draft) -> Transform:
    return Once("Train the shared network", draft.scratch, partial(shared_network.train_shared_network, draft))


def count_triggers(draft: Draft) -> Transform:
    return count_in_pairs("triggers", draft, triggers.spill_triggers, triggers.merge_triggers)


def count_pairings(draft: Draft) -> Transform:
    return count_in_pairs("pairings", draft, pairings.spill_pairings, pairings.merge_pairings)


def fit_selector(draft: Draft) -> Transform:
    return Once("Fit the selector", draft.scratch, partial(weights.fit_selector, draft))


@dataclass(eq=False)
class FitOffered(Transform):
    draft: Draft

    def expand(self, done: Done) -> Done:
        draft, scratch = self.draft, self.draft.scratch
        return (
            done
            | ForEach("Ask about held-out words", scratch, partial(offered.list_batches, draft), offered.ask_batch)
            | Once("Fit the selector to questions", scratch, partial(offered.fit_offered, draft))
        )
