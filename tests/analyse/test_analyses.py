import pytest

from analyse.trial import Trial
from sapwood.findings import FindingsError

CODE = """
    import pandas as pd

    def oldest(subjects, plus: int, label: str = ""):
        table = pd.DataFrame({"LABEL": [label], "AGE": [subjects.AGE.max() + plus]})
        return {"table": table, "ages": subjects, "warnings": "Few subjects."}

    def broken(subjects):
        return 1 / 0
"""
OUTPUTS = """
    fit:
      kind: analysis
      population: [treated, everyone]
      from: adam.adsl
      function: models.oldest
      options: {plus: 0, label: "007"}
      variants: {plain: {}, later: {options: {plus: 10}}}
      returns: {LABEL: text, AGE: number}
      also: {ages: {AGE: number}}
    ages:
      kind: query
      population: [treated, everyone]
      variants: {later: {}}
      from: select count(*) as N from results.fit_ages
"""


def test_options_take_the_functions_types_and_warnings_become_findings(tmp_path):
    trial = Trial(tmp_path, OUTPUTS, code=CODE)
    assert trial.rows("fit_later_treated") == [("007", 18)]
    assert [(one.dataset, one.message) for one in trial.warnings] == [
        ("results.fit_later_treated", "Few subjects.")
    ]


@pytest.mark.parametrize(("population", "subjects"), [("treated", 5), ("everyone", 6)])
def test_a_repeat_reads_the_matching_repeat(tmp_path, population, subjects):
    assert Trial(tmp_path, OUTPUTS, code=CODE).rows(f"ages_later_{population}") == [(subjects,)]


def test_a_repeat_that_has_the_declared_name_does_not_hide_the_others(tmp_path):
    outputs = """
        rows: {kind: listing, columns: [USUBJID], from: adam.adsl, subgroup: [all, girls]}
        sizes: {kind: query, from: select count(*) as N from results.rows, subgroup: [all, girls]}
        both:
          kind: query
          population: none
          from: select N, (select count(*) from results.rows) as EVERYONE from results.sizes_girls
    """
    assert Trial(tmp_path, outputs).rows("both") == [(3, 5)]


def test_a_method_of_the_engine_gets_the_declared_groups(tmp_path):
    """R: fisher.test(matrix(c(2, 1, 0, 2), 2))."""
    outputs = """
        t:
          kind: analysis
          from: select USUBJID, AGE < 3 as YOUNG from adam.adsl
          function: sapwood.methods.contingency.fisher_test
          options: {outcome: YOUNG, arm: GRP}
          returns: {N: integer, PVALUE: number}
    """
    assert Trial(tmp_path, outputs).rows("t") == [(5, pytest.approx(0.4))]


def test_a_failure_names_the_line_of_the_studys_code(tmp_path):
    outputs = "t: {kind: analysis, from: adam.adsl, function: models.broken, returns: {X: number}}"
    with pytest.raises(FindingsError, match=r"ZeroDivisionError at .*models\.py:8"):
        Trial(tmp_path, outputs, code=CODE).rows("t")
