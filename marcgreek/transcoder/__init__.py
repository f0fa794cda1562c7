"""The transcoder: one field of legacy bytes to Unicode."""
