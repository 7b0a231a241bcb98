"""A large dataset is derived on Arrow columns, which cannot hold all that DuckDB can."""

import pytest

from sapwood.derive.workspace import Workspace


@pytest.fixture
def labs(project, monkeypatch):
    monkeypatch.setattr("sapwood.derive.arrow_table.LEAST_ROWS", 0)
    project.domain("lb", "USUBJID,LBSEQ,LBORRES,LBSTRESN\nA,1,low,10\nA,2,LOW,30\nB,1,high,5")

    def given(helper, value):
        # The flag reads the helper, and so ends the pass that made it.
        project.mapping(
            "adam/adlb.yaml",
            f"""
            from: sdtm.lb
            copy: all
            keys: [USUBJID, LBSEQ]
            variables:
              _HELD: "{helper}"
              _LAST: {{flag: {{by: USUBJID, last: LBSEQ}}, where: _HELD is not null}}
              X: "concat({value}, _LAST)"
            """,
        )
        return project

    return given


@pytest.mark.parametrize(
    ("helper", "value", "expected"),
    [
        ("[LBSEQ, null]", "len(_HELD)", ["2", "2Y", "2Y"]),
        ("{'a': LBORRES, 'b': LBSEQ = 1}", "_HELD.a || _HELD.b", ["lowtrue", "LOWfalseY", "hightrueY"]),
        ("[LBSEQ::hugeint + 6]", "_HELD[1] // 2", ["3", "4Y", "3Y"]),
        ("{'e': LBORRES::enum('low', 'high', 'LOW')}", "enum_code(_HELD.e)", ["0", "2Y", "1Y"]),
        ("(LBSEQ, LBORRES)", "_HELD[2]", ["low", "LOWY", "highY"]),
        ("LBORRES collate nocase", "_HELD = 'low'", ["true", "trueY", "falseY"]),
    ],
)
def test_a_helper_keeps_its_type_from_pass_to_pass(labs, helper, value, expected):
    project = labs(helper, value)
    project.build()
    assert [one for (one,) in project.rows("adam/adlb", "X")] == expected


def test_a_fault_names_its_variable_and_record(labs, monkeypatch):
    held, hold = [], Workspace.hold
    monkeypatch.setattr(Workspace, "hold", lambda space, *given: held.append(space) or hold(space, *given))
    outcome = labs("LBSEQ", "100 / (LBSTRESN - 5)").sapwood("run", "trial")
    assert "adlb" in {space.dataset.name for space in held}
    assert outcome.status == 1
    assert "X cannot be derived" in outcome.err
    assert "subject B" in outcome.err


def test_a_large_source_gives_the_same_records_as_a_small_one(project, monkeypatch):
    """Its plain text is read straight from the extract, and the rest through its conversions."""
    monkeypatch.setattr("sapwood.catalog._SMALL_SOURCE", 0)
    project.raw("lb.csv", "USUBJID,LBSEQ,LBORRES,SEX,DAY\nB,1,,f,02/03/2021\nA,2,007,m,\nA,1,é,,04/03/2021")
    project.mapping("codelists.yaml", "SEXES: {F: [f], M: [m]}")
    project.mapping(
        "sources.yaml",
        """
        lb:
          file: lb.csv
          columns: {USUBJID: text, LBSEQ: integer, LBORRES: text, SEX: {codelist: SEXES},
                    DAY: {type: date, format: DD/MM/YYYY}}
        """,
    )
    project.mapping("sdtm/lb.yaml", "from: raw.lb\ncopy: all\nkeys: [USUBJID, LBSEQ]")
    project.build()
    assert project.rows("sdtm/lb", "USUBJID, LBSEQ, LBORRES, SEX, DAY") == [
        ("A", "1", "é", None, "2021-03-04"),
        ("A", "2", "007", "M", None),
        ("B", "1", None, "F", "2021-03-02"),
    ]
