"""One run of `check`: pairs are read, checked shard by shard, compared across shards, and written."""
