"""Seeded property tests through the pandas functions, against Python's own calendar and decimals."""

import calendar
import inspect
import random
from datetime import date, timedelta
from decimal import ROUND_HALF_UP, Decimal

import pandas as pd
import pytest

from sapwood import rules
from sapwood.errors import DataError
from sapwood.rules.reference import documented_rules

SIZE = 2000


@pytest.fixture
def seeded():
    return random.Random(20220516)


def days(seeded, spread=900):
    return pd.Series([date(2019, 11, 1) + timedelta(seeded.randrange(spread)) for _ in range(SIZE)])


def partial(seeded, dates):
    return dates.map(lambda day: day.isoformat()[: seeded.choice([4, 7, 10])])


def period(text):
    year, month, day = (*map(int, text.split("-")), None, None)[:3]
    last_month = month or 12
    return date(year, month or 1, day or 1), date(
        year, last_month, day or calendar.monthrange(year, last_month)[1]
    )


def test_study_days_skip_zero_and_keep_distances(seeded):
    day, reference = days(seeded, 30), days(seeded, 30)
    apart = (day - reference).map(lambda gap: gap.days)
    assert rules.onset_day(day, reference).tolist() == apart.tolist()
    assert rules.study_day(day, reference).tolist() == [gap + 1 if gap >= 0 else gap for gap in apart]
    assert rules.duration_days(reference, day).tolist() == (apart + 1).tolist()


@pytest.mark.parametrize(("unit", "months"), [("years", 12), ("months", 1)])
def test_an_age_is_completed_and_the_next_is_not(seeded, unit, months):
    birth = pd.to_datetime(days(seeded))
    reference = birth + pd.to_timedelta([seeded.randrange(4000) for _ in birth], "D")
    for born, on, age in zip(birth, reference, rules.age_at(birth, reference, unit), strict=True):
        assert (
            born + pd.DateOffset(months=age * months) <= on < born + pd.DateOffset(months=(age + 1) * months)
        )


@pytest.mark.parametrize("rule", ["first", "mid", "last"])
def test_an_imputed_date_keeps_the_known_parts_and_the_bounds_that_they_allow(seeded, rule):
    texts, floors, ceilings = partial(seeded, days(seeded, 200)), days(seeded, 200), days(seeded, 200)
    imputed = rules.impute_date(texts, rule, floors, ceilings).dt.date
    for text, floor, ceiling, day in zip(texts, floors, ceilings, imputed, strict=True):
        first, last = period(text)
        assert first <= day <= last
        if first <= ceiling <= last:
            assert day <= ceiling
        if first <= floor <= last and not first <= ceiling < floor:
            assert day >= floor


def test_first_and_last_span_the_period_and_the_flag_names_it(seeded):
    texts = partial(seeded, days(seeded))
    ends = zip(
        rules.impute_date(texts, "first").dt.date, rules.impute_date(texts, "last").dt.date, strict=True
    )
    assert list(ends) == list(map(period, texts))
    assert rules.imputed_part(texts).fillna("").tolist() == [
        {4: "M", 7: "D", 10: ""}[len(text)] for text in texts
    ]
    assert rules.impute_datetime(texts, "mid").dt.date.equals(rules.impute_date(texts, "mid").dt.date)


def ae_start_by_the_plan(text, dose, end, onset_range, on_dose_day):
    first, last = period(text)
    if first == last:
        return first
    if pd.notna(onset_range):
        assumed = dose + timedelta({"<=7": 1, "8-14": 7, ">14": 14}[onset_range])
        return min(assumed if first <= assumed <= last else first, end)
    return (dose if on_dose_day else dose + timedelta(1)) if first <= dose <= last else first


def test_ae_starts_follow_the_plan(seeded):
    columns = [partial(seeded, days(seeded, 120)), days(seeded, 120), days(seeded, 120)]
    columns += [
        pd.Series(seeded.choices(options, k=SIZE))
        for options in (["<=7", "8-14", ">14", None], [True, False])
    ]
    expected = [ae_start_by_the_plan(*row) for row in zip(*columns, strict=True)]
    assert rules.impute_ae_start(*columns).dt.date.tolist() == expected


def test_rounding_is_that_of_exact_decimals(seeded):
    exact = [Decimal(seeded.randrange(-(10**7), 10**7) * 5).scaleb(-seeded.randrange(7)) for _ in range(SIZE)]
    digits = [seeded.randrange(-2, 6) for _ in exact]
    expected = [
        float(x.quantize(Decimal(1).scaleb(-d), ROUND_HALF_UP)) for x, d in zip(exact, digits, strict=True)
    ]
    assert rules.round_half_away(pd.Series(map(float, exact)), pd.Series(digits)).tolist() == expected


def test_a_product_is_on_its_exact_threshold(seeded):
    pairs = [
        (Decimal(seeded.randrange(1, 999)) / 10, Decimal(seeded.randrange(1, 999)) / 100) for _ in range(SIZE)
    ]
    exact, noisy = pd.Series(float(a * b) for a, b in pairs), pd.Series(float(a) * float(b) for a, b in pairs)
    assert not exact.equals(noisy)
    assert (rules.at_least(exact, noisy) & rules.at_most(exact, noisy)).all()
    assert rules.denoise(noisy).tolist() == exact.tolist()


def test_spelling_never_changes_a_result(seeded):
    spellings = {"": [""], "<": ["<"], ">": [">"], "<=": ["<=", "≤", "< ="], ">=": [">=", "≥"]}
    signs, values = seeded.choices(list(spellings), k=SIZE), seeded.choices([0.5, 9.9, 10, 10.1, 250], k=SIZE)
    texts = pd.Series(
        " " * seeded.randrange(2) + seeded.choice(spellings[sign]) + " " * seeded.randrange(3) + str(value)
        for sign, value in zip(signs, values, strict=True)
    )
    reported = list(zip(signs, values, strict=True))
    assert rules.lab_to_numeric(texts).tolist() == [
        value / 2 if "<" in sign else value for sign, value in reported
    ]
    negative = [value < 10 or (sign, value) == ("<", 10) for sign, value in reported]
    assert rules.rawres_to_numeric(texts, 10).tolist() == [
        5 if low else v for low, v in zip(negative, values, strict=True)
    ]


def test_a_conversion_can_be_undone(seeded):
    pairs = seeded.choices(
        [("lb", "kg"), ("F", "C"), ("mg/dL", "umol/L"), ("in", "m"), ("/uL", "10^9/L")], k=SIZE
    )
    source, target = map(pd.Series, zip(*pairs, strict=True))
    values = pd.Series(seeded.uniform(40, 300) for _ in pairs)
    back = rules.convert_unit(rules.convert_unit(values, source, target, 113.1), target, source, 113.1)
    assert back.tolist() == pytest.approx(values.tolist(), rel=1e-10)


@pytest.mark.parametrize("rule", documented_rules(), ids=lambda rule: rule.name)
def test_each_function_takes_missing_values_and_no_rows(rule):
    function = getattr(rules, rule.name)
    needed = [name for name, p in inspect.signature(function).parameters.items() if p.default is p.empty]
    for column in (pd.Series([None, None], index=["a", "b"]), pd.Series([], dtype=float)):
        assert function(*("first" if name == "rule" else column for name in needed)).index.equals(
            column.index
        )


def test_datetimes_are_wall_clock():
    late = pd.Series(pd.to_datetime(["2021-03-10 23:30"])).dt.tz_localize("America/New_York")
    assert rules.study_day(late, date(2021, 3, 10)).tolist() == [1]


def test_series_that_are_not_aligned_are_refused():
    with pytest.raises(ValueError, match="different indexes"):
        rules.ratio(pd.Series([1, 2]), pd.Series([1, 2], index=[1, 0]))


def test_a_bad_value_is_named():
    with pytest.raises(DataError, match='"2021-02-29" is not a real date'):
        rules.impute_date(pd.Series(["2021-02", "2021-02-29"]), "first")


def test_a_column_may_mix_numbers_and_text():
    assert rules.lab_to_numeric(pd.Series([5.2, "<5", None])).fillna(-1).tolist() == [5.2, 2.5, -1]
