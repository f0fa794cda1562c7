"""Proofreading: text that is garbled or damaged, whatever made it so."""
