"""A study's own macros, settings, Python steps and examples."""

import pytest

STEPS = """
import pandas as pd

def doubled(frame):
    return (frame.AGE * 2).iloc[::-1]

def oldest(dm):
    return pd.DataFrame({"USUBJID": [dm.USUBJID[dm.AGE.idxmax()]], "AGE": [dm.AGE.max()]})

def broken(frame):
    return frame.WEIGHT

def short(frame):
    return frame.AGE.iloc[:1]
"""


@pytest.fixture
def study(project):
    project.mapping("study.yaml", "title: T\nsettings: {adult_age: 18}")
    project.domain("dm", "USUBJID,AGE\nA,30\nB,\nC,12")
    project.mapping("rules.sql", "CREATE MACRO is_adult(age) AS age >= adult_age();")
    project.mapping("steps.py", STEPS)
    adsl(project, "doubled")
    return project


def adsl(project, step):
    python = f"{{python: {{function: steps.{step}, inputs: AGE}}, type: integer}}"
    project.mapping(
        "adam/adsl.yaml",
        f"from: sdtm.dm\ncopy: all\nkeys: USUBJID\nvariables:\n  ADULTFL: flag(is_adult(AGE))\n  TWICE: {python}",
    )


def test_macros_settings_and_python_steps_take_part_in_a_build(study):
    study.mapping(
        "adam/top.yaml",
        "python: {function: steps.oldest, inputs: adam.adsl, columns: {USUBJID: text, AGE: integer}}\ncopy: all\nkeys: USUBJID",
    )
    study.build()
    study.assert_rows("adam/adsl", "ADULTFL,TWICE\nY,60\n,\n,24")
    assert study.rows("adam/top") == [("A", "30")]


def test_a_failing_python_step_is_reported_at_its_line(study):
    adsl(study, "broken")
    assert "steps.broken failed: AttributeError at mappings/trial/steps.py:10" in study.refusal(1)


def test_a_python_step_cannot_lose_rows(study):
    adsl(study, "short")
    assert "must return a Series on its input's index" in study.refusal(2)


def example(expected, given="raw.dm"):
    return f"""
    adults:
      given:
        {given}: |
          USUBJID, AGE
          X,       18
      from: adam.adsl
      {expected}
    """


@pytest.mark.parametrize("given", ["raw.dm", "sdtm.dm"])
def test_an_example_runs_without_data(study, given):
    (study.folder / "raw/trial/dm.csv").unlink()
    study.mapping("examples/a.yaml", example('expect: "ADULTFL,TWICE\\nY,36"', given))
    outcome = study.sapwood("check", "trial")
    assert (outcome.status, outcome.err) == (0, "trial: 2 datasets checked, 1 example passed.\n")


@pytest.mark.parametrize(
    ("expected", "status", "message"),
    [
        ('expect: "TWICE\\n37"', 1, "expected  37\n    got       36"),
        ('expect: "TWICE\\n36\\n36"', 1, "expected  36"),
        ('expect: "TWICE"', 1, "got       36"),
        ("fails: anything", 1, "but it succeeds"),
        ('expect: "TWICE\\n36"\n      warnings: {odd: 1}', 1, "1 of odd, not 0"),
        ('expect: "TWISE\\n36"', 2, "Did you mean TWICE?"),
    ],
)
def test_an_example_that_does_not_hold_fails_the_check(study, expected, status, message):
    study.mapping("examples/a.yaml", example(expected))
    outcome = study.sapwood("check", "trial")
    assert outcome.status == status
    assert message in outcome.err
