"""Writers: a decoded record as the bytes of each output format."""
