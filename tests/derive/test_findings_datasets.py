"""Baseline, added records and grading, on the BDS template."""

import pytest

MAPPING = """
extends: [standard/bds{templates}]
from: sdtm.lb
variables:
  PARAMCD: LBTESTCD
  PARAM: lower(PARAMCD)
  ADT: complete_date(LBDTC)
  AVISITN: VISITNUM
  AVISIT: "'Visit ' || VISITNUM::int"
  AVAL: LBSTRESN
  ASEQ: {{sequence: [PARAMCD, AVISITN, LBSEQ]}}
"""


@pytest.fixture
def labs(project):
    project.domain("dm", "STUDYID,USUBJID\nS,A\nS,B")
    project.mapping(
        "adam/adsl.yaml",
        "from: sdtm.dm\ncopy: [STUDYID, USUBJID]\nkeys: USUBJID\n"
        "variables: {TRTSDT: {value: 2021-03-10}, TRT01P: {value: P}, TRT01A: {value: A}}",
    )

    def given(rows, more="", templates=""):
        """Each row is: subject, test, visit, day of March, value."""
        fields = [line.split() for line in rows.split(";")]
        lines = [
            f"{who},{n},{test},{visit},2021-03-{day},{value.strip('.')}"
            for n, (who, test, visit, day, value) in enumerate(fields, 1)
        ]
        project.domain("lb", "\n".join(["USUBJID,LBSEQ,LBTESTCD,VISITNUM,LBDTC,LBSTRESN", *lines]))
        project.mapping("adam/adlb.yaml", MAPPING.format(templates=templates) + more)
        return project

    return given


def test_baseline_is_the_last_value_up_to_dosing(labs):
    project = labs("A X 1 01 7; A X 2 08 9; A X 3 10 .; A X 4 20 0.9; B X 4 20 5")
    project.build()
    project.assert_rows(
        "adam/adlb", "ADY,ABLFL,BASE,CHG,PCHG\n-9,,9,,\n-2,Y,9,,\n1,,9,,\n11,,9,-8.1,-90\n11,,,,"
    )
    assert project.rows("adam/adlb", "LBSEQ", "PCHG <= -90") == [("4",)]


def test_a_baseline_tie_is_an_error_until_a_tie_break_is_stated(labs):
    project = labs("A X 1 09 7; A X 2 09 9")
    assert "ABLFL" in project.refusal(1)
    assert project.rows("findings", "RULE, SUBJECT") == [("tie", "A")] * 2
    project.mapping(
        "adam/adlb.yaml", MAPPING.format(templates="") + "  ABLFL: {flag: {last: [ADT, VISITNUM]}}"
    )
    project.build()
    project.assert_rows("adam/adlb", "ABLFL,BASE\n,9\nY,9")


def test_a_missing_value_is_never_picked_unless_the_order_says_so(labs):
    flags = {"LO": "first: AVAL", "HI": "last: AVAL", "NIL": "last: AVAL nulls last"}
    project = labs(
        "A X 1 11 7; A X 2 12 .; A X 3 13 9",
        "".join(f"  {name}: {{flag: {{by: USUBJID, {order}}}}}\n" for name, order in flags.items()),
    )
    project.build()
    project.assert_rows("adam/adlb", "LO,HI,NIL\nY,,\n,,Y\n,Y,")


def test_two_baseline_records_in_a_group_are_an_error(labs):
    project = labs(
        "A X 1 08 7; A X 2 09 9", "  ABLFL: flag(ADY < 0)\n  BASE: {baseline: {of: AVAL, by: USUBJID}}"
    )
    assert "one of several ABLFL records" in project.refusal(1)


def test_extremes_and_the_last_value_are_copies_of_original_rows(labs):
    added = "".join(
        f"  {kind}: {{add: {kind}, by: PARAMCD, order: ADT, where: ADY > 1, set: {{AVISITN: {number}}}}}\n"
        for kind, number in (("minimum", 97), ("maximum", 98), ("last", 99))
    )
    project = labs("A X 1 09 1; A X 2 11 5; A X 3 12 5; A X 4 13 8; A X 5 14 6", "records:\n" + added)
    project.build()
    project.assert_rows(
        "adam/adlb",
        "ASEQ,AVISITN,DTYPE,LBSEQ,AVAL,CHG,TRT01P\n6,97,MINIMUM,2,5,4,P\n7,98,MAXIMUM,4,8,7,P\n8,99,LOV,5,6,5,P",
        where="DTYPE IS NOT NULL",
    )


def test_an_average_is_a_new_row_that_gets_the_other_derivations(labs):
    project = labs(
        "A X 1 09 1; A X 2 11 4; A X 2 11 .; A X 2 11 7; B X 2 11 .",
        "records:\n  mean: {add: average, by: [PARAMCD, VISITNUM, ADT], where: ADY > 1}",
    )
    project.build()
    project.assert_rows(
        "adam/adlb",
        "STUDYID,USUBJID,LBSEQ,PARAM,AVISIT,ADY,AVAL,CHG,TRTP\nS,A,,x,Visit 2,2,5.5,4.5,P",
        where="DTYPE = 'AVERAGE'",
    )


def test_a_summary_takes_any_aggregate(labs):
    project = labs(
        "A X 2 11 4; A X 3 12 7",
        "records:\n  total: {add: summary, by: [], values: {AVAL: sum(AVAL), ADT: max(ADT)}, set: {PARAMCD: SUM}}",
    )
    project.build()
    project.assert_rows("adam/adlb", "PARAM,AVAL,ADY\nsum,11,3", where="PARAMCD = 'SUM'")


def test_locf_fills_listed_visits_from_the_latest_earlier_value(labs):
    project = labs(
        "A X 1 09 1; A X 3 13 4; A X 4 14 .; B X 3 13 9",
        "  CHG: {after: copies, where: AVISITN > 1}\n"
        "records:\n  carried: {add: locf, by: PARAMCD, visits: {2: Two, 3: Three, 4: Four}}",
    )
    project.build()
    project.assert_rows(
        "adam/adlb",
        "USUBJID,AVISIT,LBSEQ,AVAL,ABLFL,CHG\nA,Two,1,1,,0\nA,Four,2,4,,3\nB,Four,4,9,,",
        where="DTYPE = 'LOCF'",
    )


COMPUTED = "records:\n  r: {add: computed, formula: X / Z, by: [VISITNUM, ADT], set: {PARAMCD: R}"


def test_a_computed_parameter_needs_every_input(labs):
    project = labs("A X 1 09 6; A Z 1 09 3; A X 2 11 8; A Z 2 11 .; A X 3 12 9; A Z 3 12 3", COMPUTED + "}")
    project.build()
    project.assert_rows("adam/adlb", "AVISITN,AVAL,ABLFL,CHG\n1,2,Y,\n3,3,,1", where="PARAMCD = 'R'")


def test_a_constant_serves_every_group_and_a_collected_value_is_not_computed_again(labs):
    project = labs(
        "A Z 1 09 2; A X 2 11 8; A X 3 12 6; A R 3 12 99",
        COMPUTED + ", constant: {Z: USUBJID}, only_missing: true}",
    )
    project.build()
    project.assert_rows("adam/adlb", "AVISITN,AVAL\n2,4\n3,99", where="PARAMCD = 'R'")


def test_two_values_of_an_input_are_an_error(labs):
    assert "one of several X values" in labs("A X 2 11 6; A X 2 11 7; A Z 2 11 3", COMPUTED + "}").refusal(1)


def test_an_input_that_never_occurs_is_a_warning(labs):
    assert "no PARAMCD is Z" in labs("A X 2 11 6", COMPUTED + "}").build()


def grading(criteria, term, direction="high", unit="U/L", limits=(10, 40), more=""):
    return (
        f"  ANRLO: '{limits[0]}'\n  ANRHI: '{limits[1]}'\n  G:\n"
        f"""    grade: {{criteria: {criteria}, direction: {direction}, term: "'{term}'", unit: "'{unit}'"{more}}}\n"""
    )


def grades(project):
    project.build()
    return [grade for (grade,) in project.rows("adam/adlb", "G")]


ALT = "Alanine aminotransferase increased"


def test_the_highest_grade_that_holds_is_given(labs):
    """CTCAE 4: above 1, 3, 5 and 20 times the limit."""
    rows = "; ".join(f"A X {n} 11 {value}" for n, value in enumerate([40, 41, 120, 121, 201, 801, "."]))
    assert grades(labs(rows, grading("standard/ctcae4", ALT), ", standard/ranges")) == [
        "0",
        "1",
        "1",
        "2",
        "3",
        "4",
        None,
    ]


def test_without_a_limit_a_grade_is_given_only_where_it_is_certain(labs):
    mapping = grading("standard/ctcae4", "Anemia", "low", "g/l", ("NULL", "NULL"))
    assert grades(labs("A X 1 11 79; A X 2 12 110", mapping, ", standard/ranges")) == ["3", None]


def test_an_abnormal_baseline_is_graded_against_the_limit(labs):
    """CTCAE 5: after a high baseline, grade 1 starts at 1.5 times the baseline."""
    project = labs(
        "A X 1 09 60; A X 2 11 60; A X 3 12 90", grading("standard/ctcae5_liver", ALT), ", standard/ranges"
    )
    assert grades(project) == ["1", "0", "1"]


def test_a_study_table_may_have_bands_and_a_threshold_is_met_exactly(labs):
    project = labs(
        "A X 1 11 110; A X 2 12 110; A X 3 13 110",
        grading("tables.own", "T", limits=(0, 100)),
        ", standard/ranges",
    )
    project.mapping(
        "tables/own.csv",
        "TERM,DIRECTION,UNIT,APPLIES,GRADE1,GRADE2,GRADE3,GRADE4\n"
        'T,high,,AVISITN = 1,"at_least(AVAL, 1.1 * ANRHI)",,,\nT,high,,AVISITN = 2,,"above(AVAL, 50)",,',
    )
    assert grades(project) == ["1", "2", None]


@pytest.mark.parametrize(
    ("term", "message"),
    [("Hyperkalemia", 'graded in mmol/L, not in "U/L"'), ("Hyperkalaemia", "is not a term")],
)
def test_a_wrong_unit_or_term_is_an_error(labs, term, message):
    assert message in labs("A X 1 11 9", grading("standard/ctcae4", term), ", standard/ranges").refusal(1)
