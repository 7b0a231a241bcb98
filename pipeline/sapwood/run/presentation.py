"""The stages that work on ADaM: results and the report."""

from sapwood.catalog import Catalog
from sapwood.run.context import Run


def check_outputs(empty: Catalog) -> None:
    """Check the study's outputs against its datasets, which have their columns and no rows."""


def results(run: Run) -> None:
    """Write each output's unrounded statistics."""


def report(run: Run) -> None:
    """Format the results."""
