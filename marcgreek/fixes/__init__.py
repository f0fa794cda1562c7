"""The opt-in edits to cataloguing."""
