"""The fast path: NumPy over a whole block of records.

It converts only records that it can prove have no finding in their fields, and refuses the rest
to the careful path. Its tables are built by calling the careful path.
"""
