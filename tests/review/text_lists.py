"""Writes a library's own list of old and new text."""

from review_kit import write_rows


def by_text(path, *rows):
    """Each row is the old text, its correction and, if it has any, a dict of its other cells."""
    rows = [{"was": was, "correction": correction, **dict(*more)} for was, correction, *more in rows]
    blank = {column: "" for row in rows for column in row}
    return write_rows(path, [blank | row for row in rows])
