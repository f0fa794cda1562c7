"""Reports: the findings of a run, as JSON lines, CSV or one HTML page."""
