"""Greek that breaks the standard: as typists left it, and as marc4j writes it."""
