"""The standards alone: ISO 2022's escapes, ISO 5428's marks and MARC-8's references."""
