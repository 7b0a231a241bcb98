"""Simulated exports of the CHIMP-B challenge study. No value comes from a real participant."""
