"""Key results, computed again in pandas from the raw files and the plan's text."""

import numpy as np
import pandas as pd
import pytest

from projects import REPOSITORY


def raw(name, **options):
    rows = pd.read_csv(REPOSITORY / f"raw/nirsevimab/{name}.csv", dtype=str, keep_default_na=False, **options)
    return rows.assign(Subject=rows.Subject.str.replace("-", ""))


def dates(texts):
    return pd.to_datetime(texts, format="%d %b %Y", errors="coerce")


def with_day(rows, when):
    """Study days, which are right from the day of dosing on."""
    dosing = raw("ecrf/dosing").set_index("Subject")
    day = (when - rows.Subject.map(dates(dosing.EXSTDAT))).dt.days + 1
    return rows.assign(when=when, day=day, high=rows.Subject.map(dosing.EXLEVEL) == "200")


def value(result, **labels):
    return result.loc[(result[list(labels)] == pd.Series(labels)).all(axis=1), "VALUE"].item()


def test_serious_events_by_preferred_term(built):
    events = raw("ecrf/adverse_events").query("Active == '1' and AESER == 'Yes'")
    emergent = with_day(events, dates(events.AESTDAT)).query("1 <= day <= 361")
    result = built("results/sae_terms_treated").query("GRP == 'Total' and STATISTIC == 'n'")
    ours = result.dropna(subset="AEDECOD").set_index("AEDECOD").VALUE
    assert ours.to_dict() == emergent.groupby("AEPT").Subject.nunique().to_dict()


@pytest.mark.parametrize("target", [31, 151, 361])
def test_geometric_mean_concentration(built, target):
    samples = raw("central/pk").query("Result != 'NR'")
    samples = with_day(samples, pd.to_datetime(samples.Collected.str[:10]))
    samples = samples.assign(distance=(samples.day - target).abs()).query("distance <= 14 and high")
    samples = samples[~(samples.Subject.str.startswith("43") & (samples.day <= 20))]
    chosen = samples.sort_values(["distance", "day", "Collected"], ascending=[True, True, False])
    logs = np.log(pd.to_numeric(chosen.drop_duplicates("Subject").Result, errors="coerce").fillna(0.5))
    expected = {"n": len(logs), "geomean": np.exp(logs.mean()), "geocv": 100 * np.expm1(logs.var()) ** 0.5}
    result = built("results/pk_treated")
    for statistic, number in expected.items():
        ours = value(result, AVISIT=f"Day {target}", GRP="Nirsevimab 200mg", STATISTIC=statistic)
        assert ours == pytest.approx(number)


def test_antibody_prevalence(built):
    tested = raw("central/ada", sep=";").query("ADA != 'QNS'")
    positive = tested.query("ADA == 'Positive' and ADATITER != '<50'")
    line = "Positive at any visit (prevalence)"
    ours = value(built("results/ada_overall"), BLOCK=line, GRP="Total", STATISTIC="percent")
    assert ours == pytest.approx(100 * positive.Subject.nunique() / tested.Subject.nunique())


@pytest.fixture(scope="module")
def cases():
    """The illnesses that are a medically attended RSV LRTI."""
    seen = (
        (raw("ecrf/illness_assessments").set_index(["Subject", "ILLNO"]) == "Yes").groupby(level=[0, 1]).any()
    )
    defined = seen.loc[:, "RHONCHI":"WHEEZE"].any(axis=1) & seen.loc[:, "FASTRESP":"DEHYDRAT"].any(axis=1)
    swabs = raw("central/rsv_pcr").query("Result == 'Detected'")
    illnesses = raw("ecrf/illnesses")
    illnesses = with_day(illnesses, dates(illnesses.SEENDAT))

    def is_case(illness):
        delays = (pd.to_datetime(swabs.Collected[swabs.Subject == illness.Subject]) - illness.when).dt.days
        confirmed = defined[illness.Subject, illness.Line] and delays.between(-7, 14).any()
        return illness.RSVDEATH == "Yes" or (confirmed and illness.TRACT == "LRTI")

    return illnesses[illnesses.apply(is_case, axis=1)]


@pytest.mark.parametrize(
    ("period", "first", "last"), [("Through 150", 1, 151), ("After 150", 152, 361), ("Through 360", 1, 361)]
)
def test_incidence_and_days_on_oxygen(built, cases, period, first, last):
    cases = cases[cases.day.between(first, last)]
    place = {"AVISIT": f"{period} days post dose", "GRP": "Total"}
    incidence = built("results/incidence_treated").query("BLOCK == 'Subjects with an event'")
    assert value(incidence, PARAM="MA RSV LRTI", STATISTIC="n", **place) == cases.Subject.nunique() > 0

    uses = raw("ecrf/resource_use").query("RESOURCE == 'Oxygen'")
    uses = uses.merge(cases, left_on=["Subject", "ILLNO"], right_on=["Subject", "Line"])
    days = {
        (use.Subject, day) for use in uses.itertuples() for day in pd.date_range(use.HOSTDAT, use.HOENDAT)
    }
    ours = built("adam/adhru").query("ENDPTCD == 'RSVLRTI' and PARAMCD == 'OXYGEN'")
    assert ours.TOTDAYS[place["AVISIT"] == ours.AVISIT].sum() == len(days)
