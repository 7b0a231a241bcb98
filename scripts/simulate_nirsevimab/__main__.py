"""python -m scripts.simulate_nirsevimab raw/nirsevimab"""

import argparse
from pathlib import Path

from . import cohort, illnesses, safety, samples
from .trial import Trial

SEED = 20220516


def simulate(folder: Path) -> None:
    trial = Trial(SEED)
    children = cohort.enrol(trial)
    for part in (safety, illnesses, samples):
        part.record(trial, children)
    trial.write(folder)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write the simulated exports of the study nirsevimab.")
    parser.add_argument("folder", type=Path)
    simulate(parser.parse_args().folder)
