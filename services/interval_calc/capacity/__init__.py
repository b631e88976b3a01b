"""Capacity by UIC 406 compression, with protective distances."""
