"""python -m scripts.simulate_chimp [FOLDER]: write the simulated exports, by default to raw/chimp."""

import sys
from pathlib import Path

from . import castor, laboratory
from .trial import enrol

folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[2] / "raw/chimp"
trial = enrol()
castor.write(folder, trial)
laboratory.write(folder, trial)
