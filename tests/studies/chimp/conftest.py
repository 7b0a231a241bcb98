import pandas as pd
import pytest

from projects import sapwood


@pytest.fixture(scope="session")
def chimp(tmp_path_factory):
    """Reads an output of the study, which is built once."""
    out = tmp_path_factory.mktemp("chimp")
    outcome = sapwood("run", "chimp", "--out", out, "--to", "results")
    assert outcome.status == 0, outcome.err
    return lambda file: pd.read_parquet(out / f"{file}.parquet")
