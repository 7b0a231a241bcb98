from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest

from projects import sapwood
from sapwood.start.pilot import write_domains


@dataclass
class Pilot:
    raw: Path
    out: Path

    def run(self, *options):
        outcome = sapwood("run", "pilot", "--raw", self.raw, "--out", self.out, *options)
        assert outcome.status == 0, outcome.err

    def read(self, file):
        return pd.read_parquet(self.out / f"{file}.parquet")


@pytest.fixture(scope="session")
def pilot(tmp_path_factory):
    """The pilot study, built as far as ADaM."""
    built = Pilot(tmp_path_factory.mktemp("raw"), tmp_path_factory.mktemp("derived"))
    write_domains(built.raw)
    built.run("--to", "adam")
    return built
