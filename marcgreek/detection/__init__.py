"""Detection: what a record says it is, and what its bytes show it to be."""
