"""What a record says about its flavour and its character sets: read, and rewritten for Unicode."""
