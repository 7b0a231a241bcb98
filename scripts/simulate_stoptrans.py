"""Simulated exports of STOP-TRANS: `python -m scripts.simulate_stoptrans raw/stoptrans`.

No record is a real person's. Chance gives the bulk; the named cases reach the plan's rarer rules.
"""

import csv
import math
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

Row = dict[str, Any]
# A file's path, or `workbook.xlsx/Sheet`, and its rows.
Tables = dict[str, list[Row]]

SEED = 2021
# Each group's first vaccination, dose in µg, and volunteers in each arm.
GROUPS = {
    1: (date(2021, 5, 18), 30, 3),
    2: (date(2021, 6, 8), 30, 5),
    3: (date(2021, 7, 6), 100, 3),
    4: (date(2021, 8, 3), 100, 5),
}
VACCINATION_DAYS = {1: 0, 2: 28, 3: 56, 4: 168}
SERUM_VISITS = ("I1-1", "I1+14", "I2+14", "I3+14", "I4-1", "I4+14", "I4+84")
# The chance after a vaccination without Matrix-M, and the ICD-10 code.
SOLICITED = {
    "Pain at injection site": (0.5, "M79.6"),
    "Erythema": (0.07, "L53.9"),
    "Swelling": (0.06, "R22.3"),
    "Induration": (0.05, "R23.4"),
    "Pruritus": (0.03, "L29.9"),
    "Fever": (0.04, "R50.9"),
    "Headache": (0.16, "R51"),
    "Fatigue": (0.15, "R53"),
    "Myalgia": (0.1, "M79.1"),
    "Chills": (0.04, "R68.8"),
}
UNSOLICITED = {
    "Common cold": "J00",
    "Nausea": "R11",
    "Dizziness": "R42",
    "Swollen axillary nodes": "R59.0",
    "Low back pain": "M54.5",
}
ICD_TITLES = {
    "D70": "Agranulocytosis",
    "G51.0": "Bell palsy",
    "J00": "Acute nasopharyngitis",
    "K35.8": "Acute appendicitis",
    "L29.9": "Pruritus",
    "L50.0": "Allergic urticaria",
    "L53.9": "Erythematous condition",
    "M54.5": "Low back pain",
    "M79.1": "Myalgia",
    "M79.6": "Pain in limb",
    "R11": "Nausea and vomiting",
    "R22.3": "Localized swelling, upper limb",
    "R23.4": "Changes in skin texture",
    "R42": "Dizziness and giddiness",
    "R50.9": "Fever",
    "R51": "Headache",
    "R53": "Malaise and fatigue",
    "R59.0": "Localized enlarged lymph nodes",
    "R68.8": "Other general symptoms",
    "U07.1": "COVID-19",
}
# The median, the SD of the log, and the decimals.
LAB_TESTS = {
    "Hemoglobin": (8.6, 0.025, 1),
    "Leukocytes": (6.6, 0.14, 1),
    "Neutrophils": (3.6, 0.19, 2),
    "Lymphocytes": (2.0, 0.16, 2),
    "Thrombocytes": (255, 0.11, 0),
    "ALAT": (18, 0.24, 0),
    "Creatinine": (68, 0.07, 0),
}
SCREEN_FAILURES = ["Abnormal screening laboratory value", "Medical history", "Not available for the visits"]
LLOQ = 0.1

# The named cases, by volunteer number.
STOPS_FOR_URTICARIA, WITHDRAWS, MISSES_THIRD, LOST, NEVER_VACCINATED = 9, 14, 20, 25, 33
LATE_SAMPLE, MISSED_VISIT, FULL_BLOCKER, FAILED_CONTROL = 4, 11, 30, 7
NEUTROPENIA, UNREPORTED_ALAT = 27, 6
# Volunteer, term, code, vaccination, hours to onset, (grade, hours) in turn, and the other fields.
NAMED_EVENTS: list[tuple[int, str, str | None, int, float, list[tuple[int, float | None]], Row]] = [
    (1, "Common cold", "J00", 1, -2, [(1, 90)], {"Relation": "Not related"}),
    (2, "Headache", "R51", 2, 20 * 24, [(2, 8)], {"Relation": "Possibly"}),
    (3, "Low back pain", "M54.5", 4, 84 * 24, [(1, None)], {"Relation": "Possibly"}),
    (5, "Dizziness", "R42", 4, 85 * 24, [(2, 5)], {"Relation": "Possibly"}),
    (7, "Nausea", "R11", 3, 30, [(1, 6)], {"Relation": None}),
    (8, "Dry skin on upper arm", None, 2, 50, [(1, 200)], {"Relation": "Possibly"}),
    (9, "Generalised urticaria", "L50.0", 2, 5, [(2, 120)], {"Action": "Vaccination stopped"}),
    (10, "Common cold", "J00", 3, 1000, [(1, 96)], {"Relation": "Not related", "Start date": "UK-09-2021"}),
    (12, "Appendicitis", "K35.8", 3, 900, [(3, 110)], {"Relation": "Not related", "Serious": "Yes"}),
    (13, "Erythema", "L53.9", 3, 22, [(3, 72), (1, 40)], {}),
    (20, "COVID-19", "U07.1", 2, 26 * 24, [(2, 240)], {"Relation": "Not related"}),
    (21, "Fever", "R50.9", 2, 9, [(2, 6), (3, 14), (1, 70)], {}),
    (22, "Swelling", "R22.3", 4, 10, [(2, 12), (3, 80), (1, 48)], {"Relation": "Definitely"}),
    (27, "Neutropenia", "D70", 4, 47, [(3, 120)], {"Relation": "Possibly", "Start time": None}),
    (31, "Facial palsy", "G51.0", 4, 11 * 24, [(2, 600)], {"Relation": "Possibly", "Serious": "Yes"}),
]


@dataclass
class Volunteer:
    number: int
    group: int
    arm: str
    sex: str
    vaccinations: dict[int, datetime] = field(default_factory=dict)
    visits: dict[str, date] = field(default_factory=dict)
    events: int = 0

    @property
    def key(self) -> Row:
        return {"Participant": f"ST{self.number:03d}"}

    @property
    def dose(self) -> int:
        return GROUPS[self.group][1]


def days(number: float) -> timedelta:
    return timedelta(days=float(number))


def dutch(day: date) -> str:
    return day.strftime("%d-%m-%Y")


class Trial:
    def __init__(self) -> None:
        self.random = np.random.default_rng(SEED)
        self.tables: Tables = defaultdict(list)

    def pick(self, choices: list[Any], weights: list[float] | None = None) -> Any:
        return choices[self.random.choice(len(choices), p=weights)]

    def spread(self, sd: float) -> float:
        return math.exp(self.random.normal(0, sd))

    def screen(self, number: int, group: int, arm: str) -> Volunteer:
        """With no arm, the volunteer is not randomised."""
        one = Volunteer(number, group, arm, self.pick(["Female", "Male"], [0.6, 0.4]))
        start = GROUPS[group][0]
        screened = one.visits["Screening"] = start - days(self.random.integers(10, 40))
        height = round(self.random.normal(170 if one.sex == "Female" else 183, 6))
        self.tables["participants.xlsx/Screening"].append(
            one.key
            | {
                "Consent date": screened,
                "Screening date": screened if number % 5 else dutch(screened),
                "Age": min(18 + int(self.random.gamma(1.6, 6)), 55),
                "Sex": one.sex if number % 7 else one.sex[0].lower(),
                "Race": {5: "Asian", 11: "Black or African American"}.get(number % 14, "White"),
                "Height (cm)": height,
                "Weight (kg)": round(23 * self.spread(0.1) * (height / 100) ** 2, 1),
                "Systolic": round(self.random.normal(121, 9)),
                "Diastolic": round(self.random.normal(74, 7)),
                "Pulse": round(self.random.normal(68, 9)) if number != 16 else "ND",
                "Group": f"{group}{arm}" if arm else None,
                "Randomised on": start - days(1) if arm else None,
            }
        )
        return one

    def leave(self, one: Volunteer, stage: str, status: str, day: date, details: str | None = None) -> None:
        self.tables["participants.xlsx/Disposition"].append(
            one.key | {"Stage": stage, "Status": status, "Date": day, "Details": details}
        )

    def deviate(self, one: Volunteer, day: date, category: str, description: str) -> None:
        self.tables["participants.xlsx/Deviations"].append(
            one.key | {"Date": day, "Category": category, "Description": description}
        )

    def vaccinate(self, one: Volunteer) -> None:
        one.visits["I1-1"] = GROUPS[one.group][0] - days(1)
        for number, offset in VACCINATION_DAYS.items():
            if one.number == WITHDRAWS and number > 2:
                break
            day = GROUPS[one.group][0] + days(offset + (self.pick([0, 0, 0, 1, 2]) if number > 1 else 0))
            row = one.key | {"Visit": f"I{number}", "Given": "No"}
            skipped = one.number == STOPS_FOR_URTICARIA and number > 2
            if not skipped and (one.number, number) != (MISSES_THIRD, 3):
                at = datetime.combine(day, time(self.pick([9, 10, 11]), self.pick([0, 15, 30, 45])))
                one.vaccinations[number], one.visits[f"I{number}"] = at, day
                row |= {"Given": "Yes", "Date": day, "Time": f"{at:%H:%M}", "Dose (µg)": one.dose}
                row["Adjuvant"] = "Alhydrogel" if one.arm == "A" else "Alhydrogel + Matrix-M"
            self.tables["visits.xlsx/Vaccinations"].append(row)
            if number == 4:
                one.visits["I4-1"] = day - days(1)
            for after in (2, 7, 14, 84) if number == 4 else (2, 7, 14):
                slip = self.pick([0, 0, 1, 2]) if after >= 14 else 0
                one.visits[f"I{number}+{after}"] = day + days(after + slip)

    def follow(self, one: Volunteer) -> None:
        visits = one.visits
        if one.number == LATE_SAMPLE:
            visits["I2+14"] = visits["I2"] + days(22)
            self.deviate(one, visits["I2+14"], "Visit window", "I2+14 took place 8 days late (holiday)")
        elif one.number == MISSED_VISIT:
            self.deviate(one, visits.pop("I3+14"), "Missed visit", "I3+14 was missed; no samples")
            self.tables["visits.xlsx/Visits"].append(one.key | {"Visit": "I3+14", "Attended": "No"})
        elif one.number == MISSES_THIRD:
            self.deviate(one, visits["I3+2"], "Missed vaccination", "I3 was not given: in isolation")
        elif one.number == STOPS_FOR_URTICARIA:
            self.leave(one, "Vaccination", "Adverse event", visits["I2+7"], "Generalised urticaria")
        elif one.number == NEUTROPENIA:
            visits["Unscheduled"] = visits["I4"] + days(4)

        if one.number == WITHDRAWS:
            self.leave(one, "Study", "Withdrew consent", visits["I2+14"] + days(6), "Moved abroad")
        elif one.number == LOST:
            self.leave(one, "Study", "Lost to follow-up", visits.pop("I4+84"))
        else:
            self.leave(one, "Study", "Completed", visits["I4+84"])

    def event(
        self,
        one: Volunteer,
        term: str,
        code: str | None,
        start: datetime,
        course: list[tuple[int, float | None]],
        fields: Row,
    ) -> None:
        """One row for each spell at a grade."""
        one.events += 1
        for spell, (grade, hours) in enumerate(course, 1):
            end = start + timedelta(hours=hours) if hours else None
            self.tables["safety.xlsx/Adverse events"].append(
                one.key
                | {"AE number": one.events, "Spell": spell, "Description": term}
                | {"ICD-10 code": code, "ICD-10 title": ICD_TITLES[code] if code else None}
                | {"Start date": dutch(start), "Start time": f"{start:%H:%M}"}
                | {"End date": end and dutch(end), "End time": end and f"{end:%H:%M}"}
                | {"Grade": f"Grade {grade}", "Relation": "Probably", "Serious": "No", "Action": "None"}
                | fields
            )
            start = end or start

    def react(self, one: Volunteer) -> None:
        for number, term, code, vaccination, onset, course, fields in NAMED_EVENTS:
            if number == one.number:
                start = one.vaccinations[vaccination] + timedelta(hours=onset)
                self.event(one, term, code, start, course, fields)
        named = {(term, vaccination) for who, term, _, vaccination, *_ in NAMED_EVENTS if who == one.number}
        for number, at in one.vaccinations.items():
            strength = 1.0 if one.arm == "A" else 1.7
            for term, (chance, code) in SOLICITED.items():
                if self.random.random() < chance * strength and (term, number) not in named:
                    grade = 2 if self.random.random() < 0.13 * strength else 1
                    start = at + timedelta(hours=int(self.random.gamma(1.5, 8)) + 1)
                    fields = {
                        "Relation": self.pick(
                            ["Possibly", "Probably", "Definitely", "Unlikely"], [0.25, 0.35, 0.35, 0.05]
                        )
                    }
                    if self.random.random() < 0.08:
                        fields |= {"Start time": None, "End time": None}
                    spelling = term.lower() if self.random.random() < 0.1 else term
                    self.event(
                        one, spelling, code, start, [(grade, int(self.random.gamma(2, 16)) + 2)], fields
                    )
            if self.random.random() < 0.3:
                term = self.pick(list(UNSOLICITED))
                start = at + timedelta(hours=int(self.random.integers(4, 300)))
                relation = self.pick(["Not related", "Unlikely", "Possibly"])
                self.event(
                    one, term, UNSOLICITED[term], start, [(self.pick([1, 1, 2]), 50)], {"Relation": relation}
                )

    def draw_blood(self, one: Volunteer) -> None:
        usual = {test: median * self.spread(sd) for test, (median, sd, _) in LAB_TESTS.items()}
        if one.sex == "Male":
            usual |= {test: usual[test] * 1.13 for test in ("Hemoglobin", "Creatinine")}
        special: dict[tuple[int, str], Row] = {
            (NEUTROPENIA, "I4+2"): {"Neutrophils result": 0.48, "Neutrophils AE": 1, "Neutrophils CS": "Yes"},
            (NEUTROPENIA, "Unscheduled"): {
                "Neutrophils result": 0.44,
                "Neutrophils AE": 1,
                "Neutrophils CS": "Yes",
            },
            (UNREPORTED_ALAT, "I4+84"): {"ALAT result": 131, "ALAT CS": "Yes"},
            (2, "I1+7"): {"ALAT result": "<5"},
            (3, "I2+2"): {"ALAT result": "hemolytic"},
            (17, "I1-1"): {"Thrombocytes result": "clotted"},
        }
        for visit, day in one.visits.items():
            self.tables["visits.xlsx/Visits"].append(
                one.key | {"Visit": visit, "Attended": "Yes", "Date": day}
            )
            if visit in ("I1", "I2", "I3", "I4"):
                continue
            row = one.key | {"Visit": visit, "Date": day, "Time": f"08:{self.random.integers(60):02d}"}
            for test, (_, sd, decimals) in LAB_TESTS.items():
                dip = 0.7 if test == "Lymphocytes" and one.arm == "B" and visit.endswith("+2") else 1
                value = round(usual[test] * self.spread(sd) * dip, decimals)
                row |= {f"{test} result": value, f"{test} CS": None, f"{test} AE": None}
            self.tables["safety.xlsx/Laboratory"].append(row | special.get((one.number, visit), {}))

    def antibodies(self, one: Volunteer) -> dict[str, float]:
        """The true anti-6C concentration in each serum: every vaccination adds a boost, which decays."""
        response = self.spread(0.55) * (3 if one.arm == "B" else 1) * (1.4 if one.dose == 100 else 1)
        response *= 9 if one.number == FULL_BLOCKER else 1
        half_life = 48 * self.spread(0.2)
        boosts = list(zip((0.12, 1.3, 2.6, 5.5), one.vaccinations.values(), strict=False))
        return {
            visit: 0.02
            + response
            * self.spread(0.18)
            * sum(
                size * 0.5 ** (((day - at.date()).days - 14) / half_life)
                for size, at in boosts
                if at.date() < day
            )
            for visit in SERUM_VISITS
            if (day := one.visits.get(visit))
        }

    def elisa(self, one: Volunteer, sera: dict[str, float]) -> None:
        def written(value: float) -> str:
            return (f"<{LLOQ}" if value < LLOQ else f"{value:.2f}").replace(".", ",")

        carrier = 2.5 * self.spread(0.4)
        for visit, level in sera.items():
            for antigen, true in {"6C": level, "R0": level * carrier, "R0.6C": level * (1 + carrier)}.items():
                row = {
                    "Sample": f"ST-{one.number:03d}",
                    "Time point": "I3+111" if visit == "I4-1" else visit,
                    "Drawn": dutch(one.visits[visit]),
                    "Antigen": antigen,
                    "Assayed": "02-05-2022",
                    "LLOQ": written(LLOQ),
                } | {f"Duplicate {number}": written(true * self.spread(0.04)) for number in (1, 2)}
                case = (one.number, visit, antigen)
                if case == (15, "I3+14", "6C"):
                    row["Duplicate 2"] = "failed"
                elif case == (18, "I2+14", "6C"):
                    row["Duplicate 2"] = written(true * 1.8)
                elif case == (23, "I4+14", "6C"):
                    self.tables["elisa.csv"].append(row | {"Assayed": "09-05-2022"})
                    row["Duplicate 1"] = written(true * 0.2)
                self.tables["elisa.csv"].append(row)

    def feed(self, experiment: str, sample: Row, mean: float) -> None:
        """The plan's dispersion, and a little variation between feeders."""
        mean *= self.spread(0.06)
        counts: list[Any] = self.random.negative_binomial(4.451, 4.451 / (4.451 + mean), 20).tolist()
        if self.random.random() < 0.1:
            counts[-2:] = ["dead", None]
        mosquitoes = {f"Mosquito {number}": count for number, count in enumerate(counts, 1)}
        self.tables["smfa.xlsx/Oocysts"].append({"Experiment": experiment} | sample | mosquitoes)

    def smfa(self, one: Volunteer, sera: dict[str, float]) -> None:
        """Every serum is fed once, and the primary pair again in a second experiment."""
        own = self.spread(0.3)
        runs = {f"SMFA-{one.group}": (SERUM_VISITS, 14 + 6 * one.group)}
        if "I4+14" in sera:
            runs[f"SMFA-{5 + (one.dose == 100)}"] = (("I1-1", "I4+14"), 12)
        for experiment, (visits, intensity) in runs.items():
            for visit in (visit for visit in visits if visit in sera):
                surviving = 1 / (1 + (sera[visit] / 7) ** 1.8)
                if (one.number, visit) == (FULL_BLOCKER, "I4+14"):
                    surviving = 0
                if (one.number, visit, experiment) == (FAILED_CONTROL, "I1-1", "SMFA-5"):
                    surviving = 0
                    self.deviate(
                        one, one.visits["I4+14"], "Not analysable", "The baseline feed of SMFA-5 failed"
                    )
                sample = {"Volunteer": one.number, "Serum": visit, "Drawn": one.visits[visit]}
                self.feed(experiment, sample, intensity * own * surviving)


def simulate() -> Tables:
    trial = Trial()
    places = [
        (group, str(arm))
        for group, (_, _, size) in GROUPS.items()
        for arm in trial.random.permutation(["A", "B"] * size)
    ]
    for number, (group, arm) in enumerate(places, 1):
        one = trial.screen(number, group, arm)
        trial.vaccinate(one)
        trial.follow(one)
        trial.react(one)
        trial.draw_blood(one)
        sera = trial.antibodies(one)
        trial.elisa(one, sera)
        trial.smfa(one, sera)

    replaced = trial.screen(NEVER_VACCINATED, 2, "A")
    trial.leave(replaced, "Study", "Withdrew consent", GROUPS[2][0], "Changed their mind; replaced")
    trial.draw_blood(replaced)
    for number in range(34, 48):
        one = trial.screen(number, 1 + number % 4, "")
        reason = trial.pick(SCREEN_FAILURES) if number < 45 else "Eligible reserve, not needed"
        trial.leave(one, "Screening", "Not enrolled", one.visits["Screening"] + days(5), reason)
        trial.draw_blood(one)
    for number in range(1, 7):
        trial.feed(f"SMFA-{number}", {"Volunteer": "TB31F control"}, 0.4)
    return trial.tables


def write(folder: Path, tables: Tables) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    books: dict[str, xlsxwriter.Workbook] = {}
    for place, rows in tables.items():
        file, _, sheet_name = place.partition("/")
        header = list(max(rows, key=len))
        if not sheet_name:
            with (folder / file).open("w", newline="", encoding="utf-8-sig") as text:
                writer = csv.DictWriter(text, header, delimiter=";", lineterminator="\n")
                writer.writeheader()
                writer.writerows(rows)
            continue
        if file not in books:
            options = {"in_memory": True, "default_date_format": "dd-mm-yyyy"}
            books[file] = xlsxwriter.Workbook(folder / file, options)
            # The time of writing would change the bytes.
            books[file].set_properties({"created": datetime(2022, 7, 5)})
        sheet = books[file].add_worksheet(sheet_name)
        sheet.set_column(0, len(header), 14)
        sheet.write(0, 0, f"STOP-TRANS (simulated): {sheet_name}")
        sheet.write_row(2, 0, header)
        for line, row in enumerate(rows, 3):
            sheet.write_row(line, 0, [row.get(name) for name in header])
    for book in books.values():
        book.close()


if __name__ == "__main__":
    write(Path(sys.argv[1] if len(sys.argv) > 1 else "raw/stoptrans"), simulate())
