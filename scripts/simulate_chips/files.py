"""The pharmacy's list and the three laboratories' files, each in its own dialect."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from random import Random

from .person import Person

GROWTH = [
    ["No growth", "no growth", "NG"],
    ["Scanty", "Scant"],
    ["Light"],
    ["Medium", "Moderate"],
    ["Heavy", "HEAVY"],
    ["Profuse"],
]
# The unit, and the lowest result that is reported as a number.
ASSAYS = {
    "CRP": ("mg/L", 1),
    "Procalcitonin": ("ug/L", 0.02),
    "Creatinine": ("umol/L", 0),
    "Cystatin C": ("mg/L", 0),
}
PENICILLIN_LLOQ = 0.5


def write_rows(
    path: Path, rows: Iterable[Sequence[object]], encoding: str = "utf-8", separator: str = ","
) -> None:
    with path.open("w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=separator, lineterminator="\n").writerows(rows)


def write_allocations(folder: Path, people: list[Person]) -> None:
    rows = [(f"{one.number:03}", one.allocated, one.dispensed) for one in people if one.allocated is not None]
    write_rows(folder / "pharmacy_allocations.csv", [("Participant", "Allocated", "Dispensed"), *rows])


def write_cultures(folder: Path, people: list[Person], random: Random) -> None:
    rows = [
        (
            f"{random.choice(['CHIPS-', 'CHIPS-', 'CHIPS ', 'chips'])}{person.number:03}",
            f"{time:%d/%m/%Y %H:%M}",
            None if growth is None else random.choice(GROWTH[growth]),
            "Swab leaked in transit" if growth is None else None,
        )
        for time, growth, person in sorted(
            ((*swab, person) for person in people for swab in person.swabs), key=lambda swab: swab[0]
        )
    ]
    heading = [("Throat cultures for Streptococcus pyogenes (simulated)",), ()]
    write_rows(
        folder / "throat_cultures.csv", [*heading, ("Study ID", "Collected", "Growth", "Comment"), *rows]
    )


def write_chemistry(folder: Path, people: list[Person]) -> None:
    rows = []
    for person in people:
        for time, test, value in person.chemistry:
            unit, limit = ASSAYS[test]
            result = "Haemolysed" if value is None else f"<{limit}" if value < limit else f"{value:g}"
            rows.append((f"CHIPS{person.number:03}", f"{time:%d-%b-%Y %H:%M}", test, result, unit))
    write_rows(folder / "crp_chemistry.csv", [("Patient", "Collected", "Test", "Result", "Units"), *rows])


def write_concentrations(folder: Path, people: list[Person]) -> None:
    """A few results were ten times too high in the first run, and were assayed again."""
    rows: list[tuple[object, ...]] = []
    for person in people:
        for time, value in person.concentrations:
            sample = (person.number, f"{time:%Y-%m-%d %H:%M}")
            runs = [value * 10, value] if value and len(rows) % 300 == 136 else [value]
            for run, one in enumerate(runs, start=1):
                result = "NS" if one is None else "BLQ" if one < PENICILLIN_LLOQ else f"{one:.2f}"
                rows.append((*sample, run, result, PENICILLIN_LLOQ))
    header = ("Subject", "Sample time", "Run", "Conc (ng/mL)", "LLOQ")
    write_rows(folder / "penicillin_lcms.txt", [header, *rows], separator="\t")
