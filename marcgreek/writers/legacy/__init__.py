"""The way back: a batch in MARC-8 or bare ISO 5428."""
