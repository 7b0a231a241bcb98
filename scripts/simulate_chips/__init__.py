"""Simulated exports of the CHIPS trial: `python -m scripts.simulate_chips [FOLDER]`."""
