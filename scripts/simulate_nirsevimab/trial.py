"""The children, the forms filled in about them, and how each system writes its files."""

import csv
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path
from random import Random

CUT_OFF = date(2022, 5, 16)
MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
# File: separator and encoding, where they are not the eCRF's.
DIALECTS = {"monitoring/deviations": (";", "cp1252"), "central/ada": (";", "utf-8")}


@dataclass
class Child:
    """A dosed child. The planted cases name children by their place in the cohort."""

    place: int
    subject: str
    in_japan: bool
    born: date
    dosed: date
    dose_level: int
    weight: float
    last_day: int
    # Visit name: study day, of the visits that took place at the site.
    visits: dict[str, int] = field(default_factory=dict)

    def day(self, study_day: int) -> date:
        return self.dosed + timedelta(study_day - (study_day > 0))

    def study_day(self, day: date) -> int:
        return (day - self.dosed).days + (day >= self.dosed)


def typed(day: date | None, known: str = "day") -> str:
    """A date as a site types it, known to the day, the month or the year."""
    if day is None:
        return ""
    month = "UNK" if known == "year" else MONTHS[day.month - 1]
    return f"{f'{day.day:02}' if known == 'day' else 'UN'} {month} {day.year}"


def yes_no(condition: bool) -> str:
    return "Yes" if condition else "No"


class Trial:
    def __init__(self, seed: int) -> None:
        self.random = Random(seed)
        self.files: dict[str, list[dict[str, object]]] = defaultdict(list)
        self._lines: Counter[tuple[str, str]] = Counter()

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def form(self, name: str, subject: str, **fields: object) -> None:
        self.files[name].append({"Subject": subject, **fields})

    def log(self, name: str, subject: str, **fields: object) -> int:
        """Add a line to a subject's log form, and return its number."""
        self._lines[name, subject] += 1
        self.form(name, subject, Line=self._lines[name, subject], **fields)
        return self._lines[name, subject]

    def write(self, folder: Path) -> None:
        for name, rows in self.files.items():
            separator, encoding = DIALECTS.get(name, (",", "utf-8-sig"))
            path = folder / f"{name}.csv"
            path.parent.mkdir(parents=True, exist_ok=True)
            header = list(dict.fromkeys(column for row in rows for column in row))
            with path.open("w", encoding=encoding, newline="") as file:
                writer = csv.DictWriter(file, header, delimiter=separator, lineterminator="\n")
                writer.writeheader()
                writer.writerows(sorted(rows, key=lambda row: str(row["Subject"])))
