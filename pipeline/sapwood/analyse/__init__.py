"""Declared outputs to unrounded results."""
