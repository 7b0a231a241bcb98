import os
from pathlib import Path

import pytest
from hypothesis import settings

pytest.register_assert_rewrite("projects")

from projects import Project  # noqa: E402

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=25)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_files():
    """The folder of real exports that others wrote."""
    if not os.environ.get("SAPWOOD_TEST_DATA"):
        pytest.skip("set SAPWOOD_TEST_DATA to the folder of real export files")
    return Path(os.environ["SAPWOOD_TEST_DATA"]).resolve()


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)
