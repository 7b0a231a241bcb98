"""Building a large dataset a range of subjects at a time, so that memory does not grow with the study."""

from collections.abc import Iterator
from itertools import pairwise

from sapwood.catalog import Catalog
from sapwood.derive.build import Builder, Built, build, merged
from sapwood.derive.workspace import Workspace
from sapwood.findings import Finding, FindingsError
from sapwood.spec.dataset import Dataset
from sapwood.sql import literal, scalar

SOURCE_ROWS_A_PART = 150_000


def build_in_parts(catalog: Catalog, dataset: Dataset, keep_going: bool = False) -> Iterator[Built]:
    """The parts in key order. Each must be read before the next is asked for."""
    # The share that may be set aside is of the whole dataset.
    ranges = [None] if keep_going else _subject_ranges(catalog, dataset)
    found: list[list[Finding]] = []
    has_failed = False
    for subjects in ranges:
        try:
            with build(catalog, dataset, subjects=subjects, keep_going=keep_going) as built:
                found.append(built.space.findings)
                if not has_failed:
                    yield built
        except FindingsError as failure:
            # A run that keeps going will build it again whole. Any other must list the errors of every part.
            if subjects is None or catalog.keep_going:
                raise
            found.append(failure.findings)
            has_failed = True
    if has_failed:
        raise FindingsError(merged(found))


def source_rows(catalog: Catalog, dataset: Dataset) -> int:
    """How many rows it starts from, where that is known without running a query of the mapping's."""
    stored = [catalog.numbered(source.lower()) for source in dataset.mapping.sources]
    return sum(scalar(catalog.connection, f"SELECT count(*) FROM {rows}") for rows in stored if rows)


def _can_be_split(catalog: Catalog, dataset: Dataset) -> bool:
    builder = Builder(Workspace(catalog, dataset, dataset.layer, with_data=False))
    return (
        not builder.space.plain
        and builder.space.source_types.get("USUBJID") == "VARCHAR"
        and builder.names.is_source_copy("USUBJID")
        and builder.names.declared_type("USUBJID") == "text"
        and builder.plan.stays_within_subjects
    )


def _subject_ranges(catalog: Catalog, dataset: Dataset) -> list[str | None]:
    """Conditions on USUBJID that share out the source's rows. None stands for all."""
    mapping = dataset.mapping
    rows = catalog.numbered(mapping.sources[0].lower()) if mapping.only_source else None
    total = source_rows(catalog, dataset)
    if not rows or mapping.unpivot or total <= SOURCE_ROWS_A_PART or not _can_be_split(catalog, dataset):
        return [None]
    size = total // -(-total // SOURCE_ROWS_A_PART) + 1
    counted = f"SELECT USUBJID, count(*) AS rows FROM {rows} WHERE USUBJID IS NOT NULL GROUP BY ALL"
    shared = f"SELECT USUBJID, (sum(rows) OVER (ORDER BY USUBJID) - rows) // {size} AS part FROM ({counted})"
    found = catalog.connection.execute(
        f"SELECT min(USUBJID) FROM ({shared}) GROUP BY part ORDER BY 1"
    ).fetchall()
    starts = [literal(subject) for (subject,) in found[1:]]
    if not starts:
        return [None]
    # A row with no subject goes to the first part, whose check of the keys refuses it.
    ranges: list[str | None] = [f"(USUBJID < {starts[0]} OR USUBJID IS NULL)"]
    ranges += [f"USUBJID >= {low} AND USUBJID < {high}" for low, high in pairwise(starts)]
    return [*ranges, f"USUBJID >= {starts[-1]}"]
