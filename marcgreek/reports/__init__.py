"""Reports: the findings of a run, as JSON lines, CSV, a workbook or one HTML page."""
