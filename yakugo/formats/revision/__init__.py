"""Files of pairs, written again with some of their translations edited and everything else as it was."""
