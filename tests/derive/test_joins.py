import pytest


@pytest.fixture
def joined(project):
    project.domain("ae", "USUBJID,AESEQ,AESTDY,AETERM\nA,1,3,RASH\nA,2,20,COUGH\nB,1,5,")
    project.domain("ex", "USUBJID,EXSEQ,EXSTDY,EXDOSE\nA,1,1,10\nA,2,15,20\nA,3,15,30")

    def given(join, value):
        project.mapping(
            "adam/adae.yaml",
            f"from: sdtm.ae\ncopy: all\nkeys: [USUBJID, AESEQ]\njoins:\n  j: {join}\nvariables:\n  X: {value}",
        )
        return project

    return given


@pytest.mark.parametrize(
    ("join", "value", "expected"),
    [
        ("{from: sdtm.ex, by: USUBJID, where: EXSEQ = 2}", "j.EXDOSE", ["20", "20", None]),
        ("{from: sdtm.ex, by: USUBJID, last: [EXSTDY, EXDOSE desc]}", "j.EXDOSE", ["20", "20", None]),
        (
            "{from: sdtm.ex, by: USUBJID, on: j.EXSTDY <= AESTDY, last: [EXSTDY, EXSEQ]}",
            "j.EXDOSE",
            ["10", "30", None],
        ),
        (
            "{from: sdtm.ex, by: USUBJID, on: j.EXSTDY <= AESTDY, summarise: {total: sum(EXDOSE)}}",
            "j.total",
            ["10", "60", None],
        ),
        ("{from: sdtm.ex, by: [], summarise: {top: max(EXDOSE)}}", "j.top", ["30", "30", "30"]),
        (
            "{from: select distinct USUBJID from sdtm.ex, by: USUBJID}",
            "yes_no(j is not null)",
            ["Y", "Y", "N"],
        ),
        (
            "{from: sdtm.ex, by: USUBJID, first: EXSEQ}",
            "(select count(*) from sdtm.ex where EXSTDY < AESTDY)",
            ["1", "3", "1"],
        ),
    ],
)
def test_a_join_gives_each_row_one_partner_or_none(joined, join, value, expected):
    project = joined(join, value)
    project.build()
    assert [x for (x,) in project.rows("adam/adae", "X")] == expected


@pytest.mark.parametrize(
    ("join", "message"),
    [
        ("{from: sdtm.ex, by: USUBJID}", 'finds 3 rows of sdtm.ex for USUBJID "A". Choose one'),
        ("{from: sdtm.ex, by: USUBJID, last: EXSTDY}", "Add a tie-break"),
        ("{from: sdtm.ex, by: USUBJID, on: j.EXSTDY <= AESTDY}", "(AESEQ 2)"),
        ("{from: sdtm.ex, by: USUBJID, first: EXSEQ, required: true}", 'sdtm.ex has no row for USUBJID "B"'),
    ],
)
def test_a_join_never_multiplies_or_guesses(joined, join, message):
    assert message in joined(join, "j.EXDOSE").refusal(1)


def test_a_term_that_a_table_lacks_is_an_error_but_a_blank_is_not(joined):
    project = joined("{from: tables.terms, by: AETERM}", "j.CODE")
    project.mapping("tables/terms.csv", "AETERM,CODE\nRASH,007")
    assert 'tables.terms has no row for AETERM "COUGH"' in project.refusal(1)
    project.mapping("tables/terms.csv", "COUGH,O'Neil", append=True)
    project.build()
    assert project.rows("adam/adae", "X") == [("007",), ("O'Neil",), (None,)]


def test_a_sql_window_must_not_tie(joined):
    project = joined(
        "{from: sdtm.ex, by: USUBJID, first: EXSEQ}", "lag(AESTDY) over (partition by USUBJID order by AESEQ)"
    )
    project.build()
    assert project.rows("adam/adae", "X") == [(None,), ("3",), (None,)]
    joined("{from: sdtm.ex, by: USUBJID, first: EXSEQ}", "lag(AESTDY) over (order by AESEQ)")
    assert "ties with another in the window's order" in project.refusal(1)


def test_medications_take_the_earliest_start_of_their_linked_events(project):
    """nirsevimab 4.1.4.3."""
    project.domain("ae", "USUBJID,AESEQ,AESTDTC\nA,1,2021-03-20\nA,2,2021-03\nA,3,2021-01-05")
    project.domain(
        "cm",
        "USUBJID,CMSEQ,CMLNKID,CMSTDTC,CMENDTC\nA,1,1;2,2021,2021\nA,2,,2021,2021\nA,3,1,2021-03-22,2021-04",
    )
    project.mapping(
        "adam/adcm.yaml",
        """
        from: sdtm.cm
        copy: all
        keys: [USUBJID, CMSEQ]
        joins:
          events:
            from: sdtm.ae
            by: USUBJID
            on: list_contains(string_split(CMLNKID, ';'), events.AESEQ::varchar)
            summarise:
              began: min(impute_ae_start(AESTDTC, date '2021-03-10', null))
        variables:
          ASTDT: impute_cm_start(CMSTDTC, events.began)
          AENDT: impute_cm_end(CMENDTC, date '2021-09-01', linked := events is not null)
        """,
    )
    project.build()
    project.assert_rows(
        "adam/adcm", "ASTDT,AENDT\n2021-03-11,2021-09-01\n2021-01-01,2021-12-31\n2021-03-22,2021-04-30"
    )
