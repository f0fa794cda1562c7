"""Edits to decoded records: the labels always, the cataloguing only when asked."""
