"""Screening, dosing, visits, deviations and the end of the study."""

from datetime import date, timedelta

from .trial import Child, Trial, typed, yes_no

DOSED, IN_JAPAN = 100, 26
JAPANESE_SITES = ("4301", "4302", "4303")
OTHER_SITES = ("7801", "7802", "7803", "7001", "5701", "0501", "6801", "6802")
SCHEDULE = {"Day 8": 8, "Day 31": 31, "Day 91": 91, "Day 151": 151, "Day 361": 361}

# Planted cases, by the child's place in the cohort.
DIES_OF_RSV, DIES_AFTER_CUT_OFF, DOSED_AFTER_CUT_OFF, NEWBORN, WRONG_LEVEL, OVERDOSED = 30, 70, 97, 3, 41, 52
LEAVES = {
    9: (200, "Withdrawal by parent/guardian", "Family moved away"),
    DIES_OF_RSV: (68, "Death", "Respiratory failure"),
    35: (40, "Withdrawal by parent/guardian", "No more blood draws"),
    48: (120, "Lost to follow-up", "Three calls and a letter went unanswered"),
    DIES_AFTER_CUT_OFF: (190, "Death", "Septic shock"),
    88: (260, "Other", "Moved to palliative care"),
}
AGE_IN_DAYS = {NEWBORN: 24, 5: 45, 26: 28, 55: 35, 83: 30, 90: 31, WRONG_LEVEL: 380}
SHARE_GIVEN = {12: 0.8, 44: 0.5, 61: 0.3, OVERDOSED: 1.2}


def enrol(trial: Trial) -> list[Child]:
    children = [_dose(trial, place) for place in range(DOSED)]
    for child in children:
        _visit(trial, child)
        _leave(trial, child)
    _not_dosed(trial)
    _other_deviations(trial, children)
    return children


def _dose_date(place: int) -> date:
    if place < IN_JAPAN:
        return date(2020, 8, 20) + timedelta(18 * place)
    if place < 86:
        return date(2021, 9, 1) + timedelta(2 * (place - IN_JAPAN))
    if place < DOSED_AFTER_CUT_OFF:
        return date(2022, 1, 18) + timedelta(6 * (place - 86))
    return date(2022, 5, 18) + timedelta(20 * (place - DOSED_AFTER_CUT_OFF))


def _dose(trial: Trial, place: int) -> Child:
    sites = JAPANESE_SITES if place < IN_JAPAN else OTHER_SITES
    dosed, age = _dose_date(place), AGE_IN_DAYS.get(place, trial.random.randint(60, 720))
    born = dosed - timedelta(age)
    weight = round(2.6 + 0.31 * age**0.5 * trial.random.uniform(0.7, 1.25), 1)
    second_year = (born.year + 1, born.month, born.day) <= (dosed.year, dosed.month, dosed.day)
    level = 200 if second_year and place != WRONG_LEVEL else 50 if weight < 5 else 100
    last_day = LEAVES[place][0] if place in LEAVES else 361 + trial.random.randint(-6, 7)
    subject = f"{trial.random.choice(sites)}-{place + 1:03}"
    child = Child(place, subject, place < IN_JAPAN, born, dosed, level, weight, last_day)
    _screen(trial, subject, born, child.day(-6), eligible=True)
    trial.form(
        "ecrf/dosing",
        subject,
        EXSTDAT=typed(dosed),
        EXSTTIM=f"{trial.random.randint(10, 13)}:{trial.random.choice(('00', '15', '40'))}",
        EXLEVEL=level,
        EXVOL=f"{level / 100 * SHARE_GIVEN.get(place, 1):g}",
        EXOVERD="Vial overfill was injected; no symptoms" if place == OVERDOSED else "",
    )
    return child


def _screen(trial: Trial, subject: str, born: date, consent: date, *, eligible: bool) -> None:
    pick = trial.random.choice
    races = ("White", "White", "Black or African American", "Multiple", "Other", "")
    japanese = subject[:4] in JAPANESE_SITES
    trial.form(
        "ecrf/demography",
        subject,
        Site=subject[:4],
        ICDAT=typed(consent),
        # The Belgian site may not record the day of birth.
        BRTHDAT=typed(born, "month" if subject.startswith("0501") else "day"),
        SEX=pick(("Male", "Female", "M", "female")),
        RACE="Asian" if japanese else pick(races),
        ETHNIC="Hispanic or Latino" if not japanese and trial.chance(0.15) else "Not Hispanic or Latino",
        ELIGIBLE=yes_no(eligible),
    )
    if not eligible:
        return
    shares = {"MULTBRTH": 0.06, "SIBLING": 0.04, "EVERBF": 0.7, "SMOKERS": 0.2, "DAYCARE": 0.15}
    shares |= {"FHASTHMA": 0.15, "FHHAYFEV": 0.2, "FHECZEMA": 0.15, "FHWHEEZE": 0.08}
    answers = {name: "UNK" if trial.chance(0.02) else yes_no(trial.chance(p)) for name, p in shares.items()}
    answers["CURRBF"] = yes_no(answers["EVERBF"] == "Yes" and trial.chance(0.4))
    conditions = trial.random.choices("ABCDEF", (33, 8, 16, 20, 29, 15), k=pick((1, 1, 1, 2)))
    trial.form(
        "ecrf/background",
        subject,
        BIRTHWT="UNK" if trial.chance(0.03) else 50 * round(trial.random.gauss(58, 10)),
        GESTAGE=pick((31, 35, 36, 37, 38, 38, 39, 39, 40, 41)),
        **answers,
        **{f"IC2{letter}": int(letter in conditions) for letter in "ABCDEF"},
    )


def _visit(trial: Trial, child: Child) -> None:
    for visit, planned in {"Screening": -6, "Day 1": 1, **SCHEDULE}.items():
        day = planned + (trial.random.randint(-2, 2) if planned > 1 else 0)
        if planned == 361 and child.place not in LEAVES:
            day = child.last_day
        elif planned in (31, 151) and trial.chance(0.06):
            day += trial.random.choice((14, 15, 22))
        if day > child.last_day:
            return
        disrupted = planned in (31, 91, 151) and trial.chance(0.05)
        mode = trial.random.choice(("Not done", "Telephone")) if disrupted else "On site"
        trial.form(
            "ecrf/visits",
            child.subject,
            Folder=visit,
            VISDAT="" if mode == "Not done" else typed(child.day(day)),
            VISMODE=mode,
            VISCOVID=yes_no(disrupted),
        )
        if disrupted:
            text = f"COVID-19: {visit} visit not held at the site"
            _deviate(trial, child, day, "Visit or sample missed", text, important=planned != 91)
            continue
        child.visits[visit] = day
        if planned in (-6, 1, 31, 151, 361):
            _measure(trial, child, visit, day)


def _measure(trial: Trial, child: Child, visit: str, day: int) -> None:
    weight, celsius = child.weight + 0.008 * (day - 1), trial.random.gauss(36.8, 0.3)
    imperial = child.subject.startswith("78")
    trial.form(
        "ecrf/vital_signs",
        child.subject,
        Folder=visit,
        VSDAT=typed(child.day(day)),
        WEIGHT=f"{weight / 0.45359237 if imperial else weight:.1f}",
        WEIGHTU="lb" if imperial else "kg",
        TEMP=f"{celsius * 1.8 + 32 if imperial else celsius:.1f}",
        TEMPU="F" if imperial else "C",
        PULSE="ND" if trial.chance(0.02) else trial.random.randint(95, 150),
        RESP=trial.random.randint(22, 44),
    )


def _leave(trial: Trial, child: Child) -> None:
    _, status, detail = LEAVES.get(child.place, (0, "Completed", ""))
    last = typed(child.day(child.last_day))
    trial.form(
        "ecrf/end_of_study",
        child.subject,
        DSDAT=last,
        STATUS=status,
        DETAIL=detail,
        DTHDAT=last if status == "Death" else "",
        DTHRSV=yes_no(child.place == DIES_OF_RSV) if status == "Death" else "",
    )


def _not_dosed(trial: Trial) -> None:
    for subject, consent, status, detail in (
        ("4301-101", date(2020, 11, 4), "Screen failure", "Exclusion criterion met"),
        ("4302-102", date(2021, 6, 9), "Screen failure", "Inclusion criterion 2 not met"),
        ("7801-103", date(2021, 10, 5), "Screen failure", "Exclusion criterion met"),
        ("7001-104", date(2021, 11, 22), "Screen failure", "Older than 24 months"),
        ("6801-105", date(2022, 2, 14), "Screen failure", "Exclusion criterion met"),
        ("4303-106", date(2021, 3, 1), "Withdrawal by parent/guardian", "Changed their mind before dosing"),
        ("5701-107", date(2021, 12, 6), "Other", "Too unwell to be dosed"),
    ):
        _screen(trial, subject, consent - timedelta(300), consent, eligible=status != "Screen failure")
        left = typed(consent + timedelta(4))
        trial.form("ecrf/end_of_study", subject, DSDAT=left, STATUS=status, DETAIL=detail)
    _screen(trial, "9999-001", date(2020, 1, 1), date(2020, 7, 1), eligible=False)


def _other_deviations(trial: Trial, children: list[Child]) -> None:
    for place, day, category, text, important in (
        (WRONG_LEVEL, 1, "Dosing error", "Given the first-year dose in the second year of life", True),
        (OVERDOSED, 1, "Dosing error", "Given 120% of the dose", True),
        (61, 1, "Dosing error", "Child moved; < 50% was injected", True),
        (7, -6, "Informed consent", "Outdated form signed; consent was taken again", True),
        (57, 1, "Eligibility", "Temperature of 38.2 °C before dosing", True),
        (57, 30, "Visit or sample missed", "Serum tube thawed in transit", False),
        (14, 45, "Prohibited medication", "Palivizumab given", True),
    ):
        _deviate(trial, children[place], day, category, text, important=important)


def _deviate(trial: Trial, child: Child, day: int, category: str, text: str, *, important: bool) -> None:
    trial.log(
        "monitoring/deviations",
        child.subject,
        Date=f"{child.day(day):%d/%m/%Y}",
        Category=category,
        Description=text,
        Important=yes_no(important),
    )
