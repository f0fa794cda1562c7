"""The ISO 2709 reader, for records in any state."""
