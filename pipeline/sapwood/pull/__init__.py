"""Downloading exports into raw/. No other part of Sapwood uses the network."""
