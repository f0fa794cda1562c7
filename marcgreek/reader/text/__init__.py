"""The readers of line-based formats and JSON."""
