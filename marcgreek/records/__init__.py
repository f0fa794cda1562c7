"""Records in memory: one at a time, and a block of them as columns."""
