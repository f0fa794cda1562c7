"""The fast path: NumPy over a whole block of records.

It converts only records that it can prove would have no finding, and refuses the rest to the
careful path. Its tables are built by calling the careful path, so the two cannot drift apart.
"""
