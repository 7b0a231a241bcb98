import pandas as pd
import pytest

from projects import sapwood


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """Reads a file of the study, which is built once from the committed exports."""
    out = tmp_path_factory.mktemp("nirsevimab")
    outcome = sapwood("run", "nirsevimab", "--out", out, "--to", "results")
    assert outcome.status == 0, outcome.err
    return lambda file: pd.read_parquet(out / f"{file}.parquet")
