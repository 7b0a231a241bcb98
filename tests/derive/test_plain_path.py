"""The fast path must give what the plain path gives, whatever the mapping and the order of the raw rows.

SAPWOOD_CASES=2000 runs more than the usual few.
"""

import os
import re
from collections import Counter
from dataclasses import replace
from itertools import islice
from random import Random

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from generated_mappings import MappingMaker, trial_data, write_study
from sapwood.catalog import Catalog
from sapwood.derive.build import findings_of
from sapwood.derive.derivation import Derivation
from sapwood.derive.parts import build_in_parts
from sapwood.findings import FindingsError
from sapwood.spec.study import load_study
from sapwood.sql import SQL_TYPES
from sapwood.sqltree.sql_analysis import Analyser, Reach

CASES = int(os.environ.get("SAPWOOD_CASES", "30"))
ARROW = {"VARCHAR": pa.string(), "DOUBLE": pa.float64(), "BIGINT": pa.int64()}


def attach_data(catalog, folder, data, shuffler=None):
    for name, rows in data.items():
        columns = catalog.study.sources[name].columns
        schema = pa.schema([(str(key), ARROW[SQL_TYPES[column.type]]) for key, column in columns.items()])
        table = pa.Table.from_pylist([dict(zip(schema.names, row, strict=True)) for row in rows], schema)
        pq.write_table(table, folder / f"sdtm_{name}.parquet", row_group_size=7)
        catalog.attach(f"sdtm.{name}", folder / f"sdtm_{name}.parquet")
        position = {"_FILE": name, "_SHEET": "", "_SUBJECT": ""}
        for column, text in position.items():
            table = table.append_column(column, pa.array([text] * len(rows), pa.string()))
        table = table.append_column("_ROW", pa.array(range(len(rows)), pa.int64()))
        if shuffler and rows:
            table = table.take(shuffler.sample(range(len(rows)), len(rows)))
        pq.write_table(table, folder / f"raw_{name}.parquet", row_group_size=7)
        catalog.attach(f"raw.{name}", folder / f"raw_{name}.parquet")


def outcome(catalog, dataset):
    """The rows, the findings and the raw rows used, or that the build stops."""
    rows, spaces, used = [], [], set()
    try:
        for part in build_in_parts(catalog, dataset):
            spaces.append(part.space)
            used |= {tuple(row.values()) for row in (part.usage.to_pylist() if part.usage else [])}
            rows += [list(row.items()) for batch in part.batches for row in batch.to_pylist()]
    except FindingsError:
        return "stops"
    return rows, Counter(findings_of(spaces)), used


def with_copies_reversed(dataset):
    """Copies never see each other, so their order among the entries means nothing."""
    entries = list(dataset.mapping.records.items())
    copies = [entry for entry in reversed(entries) if entry[1].is_copy]
    records = dict([*copies, *(entry for entry in entries if not entry[1].is_copy)])
    return replace(dataset, mapping=dataset.mapping.model_copy(update={"records": records}))


def outcomes(seed, folder):
    """Of the plain path, of the fast path, and of that on shuffled rows in tiny parts."""
    random = Random(seed)
    maker = MappingMaker(random)
    mapping, data = maker.mapping(), trial_data(random)
    write_study(folder / str(seed), maker.layer, mapping)
    catalog = Catalog(load_study(folder / str(seed)))
    dataset = catalog.study.datasets[f"{maker.layer}.made"]
    attach_data(catalog, folder, data)
    with catalog.connection, pytest.MonkeyPatch.context() as patch:
        patch.setenv("SAPWOOD_PLAIN", "1")
        plain = outcome(catalog, dataset)
        patch.delenv("SAPWOOD_PLAIN")
        fast = outcome(catalog, dataset)
        patch.setattr("sapwood.derive.parts.SOURCE_ROWS_A_PART", 18)
        patch.setattr("sapwood.derive.arrow_table.LEAST_ROWS", 0)
        patch.setattr("sapwood.derive.gathering._ROWS_A_BATCH", 5)
        attach_data(catalog, folder, data, random)
        return plain, fast, outcome(catalog, with_copies_reversed(dataset))


@pytest.mark.parametrize("seed", range(CASES))
def test_the_fast_path_agrees_with_the_plain_one(seed, tmp_path):
    plain, fast, in_parts = outcomes(seed, tmp_path)
    assert fast == plain
    assert in_parts == plain


def blind_to_windows(patch):
    """A window is taken for a function of one row: it then sees distinct values, or a range of subjects."""
    analyse = Analyser.expression

    def careless(self, *arguments):
        found = analyse(self, *arguments)
        return replace(found, reach=Reach.ROW) if found.has_window else found

    patch.setattr(Analyser, "expression", careless)


def blind_to_ties(patch):
    """The order of rows decides among those that tie in a window, or that a function picks from."""
    patch.setattr("sapwood.sqltree.sql_analysis.is_positional", lambda _: False)
    patch.setattr("sapwood.sqltree.sql_analysis._in_fixed_order", lambda analysis, *_: analysis)


def forgetting_the_groups(patch):
    """A new row is not given what the rows behind it share, as if nothing asked for it."""
    fill = Derivation.fill_from_group
    patch.setattr(
        Derivation, "fill_from_group", lambda view, *more: view.rows.space.plain and fill(view, *more)
    )


@pytest.mark.parametrize(
    ("fault", "needs"),
    [(blind_to_windows, ""), (blind_to_ties, r"'raw\.ex'[^}]*list\(EXDOSE\)"), (forgetting_the_groups, "")],
)
def test_the_comparison_finds_a_faulty_shortcut(fault, needs, tmp_path, monkeypatch):
    """To be quick, it is tried only on mappings that have what the fault `needs`."""
    fault(monkeypatch)
    seeds = (seed for seed in range(5000) if re.search(needs, str(MappingMaker(Random(seed)).mapping())))
    results = (outcomes(seed, tmp_path) for seed in islice(seeds, 40))
    assert any(not plain == fast == in_parts for plain, fast, in_parts in results)


def test_sql_that_the_analysis_does_not_know_takes_the_plain_path(project, monkeypatch):
    project.domain("lb", "USUBJID,LBSEQ,LBTESTCD\nA,1,X\nB,1,X\nC,1,X")
    project.mapping(
        "adam/adlb.yaml", "from: sdtm.lb\ncopy: all\nkeys: USUBJID\nvariables: {ID: LBTESTCD || uuid()}"
    )
    monkeypatch.setattr("sapwood.derive.parts.SOURCE_ROWS_A_PART", 1)
    project.build()
    assert len(set(project.rows("adam/adlb", "ID"))) == 3
    assert pq.read_metadata(project.out / "adam/adlb.parquet").num_row_groups == 1
    assert pq.read_metadata(project.out / "sdtm/lb.parquet").num_row_groups > 1


def test_a_dataset_that_fails_in_parts_lists_the_findings_of_all(project, monkeypatch):
    project.domain("lb", "USUBJID,LBSEQ,LBSTRESN\nA,1,5\nB,1,200\nC,1,1\nD,1,300")
    project.mapping(
        "adam/adlb.yaml",
        """
        from: sdtm.lb
        copy: all
        keys: USUBJID
        checks:
          low: {when: LBSTRESN < 10, message: low}
          high: {when: LBSTRESN > 100, message: high, severity: error}
        """,
    )
    monkeypatch.setattr("sapwood.derive.parts.SOURCE_ROWS_A_PART", 1)
    assert project.sapwood("run", "trial").status == 1
    found = [row for row in project.rows("findings", "RULE, SUBJECT") if row[0] in ("low", "high")]
    assert sorted(found) == [("high", "B"), ("high", "D"), ("low", "A"), ("low", "C")]
