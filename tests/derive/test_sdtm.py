"""From collected text to SDTM."""

import pytest


def test_wide_rows_become_long_with_terms_dates_sequence_and_days(project):
    project.domain("dm", "STUDYID,USUBJID,RFSTDTC\nS,007,2021-03-10")
    project.raw(
        "vs.csv",
        "ID,DATE,POS,SYS,DIA\n007,UN-Mar-2021,sitting,120,\n007,09-mar-2021,2,130,80\n007,11-Mar-2021,2,,",
    )
    project.mapping(
        "sources.yaml", "vs: {file: vs.csv, subject: ID, columns: [ID, DATE, POS, SYS, DIA]}", append=True
    )
    project.mapping("codelists.yaml", "POSITION: {SITTING: 1, SUPINE: 2}")
    project.mapping(
        "sdtm/vs.yaml",
        """
        extends: standard/sdtm
        from: raw.vs
        keys: [USUBJID, VSSEQ]
        unpivot: {columns: [SYS, DIA], name: TEST, value: RESULT}
        variables:
          VSDY:
          VSSEQ: {sequence: [VSTESTCD, VSDTC]}
          USUBJID: ID
          VSTESTCD: TEST || 'BP'
          VSPOS: {sql: POS, decode: POSITION}
          VSSTRESN: RESULT
          VSDTC: {sql: DATE, format: DD-MON-YYYY}
        """,
    )
    project.build()
    project.assert_rows(
        "sdtm/vs",
        """
        STUDYID,DOMAIN,USUBJID,VSSEQ,VSTESTCD,VSPOS,VSSTRESN,VSDTC,VSDY
        S,VS,007,1,DIABP,SUPINE,80,2021-03-09,-1
        S,VS,007,2,SYSBP,SITTING,120,2021-03,
        S,VS,007,3,SYSBP,SUPINE,130,2021-03-09,-1
        """,
    )
    assert project.rows("accounting", where="SOURCE = 'vs'") == [
        ("vs", "excluded", "sdtm.vs: no value in the unpivoted columns", "1"),
        ("vs", "used", None, "2"),
    ]


@pytest.fixture
def one_value(project):
    def given(value, variable):
        project.raw("x.csv", f"ID,V\nA,1\nB,{value}\nC,1")
        project.mapping("sources.yaml", "x: {file: x.csv, subject: ID, columns: [ID, V]}")
        project.mapping(
            "sdtm/xx.yaml", f"from: raw.x\nkeys: USUBJID\nvariables:\n  USUBJID: ID\n  {variable}"
        )
        return project

    return given


@pytest.mark.parametrize(
    ("value", "variable", "message"),
    [
        ("1_000", "XXSTRESN: V", '"1_000" is not a number'),
        ("nan", "XXSTRESN: V", '"nan" is not a number'),
        ("inf", "XXSTRESN: V", '"inf" is not a number'),
        ("2.5", "XXSEQ: V", "2.5 is not a whole number"),
        ("0", "XXSTRESN: 1 / to_number(V)", "Division by zero"),
        ("nan", "XXSTRESN: V::double", "nan is not a finite number"),
        (
            "Maybe",
            "XXOCCUR: {sql: \"replace(V, '1', 'Y')\", decode: NY}",
            '"Maybe" is not in the codelist NY',
        ),
        (
            "Maybe",
            "XXOCCUR: {sql: \"replace(V, '1', 'Y')\", codelist: NY}",
            'XXOCCUR is "Maybe", which is not in the codelist',
        ),
        ("2021-02-29", "XXDTC: nullif(V, '1')", "not a real ISO 8601 date"),
        ("2021-02", "ADT: nullif(V, '1')", '"2021-02" is not a complete date'),
        ("", "XXORRES: {sql: V, required: true}", "XXORRES is missing"),
    ],
)
def test_a_bad_value_stops_the_run_and_is_traced_to_its_row(one_value, value, variable, message):
    project = one_value(value, variable)
    told = project.refusal(1)
    assert "x.csv, row 3, " in told
    assert "subject B" in told
    assert message in told
    assert project.rows("findings", 'SEVERITY, SUBJECT, "ROW"') == [("error", "B", "3")]
    assert not (project.out / "sdtm").exists()


def test_empty_text_is_null(one_value):
    project = one_value("2", "XXORRES: replace(V, '2', '')")
    project.build()
    assert project.rows("sdtm/xx", "XXORRES") == [("1",), (None,), ("1",)]


def test_a_repeated_key_names_every_row(one_value):
    project = one_value("2", "XXORRES: V")
    project.raw("x.csv", "ID,V\nA,1\nB,2\nA,3")
    assert 'another record has the same key, USUBJID "A"' in project.refusal(1)
    assert project.rows("findings", '"ROW"') == [("2",), ("4",)]


def test_a_variable_may_replace_the_column_of_its_name(project):
    project.raw("ae.csv", "id,aeterm\nA,rash")
    project.mapping("sources.yaml", "ae: {file: ae.csv, columns: [id, aeterm]}")
    project.mapping(
        "sdtm/ae.yaml",
        "from: raw.ae\nkeys: USUBJID\nvariables: {AEDECOD: AETERM, USUBJID: id, AETERM: upper(aeterm)}",
    )
    project.build()
    project.assert_rows("sdtm/ae", "AETERM,AEDECOD\nRASH,RASH")


def test_sources_stack_and_only_a_true_condition_excludes(project):
    project.raw("a.csv", "ID,KIND\nA,real\nB,test")
    project.raw("b.csv", "ID\nC")
    project.mapping("sources.yaml", "a: {file: a.csv, columns: [ID, KIND]}\nb: {file: b.csv, columns: [ID]}")
    project.mapping(
        "sdtm/dm.yaml",
        "from: [raw.a, raw.b]\nkeys: USUBJID\nexclude: {tests: KIND = 'test'}\nvariables: {USUBJID: ID, FORM: _SOURCE}",
    )
    project.build()
    project.assert_rows("sdtm/dm", "USUBJID,FORM\nA,raw.a\nC,raw.b")
    assert project.rows("accounting") == [
        ("a", "excluded", "sdtm.dm: tests", "1"),
        ("a", "used", None, "1"),
        ("b", "used", None, "1"),
    ]
    assert b"test" not in (project.out / "sdtm/dm.parquet").read_bytes()
