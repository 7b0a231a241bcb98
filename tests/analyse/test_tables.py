import pytest

from analyse.trial import Trial
from sapwood.findings import FindingsError

EVENTS = """
    USUBJID, AESEQ, AEBODSYS, AEDECOD, AESEV, ASTDY
    1, 1, Skin, Rash, SEVERE, 2
    1, 2, Skin, Rash, MILD, 20
    1, 3, Skin, Itch, , 20
    2, 1, Skin, Rash, MODERATE, 8
    4, 1, Gut, Colic, MILD, 7
    5, 1, , , , 1
    6, 1, Gut, Colic, SEVERE, 1
"""
LABS = """
    USUBJID, ASEQ, AVISIT, AVISITN, AVAL, BNRIND, ANRIND
    1, 1, Week 2, 2, 10, NORMAL, HIGH
    1, 2, Week 10, 10, 20, NORMAL, LOW
    2, 1, Week 2, 2, 30, NORMAL, NORMAL
    3, 1, Week 2, 2, , , HIGH
"""
SEVERITY = "{value: AESEV, levels: [MILD, MODERATE, SEVERE]}"
SHIFT = """
    t: {kind: shift, from: adam.adlb, baseline: BNRIND, to: {value: ANRIND, levels: [LOW, NORMAL, HIGH]}, %s}
"""


def test_groups_keep_their_order_with_empty_pooled_and_total_columns(tmp_path):
    trial = Trial(tmp_path, "t: {kind: summary, rows: {Girl: SEX = 'F'}}")
    assert trial.rows("t", "GRP, VALUE", "STATISTIC = 'percent'") == [
        ("A", 100 / 3),
        ("B", 100),
        ("C", None),
        ("A and C", 100 / 3),
        ("Total", 60),
    ]


@pytest.mark.parametrize(
    ("convention", "expected"),
    [("population", {"F": 60, "M": 20, "Missing": 20}), ("non_missing", {"F": 75, "M": 25})],
)
def test_the_denominator_of_categories_is_the_studys_but_a_flag_keeps_the_population(
    tmp_path, convention, expected
):
    outputs = "t: {kind: summary, rows: {Sex: {categories: SEX}, Died: DTHFL = 'Y'}}"
    found = Trial(tmp_path, outputs, f"denominator: {convention}").statistics(
        "t", "coalesce(CATEGORY, BLOCK)", "GRP = 'Total' and STATISTIC = 'percent'"
    )
    assert found == expected | {"Died": 20}


def test_rows_can_count_events_or_some_of_the_subjects(tmp_path):
    outputs = """
        t:
          kind: summary
          from: adam.adae
          rows_per_subject: many
          rows:
            Events: {condition: AEDECOD = 'Rash', denominator: events}
            Subjects: AEDECOD = 'Rash'
            Girls: {condition: AEDECOD = 'Rash', among: SEX = 'F'}
    """
    found = Trial(tmp_path, outputs, adae=EVENTS).statistics("t", "BLOCK, STATISTIC", "GRP = 'Total'")
    counted = [(found[row, "n"], found[row, "denominator"]) for row in ("Events", "Subjects", "Girls")]
    assert counted == [(3, 6), (2, 5), (1, 3)]


def test_a_subjects_own_variable_divides_the_denominators(tmp_path):
    trial = Trial(tmp_path, "t: {kind: events, from: adam.adae, by: SEX, overview: {Any: true}}", adae=EVENTS)
    found = trial.statistics("t", "SEX", "GRP = 'Total' and STATISTIC = 'denominator'")
    assert found == {"F": 3, "M": 1, "Missing": 1}


def test_visits_follow_their_numbers(tmp_path):
    outputs = (
        "t: {kind: summary, from: adam.adlb, by: AVISIT, rows: {X: {continuous: AVAL, show: missing mean}}}"
    )
    rows = Trial(tmp_path, outputs, adlb=LABS).rows("t", "AVISIT, VALUE", "GRP = 'A' and STATISTIC <> 'n'")
    assert rows == [("Week 2", 1), ("Week 2", 20), ("Week 10", 2), ("Week 10", 20)]


@pytest.mark.parametrize(
    ("outputs", "rule", "subjects"),
    [
        ("t: {kind: summary, from: adam.adlb, rows: {X: {continuous: AVAL}}}", "duplicate_subject", ["1"]),
        ("t: {kind: summary, from: adam.adlb, rows: {X: {categories: ANRIND}}}", "duplicate_subject", ["1"]),
        (SHIFT % "", "duplicate_subject", ["1"]),
        (
            "t: {kind: figure, from: adam.adlb, layers: {plot: means, x: 1, y: AVAL}}",
            "duplicate_subject",
            ["1"],
        ),
        ("t: {kind: summary, groups: only_a, rows: {All: true}}", "unlisted_level", ["4"]),
        ("t: {kind: flow, steps: {Girls: SEX = 'F', Older: AGE > 3}}", "flow_skips_step", ["2"]),
        ("t: {kind: query, from: adam.adlb, layout: {rows: AVISIT, show: AVAL}}", "duplicate_cell", [None]),
    ],
)
def test_nothing_is_counted_twice_or_lost(tmp_path, outputs, rule, subjects):
    with pytest.raises(FindingsError, match=r"main\.yaml:4") as stopped:
        Trial(tmp_path, outputs, adlb=LABS).rows("t")
    assert [(one.rule, one.subject) for one in stopped.value.findings] == [(rule, one) for one in subjects]


def test_a_population_that_nobody_is_in_is_reported(tmp_path):
    outputs = "t: {kind: listing, from: adam.adsl, columns: [USUBJID]}"
    trial = Trial(tmp_path, outputs, adsl="USUBJID, ARM, SAFFL, SEX\n1, A, N, F")
    assert trial.rows("t") == []
    assert [one.rule for one in trial.warnings] == ["empty_population"]


def test_a_record_of_an_unknown_subject_is_reported(tmp_path):
    outputs = "t: {kind: listing, from: adam.adlb, columns: [USUBJID, AGE]}"
    trial = Trial(tmp_path, outputs, adlb="USUBJID, ASEQ\n1, 1\n6, 1\n99, 1")
    assert trial.rows("t") == [("1", 1.2)]
    assert [(one.rule, one.subject) for one in trial.warnings] == [("unknown_subject", "99")]


def test_events_count_a_subject_once_a_term(tmp_path):
    outputs = "t: {kind: events, from: adam.adae, terms: [AEBODSYS, AEDECOD], sort_terms: frequency}"
    found = Trial(tmp_path, outputs, adae=EVENTS).statistics(
        "t", "AEBODSYS, AEDECOD, STATISTIC", "GRP = 'Total'"
    )
    assert [(*key[:2], n, found[*key[:2], "events"]) for key, n in found.items() if key[2] == "n"] == [
        ("Skin", None, 2, 4),
        ("Skin", "Rash", 2, 3),
        ("Skin", "Itch", 1, 1),
        ("Gut", None, 1, 1),
        ("Gut", "Colic", 1, 1),
        ("Uncoded", None, 1, 1),
        ("Uncoded", "Uncoded", 1, 1),
    ]


def test_a_subject_counts_at_the_highest_known_severity(tmp_path):
    outputs = f"t: {{kind: events, from: adam.adae, overview: {{Any: true}}, highest: {SEVERITY}}}"
    found = Trial(tmp_path, outputs, adae=EVENTS).statistics(
        "t", "CATEGORY", "GRP = 'Total' and STATISTIC = 'n'"
    )
    assert found == {None: 4, "MILD": 1, "MODERATE": 1, "SEVERE": 1, "Missing": 1}


def test_listed_terms_are_shown_with_no_events(tmp_path):
    outputs = """
        t: {kind: events, from: adam.adae, where: ASTDY = 7, terms: AEDECOD,
            always: select 'Fever' as AEDECOD}
    """
    found = Trial(tmp_path, outputs, adae=EVENTS).statistics(
        "t", "AEDECOD", "GRP = 'Total' and STATISTIC = 'n'"
    )
    assert found == {"Colic": 1, "Fever": 0}


@pytest.mark.parametrize(
    ("name", "expected"),
    [("t_treated", (4, 5)), ("t_treated_week", (3, 5)), ("t_everyone", (5, 6)), ("t_treated_girls", (3, 3))],
)
def test_a_window_narrows_the_events_and_a_subgroup_the_subjects(tmp_path, name, expected):
    outputs = """
        t:
          kind: events
          from: adam.adae
          overview: {Any: true}
          population: [treated, everyone]
          subgroup: [all, girls]
          window: [all, week]
    """
    found = Trial(tmp_path, outputs, adae=EVENTS).statistics(name, "STATISTIC", "GRP = 'Total'")
    assert (found["n"], found["denominator"]) == expected


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("pick: highest", {("NORMAL", "NORMAL"): 50, ("NORMAL", "HIGH"): 50}),
        ("pick: lowest, denominator: baseline", {("NORMAL", "NORMAL"): 50, ("NORMAL", "LOW"): 50}),
        (
            "where: AVISITN = 2, denominator: population",
            {
                ("NORMAL", "NORMAL"): 20,
                ("NORMAL", "HIGH"): 20,
                ("Missing", "HIGH"): 20,
                ("Missing", "Missing"): 40,
            },
        ),
    ],
)
def test_shifts(tmp_path, options, expected):
    where = "GRP = 'Total' and STATISTIC = 'percent' and VALUE > 0"
    assert (
        Trial(tmp_path, SHIFT % options, adlb=LABS).statistics("t", "BASELINE, CATEGORY", where) == expected
    )


def test_a_flow_accounts_for_every_subject(tmp_path):
    outputs = """
        t:
          kind: flow
          population: everyone
          steps:
            Screened:
            Dosed: {where: SAFFL = 'Y', reasons: SEX, split: true}
            Alive: SAFFL = 'Y' and DTHFL is null
    """
    assert Trial(tmp_path, outputs).rows("t", "BLOCK, CATEGORY, GRP, STATISTIC, VALUE", "VALUE > 0") == [
        ("Screened", None, "Total", "n", 6),
        ("Dosed", None, "Total", "left", 1),
        ("Dosed", "M", "Total", "left", 1),
        ("Dosed", None, "A", "n", 3),
        ("Dosed", None, "B", "n", 2),
        ("Alive", None, "A", "left", 1),
        ("Alive", None, "A", "n", 2),
        ("Alive", None, "B", "n", 2),
    ]


def test_a_figure_shows_the_statistics_of_a_table(tmp_path):
    """R: the geometric mean and SD of the ages, and boxplot.stats(c(1, 2, 3, 4, 5, 30))."""
    outputs = """
        t:
          kind: figure
          population: everyone
          groups: none
          layers:
            - {plot: means, x: 1, y: AGE, centre: geomean, bars: sd}
            - {plot: means, x: 1, y: AGE, below_limit: {when: AGE < 6, limit: 6}}
            - {plot: box, x: 1, y: "if(USUBJID = '6', 30, USUBJID::integer)"}
    """
    mean, hidden, box, outlier = Trial(tmp_path, outputs, "quartiles: sas").rows(
        "t", "LOWER, Q1, Y, Q3, UPPER, MARK"
    )
    assert mean[::2] == pytest.approx((1.74871315260926, 4.17440365702355, 9.96483949684412))
    assert hidden == (None, None, None, None, None, "NC")
    assert (box[:5], outlier[2]) == ((1, 2, 3.5, 5, 5), 30)
