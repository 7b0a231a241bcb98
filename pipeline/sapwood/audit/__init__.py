"""Comparing datasets, and showing what follows from what."""
