"""Write the simulated exports of the study cmv: python -m scripts.simulate_cmv [FOLDER]

The eCRF is SAS transport files; the laboratory transfers and the deviation log are text. Every run gives the
same bytes.
"""

import csv
import re
import sys
from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from random import Random

import pandas as pd
import pyreadstat

SEED = 115639
SCREENED = 405
LLOQ = 250
Row = dict[str, str | float | None]
Tables = defaultdict[str, list[Row]]

# Centre: country, seroprevalence, and the weights of the race codes 1 to 4.
CENTRES = {
    "11": ("FIN", 0.45, [95, 1, 2, 2]),
    "21": ("MEX", 0.80, [10, 1, 1, 88]),
    "31": ("USA", 0.55, [55, 35, 5, 5]),
}
# Assay: unit, cut-off, and the typical level in an infected subject.
ASSAYS = {
    "TEG-IGG": ("EU/mL", 10, 180),
    "GB-IGG": ("EU/mL", 54, 2400),
    "CMV-IGM": ("AU/mL", 18, 12),
    "TEG-AVI": ("%", 5, 72),
    "GB-AVI": ("%", 5, 78),
    "NEUT-FIB": ("ED50", 10, 160),
    "NEUT-EPI": ("ED50", 15, 2100),
}
MONTHS = range(0, 37, 2)
MONTH_NAMES = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]

# Rare cases are planted by screening number, so that every rule of the plan meets data.
NO_CONSENT, CONSENT_ONLY = {17, 140, 333}, {58, 271}
NO_SEROLOGY, NO_FIRST_SEROLOGY, ONE_COLLECTION = {23, 188, 301}, {44, 209}, {36, 127, 250}
DISCORDANT, TOO_OLD = {12, 71, 96, 155, 230, 287, 312, 366, 391}, {81, 219}
UNDATED = {(31, 8, "BLOOD"), (160, 28, "BLOOD"), (92, 18, "URINE")}
LATE = {(9, 4, "BLOOD"), (104, 12, "BLOOD"), (222, 20, "BLOOD"), (350, 32, "BLOOD"), (66, 6, "SALIVA")}
PARTLY_DATED = {(15, 16, "BLOOD"), (48, 10, "URINE"), (173, 12, "BLOOD")}
TITRES = {
    5: ["40", "80", "79.9", "319.6", "QNS", "640", "> 2000", ">= 900", "<= 600", "< 500"],
    6: ["10", "POS", "+", "(+)", "20", "9.9", "> 5", "<= 8", "< 10", ">= 4"],
    7: ["NEG", "-", "(-)", "<5", "12,5", "neg", "10", "85", "NO PARALLELISM", "140"],
}
COPIES = {5: ["NEG", "<LLOQ", "250", "790", "2499", "INVALID", "8000", ">1000000", "0", "120"]}
DEVIATIONS = [
    (27, "900", 0, "Consent form signed by a relative who is not the legal guardian"),
    (198, "900", 500, "Source documents could not be verified"),
    (52, "1040", 210, "Investigational vaccine given in another study"),
    (241, "1040", 800, "Investigational vaccine given in another study"),
    (81, "2010", 0, "Aged 18 at visit 1"),
    (119, "2010", 0, "Pregnant at visit 1"),
    (63, "2040", 95, "Prednisone >= 20 mg/day for > 14 days"),
    (63, "2040", 610, "Immunoglobulins given; dose unknown"),
    (305, "2040", 430, "Valganciclovir prescribed"),
    (63, "2050", 90, "Systemic lupus erythematosus"),
    (177, "2050", 900, "Immunodeficiency diagnosed"),
    (264, "2070", 300, "Infectious mononucleosis"),
    (380, "2070", 700, "Acute hepatitis A"),
    (14, "", 130, "Urine left at room temperature for 6 hours"),
    (290, "", 365, "Questionnaire filled in by a parent"),
]
# Screening number, term, preferred term, the month of onset, days (None if ongoing), the dates' known parts.
EVENTS = [
    (3, "Fainted after blood draw, kept overnight", "Syncope", 0, 2, "day"),
    (88, "Head injury after fainting", "Head injury", 12, 21, "day"),
    (133, "Cellulitis at puncture site", "Cellulitis", 8, 40, "month"),
    (202, "vasovagal syncope & fall", "Syncope", 16, 1, "day"),
    (277, "Nerve injury <left arm>", "Nerve injury", 20, None, "year"),
    (341, "Infected haematoma", "Haematoma infection", 28, 9, "day"),
]
# Screening number, the day of the outcome, its code, the child, and the child's samples: day of life, result.
PREGNANCIES = [
    (119, 220, 1, 1, [(2, "NEG"), (2, "NEG")]),
    (39, 640, 1, 1, [(3, "482000"), (3, "91000")]),
    (77, 810, 1, 1, [(10, "NEG"), (10, "<LLOQ")]),
    (146, 905, 1, 1, [(11, "5600")]),
    (183, 700, 1, 1, [(1, "NEG")]),
    (183, 700, 1, 2, [(1, "NOT DETECTED")]),
    (236, 1010, 1, 1, []),
    (258, 480, 2, 1, []),
    (318, 560, 3, 1, []),
    (359, 450, 1, 1, [(4, "INVALID"), (4, "NEG")]),
    (397, 1200, None, 1, []),
]
STAYING = {
    *NO_SEROLOGY, *NO_FIRST_SEROLOGY, *ONE_COLLECTION, *TITRES,
    *(case[0] for cases in (UNDATED, LATE, PARTLY_DATED, DEVIATIONS, EVENTS, PREGNANCIES) for case in cases),
}  # fmt: skip


@dataclass
class Subject:
    number: int
    centre: str
    chance: Random
    start: date
    infected: bool
    # The month in which a primary infection first shows, if it ever does.
    converts: int | None
    exploratory: bool

    @property
    def id(self) -> str:
        return f"0{self.centre}{self.number:03}"

    def day(self, days: float) -> date:
        return self.start + timedelta(round(days))


def crf_date(day: date, known: str = "day") -> str:
    month = "UNK" if known == "year" else MONTH_NAMES[day.month - 1]
    return f"{f'{day.day:02}' if known == 'day' else 'UN'}-{month}-{day.year}"


def screen(number: int) -> Subject:
    chance = Random(SEED + number)
    centre = chance.choice(list(CENTRES))
    infected = chance.random() < CENTRES[centre][1]
    converts = chance.choice(MONTHS[2::2]) if not infected and chance.random() < 0.14 else None
    if number in {5, 6, 7, *ONE_COLLECTION, *NO_FIRST_SEROLOGY}:
        infected, converts = number != 7, None
    start = date(2012, 10, 8) + timedelta(round(number * 1.2))
    return Subject(number, centre, chance, start, infected, converts, chance.random() < 0.2)


def enrol(subject: Subject, tables: Tables) -> None:
    chance, number = subject.chance, subject.number
    country, _, races = CENTRES[subject.centre]
    row: Row = {"SUBJID": subject.id, "CENTRE": subject.centre, "COUNTRY": country}
    row["SCRDAT"] = consent = crf_date(subject.day(-chance.choice([0, 0, 0, 2, 6])))
    row["ICDAT"] = "" if number in NO_CONSENT else consent
    tables["demog"].append(row)
    if number in NO_CONSENT | CONSENT_ONLY:
        tables["conclus"].append({"SUBJID": subject.id, "LASTDAT": consent, "REASON": 9})
        return
    age = 18.6 if number in TOO_OLD else chance.uniform(10.6, 17.4)
    known = "year" if number % 97 == 0 else "month" if country == "FIN" else "day"
    positive = subject.infected != (number in DISCORDANT)
    row |= {
        "BRTHDAT": crf_date(subject.day(-age * 365.25), known),
        "SEX": "Female",
        "RACE": None if number % 131 == 0 else chance.choices([1, 2, 3, 4], races)[0],
        "LOCSERO": chance.choice(["POS", "Positive", "+"] if positive else ["NEG", "Negative", "-"]),
        "EXPLCONS": "Yes" if subject.exploratory else "No",
    }
    height = min(95 + 4.6 * age, 163) + chance.gauss(0, 6)
    weight, temperature = chance.gauss(20, 2.4) * (height / 100) ** 2, chance.gauss(36.6, 0.3)
    vitals: Row = {"HEIGHT": round(height), "HEIGHTU": "cm", "WEIGHT": round(weight, 1), "WEIGHTU": "kg"}
    vitals |= {"TEMP": None if number % 53 == 0 else round(temperature, 1), "TEMPU": "C"}
    if country == "USA":
        inches, ounces = round(height / 2.54), round(weight * 35.274)
        vitals |= {"HEIGHT": inches, "HEIGHTU": "in", "WEIGHT": ounces // 16, "WEIGHTU": "lb"}
        vitals |= {"TEMP": round(temperature * 1.8 + 32, 1), "TEMPU": "F"}
        if number % 2:
            vitals |= {"HEIGHT": inches // 12, "HEIGHTU": "ft", "INCHES": inches % 12, "OUNCES": ounces % 16}
    tables["vitals"].append({"SUBJID": subject.id, "VISIT": "V1"} | vitals)
    follow(subject, tables)


def follow(subject: Subject, tables: Tables) -> None:
    """The visits, each with its samples, and then the conclusion."""
    chance, number = subject.chance, subject.number
    planted = number in STAYING
    last = chance.choice(MONTHS[:-1]) if not planted and chance.random() < 0.13 else MONTHS[-1]
    level, boost, shedding, was_positive = chance.lognormvariate(0, 0.7), 1.0, 0.0, False
    household, children = chance.randint(2, 7), chance.random() < (0.6 if subject.converts else 0.3)
    for month in MONTHS[: last // 2 + 1]:
        at_site = month % 4 == 0
        visit = f"V{month // 4 + 1}" if at_site else f"SCV{month // 4 + 1}"
        row: Row = {"SUBJID": subject.id, "VISIT": visit, "DONE": "N"}
        tables["visit"].append(row)
        missed = not planted and 0 < month < last and chance.random() < (0.012 if at_site else 0.025)
        if missed or (number in ONE_COLLECTION and month in (2, 10)):
            continue
        off_schedule = 38 if not planted and chance.random() < 0.002 else chance.triangular(-14, 14)
        day = subject.day(month * 30.4375 + off_schedule if month else 0)
        row |= {"DONE": "Y", "VISDAT": crf_date(day)}
        taken = collect(subject, month, day, row)
        subject.infected |= subject.converts is not None and month >= subject.converts
        flare = month == subject.converts or (subject.infected and chance.random() < 0.025)
        boost = boost * chance.uniform(1.6, 7) if flare else boost**0.8
        if flare or (subject.infected and chance.random() < 0.07):
            shedding = chance.lognormvariate(7, 1.6)
        elif shedding := shedding * chance.lognormvariate(-0.9, 1.2):
            shedding *= shedding > 40
        sample: Row = {"SUBJECT": subject.id[1:], "VISIT": visit}
        if "BLOOD" in taken:
            titrate(subject, month, level * boost, sample | {"TAKEN": taken["BLOOD"]}, day, tables)
        for specimen, when in taken.items():
            routine = specimen == "URINE" or subject.exploratory
            if routine if at_site else was_positive:
                share = {"URINE": 1, "SALIVA": 0.6, "BLOOD": 0.05}[specimen]
                result = copies(chance, shedding * share)
                if number in COPIES and specimen == "URINE" and at_site:
                    result = COPIES[number][month // 4]
                measured: Row = {"TAKEN": when, "MATRIX": specimen.title(), "RAWRES": result, "LLOQ": LLOQ}
                tables["pcr"].append(sample | measured)
        was_positive = at_site and shedding > 0
        if month % 12 == 0:
            active = chance.choices(["Yes", "No", "Declined"], [1 + month / 8, 8, 0.4])[0]
            answers: Row = {"HOUSEHLD": household, "CHILDREN": "Yes" if children else "No", "SEXACT": active}
            tables["social"].append({"SUBJID": subject.id, "VISIT": visit} | answers)
        for _, term, coded, _, days, known in (one for one in EVENTS if (one[0], one[3]) == (number, month)):
            event: Row = {"SUBJID": subject.id, "SAENO": 1, "TERM": term, "PT": coded, "HOSP": "Yes"}
            event |= {"STDAT": crf_date(day, known), "OUTCOME": 1 if days else 2, "RELATED": "Yes"}
            tables["sae"].append(event | {"ENDAT": days and crf_date(day + timedelta(days - 1), known)})
    reason = 0 if last == MONTHS[-1] else chance.choices([2, 3, 4, 5, 6], [1, 8, 4, 6, 1])[0]
    specify = "Started boarding school" if reason == 6 else ""
    tables["conclus"].append(
        {"SUBJID": subject.id, "LASTDAT": crf_date(day), "REASON": reason, "OTHER": specify}
    )


def collect(subject: Subject, month: int, day: date, row: Row) -> dict[str, str]:
    """Fill in the visit's samples. Returns each one's date as the laboratory read it from the tube."""
    taken = {}
    for specimen in ["BLOOD", "URINE", "SALIVA"][bool(month % 4) :]:
        case = (subject.number, month, specimen)
        refused = subject.number not in STAYING and month > 0 and subject.chance.random() < 0.006
        if refused or (subject.number == min(NO_SEROLOGY) and specimen == "BLOOD"):
            row[specimen] = "N"
            continue
        when = subject.day(month * 30.4375 + 33) if case in LATE else day
        written = crf_date(when, "month" if case in PARTLY_DATED else "day")
        row |= {specimen: "Y", f"{specimen[:3]}DAT": "" if case in UNDATED else written}
        taken[specimen] = "" if case in UNDATED | PARTLY_DATED else when.strftime("%d/%m/%Y")
    return taken


def titrate(subject: Subject, month: int, level: float, sample: Row, day: date, tables: Tables) -> None:
    chance, number = subject.chance, subject.number
    recent = subject.converts is not None and 0 <= month - subject.converts <= 4
    for assay, (unit, cutoff, typical) in ASSAYS.items():
        avidity = unit == "%"
        if assay != "TEG-IGG" and (not subject.exploratory or (avidity and not subject.infected)):
            continue
        value = typical * chance.lognormvariate(0, 0.08 if avidity else 0.17)
        value *= (0.4 if recent else 1) if avidity else 6 if recent and assay == "CMV-IGM" else level
        result = f"{min(value, 99) if avidity else value:.1f}"
        if not subject.infected or value < cutoff:
            result = chance.choice([f"<{cutoff}", f"<{cutoff}", f"< {cutoff}", "NEG"])
        lost = number in NO_SEROLOGY or (number in NO_FIRST_SEROLOGY and month == 0)
        if lost or (number not in STAYING and month > 0 and chance.random() < 0.006):
            result = chance.choice(["QNS", "LOST", "NO PARALLELISM", ""])
        if number in TITRES and assay == "TEG-IGG":
            result = TITRES[number][month // 4]
        row = sample | {"ASSAY": assay, "RAWRES": result, "UNIT": unit, "CUTOFF": cutoff}
        if (number, month, assay) == (3, 8, "TEG-IGG"):
            tables["serology"].append(row | {"RAWRES": "INVALID", "TESTED": f"{day + timedelta(20)}"})
        tables["serology"].append(row | {"TESTED": f"{day + timedelta(45)}"})


def copies(chance: Random, load: float) -> str:
    if load < 40:
        return chance.choice(["NEG", "NEG", "NOT DETECTED"])
    return chance.choice(["<LLOQ", f"<{LLOQ}", "DETECTED", f"{load:.0f}"]) if load < LLOQ else f"{load:.0f}"


def add_reviews(subjects: dict[int, Subject], tables: Tables) -> None:
    """The deviation log, pregnancies and newborns."""
    retracted = (152, "2040", 260, "Steroid was inhaled, which the protocol allows")
    for line, deviation in enumerate([*DEVIATIONS, retracted], 1):
        number, code, days, text = deviation
        row: Row = {"Ref": f"PD-{line:03}", "Subject": subjects[number].id, "Elim code": code}
        row |= {"Date": subjects[number].day(days).strftime("%d.%m.%Y"), "Description": text}
        tables["deviations"].append(row | {"Status": "Retracted" if deviation is retracted else "Confirmed"})
    for number, days, outcome, child, samples in PREGNANCIES:
        mother = subjects[number]
        row = {"SUBJID": mother.id, "PREGNO": 1, "CHILDNO": child, "OUTCOME": outcome}
        row["REPDAT"] = crf_date(mother.day(days - (150 if outcome in (1, None) else 20)))
        tables["preg"].append(row | {"OUTDAT": outcome and crf_date(mother.day(days))})
        for specimen, (age, result) in zip(["Urine", "Saliva"], samples, strict=False):
            row = {"MOTHER": mother.id[1:], "PREGNO": 1, "CHILDNO": child, "MATRIX": specimen}
            row["TAKEN"] = mother.day(days + age).strftime("%d/%m/%Y")
            tables["newborn"].append(row | {"RAWRES": result, "LLOQ": LLOQ})


def write_transport(rows: list[Row], path: Path) -> None:
    frame = pd.DataFrame(rows)
    frame = frame.fillna(dict.fromkeys(frame.select_dtypes(exclude="number"), ""))
    pyreadstat.write_xport(frame, path, table_name=path.stem.upper(), file_format_version=5)
    # The library stamps its headers with the clock.
    stamp = rb"\d\d[A-Z]{3}\d\d:\d\d:\d\d:\d\d"
    path.write_bytes(re.sub(stamp, b"03JUL17:09:00:00", path.read_bytes(), count=4))


def write_text(rows: list[Row], path: Path, separator: str = ",", title: str = "") -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(title)
        writer = csv.DictWriter(file, list(rows[0]), delimiter=separator, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def write_exports(folder: Path) -> None:
    tables: Tables = defaultdict(list)
    subjects = {number: screen(number) for number in range(1, SCREENED + 1)}
    for subject in subjects.values():
        enrol(subject, tables)
    add_reviews(subjects, tables)
    for part in ("ecrf", "lab"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    for form in ("demog", "vitals", "visit", "social", "sae", "preg", "conclus"):
        write_transport(tables[form], folder / f"ecrf/{form}.xpt")
    final = sorted(tables["serology"], key=lambda row: str(row["TESTED"]))
    # One result of the first transfer has a slipped decimal point, which the second corrects.
    early = [dict(row) for row in final if str(row["TESTED"]) < "2013-07"]
    slipped = next(row for row in early if str(row["RAWRES"])[:1].isdigit())
    slipped["RAWRES"] = str(slipped["RAWRES"]).replace(".", "")
    write_text(early, folder / "lab/serology_2013-07-01.txt", "|")
    write_text(final, folder / "lab/serology_2017-06-30.txt", "|")
    tables["pcr"][40]["TAKEN"] = "01/01/2012"
    write_text(tables["pcr"], folder / "lab/qpcr.csv")
    write_text(tables["newborn"], folder / "lab/qpcr_newborns.csv")
    write_text(tables["deviations"], folder / "deviation_log.csv", ";", "Deviation log (simulated)\n\n")


if __name__ == "__main__":
    write_exports(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1] / "raw/cmv")
