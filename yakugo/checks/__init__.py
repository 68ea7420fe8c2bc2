"""What can be wrong with a pair. One set of checks guards the chain, cleans a corpus, and is the `check` command."""
