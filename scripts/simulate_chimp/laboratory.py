"""The laboratory's files: the register of washes, qPCR runs, titrations and antibodies."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path
from random import Random

from .files import delimited, placed, write_workbook
from .trial import SEED, WASH_DAYS, Trial, Volunteer

_INTERCEPT, _SLOPE = 14.72909, 0.26302
_FIRST_RUN = datetime(2023, 12, 4, 11, 20)
_CONTROLS: dict[str, float | None] = {"PC": 27.4, "NC": None, "NTC": None}
# Each of these plates fails by one control, and is run again.
_FAILURES: dict[int, dict[str, float | None]] = {2: {"PC": 35.8}, 4: {"NC": 38.1}, 6: {"NTC": 39.6}}


@dataclass(frozen=True)
class Well:
    """The Ct of RSV and of the internal control. None is no amplification."""

    rsv: float | None
    internal: float | None = 29.0


def _label(one: Volunteer, day: int) -> str:
    return f"NW23-{one.number:02}{day:02}"


def _washes(one: Volunteer) -> list[int]:
    return [day for day in one.attended(WASH_DAYS) if day not in one.missed_washes]


def _measured(one: Volunteer, day: int, run: int = 1) -> Well:
    random = one.random(f"qPCR {day} {run}")
    cycles = (_INTERCEPT - one.load[day]) / _SLOPE + random.gauss(0, 0.2) if day in one.load else None
    return Well(cycles, random.gauss(29, 0.6))


def _run(name: str, ended: datetime, wells: Mapping[str, Well]) -> Iterator[list[object]]:
    yield ["Block Type", "96-Well Block (0.2mL)"]
    yield ["Chemistry", "TAQMAN"]
    yield ["Experiment Name", name]
    yield ["Experiment Run End Time", f"{ended:%Y-%m-%d %H:%M:%S}"]
    yield ["Instrument Type", "QuantStudio 5 System"]
    yield []
    yield [
        "Well",
        "Well Position",
        "Omit",
        "Sample Name",
        "Target Name",
        "Task",
        "Reporter",
        "CT",
        "Quantity",
    ]
    for index, (sample, well) in enumerate(wells.items()):
        place = [index + 1, f"{'ABCDEFGH'[index // 12]}{index % 12 + 1}", False, sample]
        task = "NTC" if sample == "NTC" else "UNKNOWN"
        for target, dye, cycles in [("RSV", "FAM", well.rsv), ("IC", "VIC", well.internal)]:
            shown = cycles and round(cycles, 3)
            copies = round(10 ** (_INTERCEPT - _SLOPE * shown), 1) if shown and target == "RSV" else None
            yield [*place, target, task, dye, shown or "Undetermined", copies]


def _write_runs(folder: Path, trial: Trial) -> None:
    def write(number: int, wells: Mapping[str, Well], ending: str = "", days: int = 0) -> None:
        name, ended = f"plate_{number:02}{ending}", _FIRST_RUN + timedelta(days=number + days)
        controls = _CONTROLS | ({} if ending else _FAILURES.get(number, {}))
        plate = {sample: Well(ct, None if sample == "NTC" else 29.0) for sample, ct in controls.items()}
        write_workbook(folder / f"qpcr/{name}.xlsx", "Results", _run(name, ended, {**plate, **wells}))

    # A plate's repeat shows these again; only the last run puts the first two right.
    inhibited, dipped = (trial.placebo[0], 6), (trial.placebo[5], 6)
    oddities = {
        _label(*inhibited): Well(None, 37.5),
        _label(*dipped): Well(43.0),
        _label(trial.placebo[6], 7): Well(44.0),  # a dip that is not retested
        _label(trial.active[12], 9): Well(None, None),  # nor is this failed control
        _label(trial.placebo[9], 4): Well(44.99),
        _label(trial.placebo[9], 11): Well(45.0),
    }
    for number in range(1, 8):
        samples = [
            (one, day) for one in trial.randomised[4 * number - 4 : 4 * number] for day in _washes(one)
        ]
        first, second = (
            {_label(*one): oddities.get(_label(*one), _measured(*one, run)) for one in samples}
            for run in (1, 2)
        )
        if number in _FAILURES:
            # Contamination shows in the samples too.
            false = {name: Well(39.0) for name in list(first)[::7] if number > 2}
            write(number, first | false)
            write(number, second, "_repeat", days=10)
        else:
            write(number, first)
    write(8, {_label(*one): _measured(*one, 3) for one in (inhibited, dipped)}, "_retests", days=12)


def _register(trial: Trial) -> Iterator[list[object]]:
    yield ["Specimen Label", "Visit name", "External IDs#1#Name", "Study Day", "Type"]
    for one in trial.randomised:
        for day in _washes(one):
            visit, name = f"Dag {day}", one.id.lower() if one.number == 7 else one.id
            if (one, day) == (trial.active[13], 12):
                name = "CHIMP-B-82"
            if (one, day) == (trial.placebo[13], 3):
                visit = "Dag 4"
            yield [_label(one, day), visit, name, day, "Nasal wash"]


def _titrations(trial: Trial) -> Iterator[list[object]]:
    yield ["TCID50 neuswassingen CHIMP-B"]
    yield []
    yield ["Specimen Label", "TCID50/mL"]
    random = Random(f"{SEED} titration")
    for one in trial.randomised:
        for day in _washes(one):
            # The assay reads in quarters of a log.
            level = round(4 * (one.load.get(day, 0) - 3.6 + random.gauss(0, 0.2))) / 4
            yield [_label(one, day), float(f"{10**level:.3g}") if level >= 0.5 else "<3,16"]


def _antibodies(trial: Trial) -> Iterator[list[object]]:
    yield ["Deelnemer", "Studiedag", "Afnamedatum", "Materiaal", "Bepaling", "Uitslag", "Eenheid", "LOD"]
    for one in trial.randomised:
        for material, assay, unit, typical, limit in [
            ("Serum", "PreF IgG", "µg/mL", 60, 1),
            ("Serum", "PreF IgA", "µg/mL", 4, 0.5),
            ("Serum", "Neutralisatie", "ID50", 600, 20),
            ("Neus", "PreF IgG", "ng/mL", 45, 10),
            ("Neus", "PreF IgA", "ng/mL", 120, 10),
            ("Neus", "Neutralisatie", "ID50", 7, 4),
        ]:
            random = one.random(material + assay)
            own = typical * random.lognormvariate(0, 0.7)
            for day in one.attended([0, 14, 25]):
                level = own * random.lognormvariate(0, 0.15) * (3 if day and len(one.load) > 3 else 1)
                result, lod = f"{level:.1f}" if level >= limit else f"<{limit}", str(limit)
                numbers = [result.replace(".", ","), unit, lod.replace(".", ",")]
                yield [one.id, day, f"{one.at(day, 9):%d-%m-%Y}", material, assay, *numbers]


def write(folder: Path, trial: Trial) -> None:
    _write_runs(folder, trial)
    write_workbook(folder / "laboratory/nasal_washes.xlsx", "Specimens", _register(trial))
    write_workbook(folder / "laboratory/tcid50.xlsx", "TCID50", _titrations(trial))
    placed(folder / "laboratory/antibodies.csv").write_bytes(delimited(_antibodies(trial), "cp1252"))
