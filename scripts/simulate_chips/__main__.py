import sys
from pathlib import Path
from random import Random

from . import files, redcap
from .trial import run_trial

SEED = 20220906

folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[2] / "raw/chips"
(folder / "redcap").mkdir(parents=True, exist_ok=True)
random = Random(SEED)
people = run_trial(random)
redcap.write_export(folder / "redcap", people)
files.write_allocations(folder, people)
files.write_cultures(folder, people, random)
files.write_chemistry(folder, people)
files.write_concentrations(folder, people)
