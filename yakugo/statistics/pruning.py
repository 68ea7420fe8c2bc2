"""Keeping the tables that every machine maps to a bounded size, however large the corpus.

Of n sightings, at most n / k distinct things are seen k times. So a floor on counts that rises in step with the
corpus leaves a table no larger than the largest unpruned one could be.
"""

import math

from yakugo.config import Config
from yakugo.corpus.shards import list_shards
from yakugo.tables.draft import Draft


def floor_for(config: Config, tokens: float) -> int:
    """The lowest count that is kept from so many tokens."""
    return max(math.ceil(tokens / config.build.unpruned_tokens), 1)


def count_floor(draft: Draft, share: float = 1.0) -> int:
    """For the target-language text, or a share of it."""
    text = draft.scratch.read_note("statistics", f"text-{draft.config.target}")
    return floor_for(draft.config, share * text["tokens"])


def parallel_floor(draft: Draft) -> int:
    """The same for tables of pairs, by the parallel text's share of the target language's characters."""
    lang, shards = draft.config.target, list_shards(draft.scratch, draft.config.target)
    parallel = sum(shard.characters[lang] for shard in shards if shard.kind == "parallel")
    return count_floor(draft, parallel / max(sum(shard.characters[lang] for shard in shards), 1))
