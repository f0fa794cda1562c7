"""Whether a new file holds all that an old one did."""
