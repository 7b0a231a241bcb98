"""What is wrong with an output is found on no data, at its line."""

import pytest

from analyse.trial import Trial
from sapwood.errors import MappingError

SUMMARY = "kind: summary\n  rows: {All: true}\n  "
LISTING = "kind: listing\n  from: adam.adsl\n  "


@pytest.mark.parametrize(
    ("written", "message"),
    [
        (SUMMARY + "titel: x", "unknown key titel. Did you mean title"),
        (SUMMARY + "population: treatd", "unknown population treatd. Did you mean treated"),
        (SUMMARY + "window: [all, wek]", "unknown window wek. Did you mean week"),
        (SUMMARY + "from: adam.adls", "unknown dataset adam.adls. Did you mean adam.adsl"),
        (SUMMARY + "from: raw.dm", "an output cannot read raw.dm"),
        (SUMMARY + "where: SAFL = 'Y'", "unknown variable SAFL. Did you mean SAFFL"),
        (SUMMARY + "from: select count(*) from adam.adsl", "cannot be kept to the population"),
        ("kind: summary\n  rows:\n    Age: {continuous: SEX}", "`SEX` should be a number"),
        (
            "kind: summary\n  rows:\n    Age: {continuous: AGE, show: meen}",
            "statistic meen. Did you mean mean",
        ),
        ("kind: summary\n  rows:\n    Age: {continuous: AGE, decimals: {meen: 1}}", "Did you mean mean"),
        (LISTING + "columns: [USUBJID, AGEE]", "unknown variable AGEE. Did you mean AGE"),
        ("kind: query\n  title: x\n  from: from adam.adsl order by AGE", "ORDER BY would be lost"),
        ("kind: analysis\n  returns: {X: number}\n  function: models.fitt", "Did you mean models.fit"),
        (
            "kind: drawing\n  from: adam.adsl\n  options: {bin: 3}\n  function: models.fit",
            "Did you mean bins",
        ),
    ],
)
def test_a_fault_is_given_its_line_and_remedy(tmp_path, written, message):
    trial = Trial(tmp_path, f"t:\n  {written}", code="def fit(figure, rows, bins=1): ...")
    with pytest.raises(MappingError, match=rf"main\.yaml:7: .*{message}"):
        trial.check()


@pytest.mark.parametrize(
    ("outputs", "message"),
    [
        ("t: {kind: summary, rows: {Age: {continuous: AGE, show: q1}}}", "Add quartiles: sas"),
        ("a: {kind: query, from: results.b}\nb: {kind: query, from: results.a}", "in a cycle"),
        (
            "t: {kind: query, from: adam.adsl, subgroup: [all, girls]}\nt_girls: {like: t, title: x}",
            "also made",
        ),
        ("t: {kind: query, from: adam.adsl, window: [all, week]}", "in t_week, unknown variable ASTDY"),
    ],
)
def test_outputs_that_cannot_be_made_are_refused(tmp_path, outputs, message):
    with pytest.raises(MappingError, match=message):
        Trial(tmp_path, outputs).check()
