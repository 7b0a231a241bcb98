"""Blood samples: drug concentrations, anti-drug antibodies, and safety tests in Japan."""

from datetime import date
from math import exp, log

from .cohort import NEWBORN
from .safety import HYS_LAW
from .trial import Child, Trial

LLOQ, HALF_LIFE = 0.5, 62
# A visit's name, study day and time.
Draw = tuple[str, int, str]
# Draws that replace the Day 31 visit's: equally near to it, on one day, and after dosing on Day 1.
TIES: dict[int, list[Draw]] = {
    10: [("Day 31", 29, "09:00"), ("Unscheduled", 33, "09:00")],
    13: [("Day 31", 31, "09:00"), ("Unscheduled", 31, "15:20")],
    15: [("Unscheduled", 1, "17:00"), ("Day 31", 30, "09:00")],
    72: [("Day 31", 31, "09:00"), ("Unscheduled", 60, "09:00")],
}
# Titres by visit. The other samples screen negative.
TITRES = {
    17: {"Day 151": "100", "Day 361": "800"},
    19: {"Day 31": "≤50"},
    20: {"Day 31": "<50"},
    21: {"Day 1": "100", "Day 151": "400"},
    72: {"Unscheduled": "200"},
    73: {"Day 1": "100", "Day 151": "200"},
    74: {"Day 1": "≤50"},
    75: {"Day 31": "100", "Day 151": "200"},
    76: {"Day 361": "3200"},
    77: {"Day 151": "400"},
    78: {"Day 151": "1600", "Day 361": "6400"},
    79: {"Day 31": "100", "Day 361": "100"},
}
NO_BASELINE, NO_RESULTS, ONLY_BASELINE = 77, 81, 82
# Code: name, unit, limits, decimals, and the usual value.
TESTS = {
    "HGB": ("Hemoglobin", "g/dL", 10.5, 14.1, 1, 11.6),
    "HCT": ("Hematocrit", "%", 32, 42, 1, 35),
    "RBC": ("Red cell count", "10^4/uL", 390, 540, 0, 440),
    "PLT": ("Platelets", "10^4/uL", 17, 65, 1, 33),
    "WBC": ("White cell count", "/uL", 4300, 19000, 0, 7500),
    "TBIL": ("Total bilirubin", "mg/dL", 0.1, 0.8, 1, 0.3),
    "AST": ("AST (GOT)", "U/L", 23, 57, 0, 38),
    "ALT": ("ALT (GPT)", "U/L", 9, 38, 0, 20),
    "CRE": ("Creatinine", "mg/dL", 0.14, 0.35, 2, 0.23),
    "BUN": ("Urea nitrogen", "mg/dL", 4, 19, 1, 10),
    "NA": ("Sodium", "mmol/L", 135, 143, 0, 139),
}
ABNORMAL = {
    (HYS_LAW, "ALT"): "412",
    (HYS_LAW, "AST"): "285",
    (HYS_LAW, "TBIL"): "2.4",
    (18, "PLT"): "<1.0",
    (18, "WBC"): "1400",
    (18, "HGB"): "7.9",
    (22, "CRE"): "0.66",
    (23, "AST"): "HEMOLYZED",
    (24, "ALT"): "≤ 5",
    (25, "PLT"): ">100",
    (NEWBORN, "HGB"): "9.0",
}
FIRST_TRANSFER = date(2020, 12, 31)


def record(trial: Trial, children: list[Child]) -> None:
    for child in children:
        clearance = trial.random.lognormvariate(0, 0.2) * (2.2 if child.place in (17, 76, 78) else 1)
        usual = {code: test[-1] * trial.random.lognormvariate(0, 0.08) for code, test in TESTS.items()}
        for number, (visit, day, time) in enumerate(_draws(child), start=1):
            sample = {
                "Accession": f"S{child.place:03}{number:02}",
                "Visit": visit,
                "Collected": f"{child.day(day)}T{time}".rstrip("T"),
            }
            subject = child.subject.replace("-", "")
            if child.in_japan:
                _safety_tests(trial, child, sample, usual)
            if visit != "Screening":
                level = _concentration(trial, child, day - 1 + 0.2 * (time == "17:00"), clearance)
                trial.form("central/pk", subject, **sample, Result=level, Unit="µg/mL", LLOQ=LLOQ)
            if visit not in ("Screening", "Day 8"):
                trial.form("central/ada", subject, **sample, **_antibodies(child, visit))


def _draws(child: Child) -> list[Draw]:
    visits = ["Day 1", "Day 31", "Day 151", "Day 361", *(("Screening", "Day 8") if child.in_japan else ())]
    # One site records no times.
    time = "" if child.subject.startswith("6802") else "09:00"
    draws = [(visit, day, time) for visit, day in child.visits.items() if visit in visits]
    if child.place in TIES:
        draws = [draw for draw in draws if draw[0] != "Day 31"] + TIES[child.place]
    return sorted(draws, key=lambda draw: draw[1:])


def _concentration(trial: Trial, child: Child, days: float, clearance: float) -> str:
    if trial.chance(0.015):
        return "NR"
    decay = exp(-log(2) * days * clearance / HALF_LIFE) - exp(-0.5 * days)
    level = 8 * child.dose_level / child.weight * decay * trial.random.lognormvariate(0, 0.15)
    return f"{level:.2f}" if level >= LLOQ else trial.random.choice(("<0.50", "BLQ"))


def _antibodies(child: Child, visit: str) -> dict[str, str]:
    lost = {NO_RESULTS: True, NO_BASELINE: visit == "Day 1", ONLY_BASELINE: visit != "Day 1"}
    if lost.get(child.place):
        return {"ADA": "QNS"}
    if not (titre := TITRES.get(child.place, {}).get(visit)):
        return {"ADA": "Negative"}
    level = int(titre) if titre.isdigit() else 0
    return {
        "ADA": "Positive",
        "ADATITER": titre,
        "NAB": "POS" if level >= 800 or child.place == 21 else "NEG",
        "ANTIYTE": "POS" if level >= 100 else "NEG",
    }


def _safety_tests(trial: Trial, child: Child, sample: dict[str, str], usual: dict[str, float]) -> None:
    for code, (name, unit, low, high, decimals, typical) in TESTS.items():
        value = usual[code] * trial.random.lognormvariate(0, 0.06)
        result = f"{typical + trial.random.randint(-3, 3) if code == 'NA' else value:.{decimals}f}"
        if sample["Visit"] == "Day 31":
            result = ABNORMAL.get((child.place, code), result)
        if code == "TBIL" and trial.chance(0.05) and child.place != HYS_LAW:
            result = "<0.2"
        row = {**sample, "Code": code, "Test": name, "Result": result, "Unit": unit, "Low": low, "High": high}
        subject = child.subject.replace("-", "")
        trial.form("central/lab_2022-12-09", subject, **row)
        if sample["Collected"][:10] <= str(FIRST_TRANSFER):
            # A slipped decimal point, which the later transfer corrects.
            slipped = (child.place, sample["Visit"], code) == (0, "Screening", "HGB")
            row["Result"] = f"{float(result) * 10:g}" if slipped else result
            trial.form(f"central/lab_{FIRST_TRANSFER}", subject, **row)
