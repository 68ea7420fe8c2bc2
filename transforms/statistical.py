"""What the statistical route reads: the reordering grammar, phrases, spellings and tuned weights."""

from dataclasses import dataclass
from functools import partial

from yakugo.statistics.compounds import compound_partitions
from yakugo.statistics.vocabulary import vocabulary_partitions
from yakugo.tables.draft import Draft
from yakugo.transforms.counting import EachPartition, EachShard, SpillAndMerge, count_in_pairs
from yakugo.transforms.steps import Done, ForEach, Once, Transform
from yakugo.translation.statistical import joint_training, phrases, readings, reordering, spellings, tuning


def sample_word_order(draft: Draft) -> Transform:
    return EachShard("Sample word order", draft, partial(reordering.sample_shard, draft), kind="parallel")


def train_reordering(draft: Draft) -> Transform:
    return Once("Train reordering", draft.scratch, partial(reordering.train_reordering, draft))


@dataclass(eq=False)
class ExtractPhrases(Transform):
    draft: Draft

    def expand(self, done: Done) -> Done:
        draft = self.draft
        passes = {
            "phrase keys": (phrases.spill_keys, phrases.merge_keys),
            "phrases": (phrases.spill_phrases, phrases.merge_phrases),
        }
        for title, (spill, merge) in passes.items():
            done |= count_in_pairs(title, draft, spill, merge)
        return done


def train_joint_model(draft: Draft) -> Transform:
    networks, train = draft.config.statistical.networks, partial(joint_training.train_network, draft)
    return EachPartition("Train the joint model", draft, lambda: networks, train)


def count_spellings(draft: Draft) -> Transform:
    lang = draft.config.target
    functions = partial(spellings.spill_spellings, draft), partial(spellings.merge_spellings, draft)
    return SpillAndMerge("spellings", draft, lang, partial(vocabulary_partitions, draft, lang), *functions)


def count_readings(draft: Draft) -> Transform:
    functions = partial(readings.spill_readings, draft), partial(readings.merge_readings, draft)
    return SpillAndMerge("readings", draft, "ja", partial(compound_partitions, draft), *functions)


@dataclass(eq=False)
class TuneDecoder(Transform):
    draft: Draft

    def expand(self, done: Done) -> Done:
        draft, scratch = self.draft, self.draft.scratch
        if rounds := draft.config.statistical.tuning_rounds:
            done |= ForEach("Prepare tuning", scratch, partial(tuning.list_batches, draft), tuning.find_options)
        for number in range(rounds):
            batches = partial(tuning.list_round, draft, number)
            done |= ForEach(f"Tune the decoder, round {number + 1}", scratch, batches, tuning.decode_batch)
        return done | Once("Keep the best weights", scratch, partial(tuning.write_weights, draft))
