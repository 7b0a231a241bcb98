"""Medically attended respiratory illnesses: assessments, swabs and resource use."""

from dataclasses import dataclass

from .cohort import DIES_OF_RSV
from .safety import event, medicate
from .trial import Child, Trial, typed, yes_no

FINDINGS = ("RHONCHI", "RALES", "CRACKLES", "WHEEZE")
SIGNS = ("FASTRESP", "HYPOXEM", "RESPFAIL", "APNEA", "FLARING", "RETRACT", "GRUNTING", "DEHYDRAT")
CLINIC, URGENT, EMERGENCY, WARD = "Outpatient clinic", "Urgent care", "Emergency department", "Hospital"


@dataclass
class Illness:
    place: int
    day: int
    # A setting and what was seen there, on successive days.
    assessments: dict[str, str]
    # The subtypes that the central laboratory finds, or None with no swab.
    rsv: str | None = ""
    swab_after: int = 1
    local: str = "Not done"
    lower: bool = True
    # What was used, from and to so many days after the first assessment. None: until death.
    care: tuple[tuple[str, int, int | None], ...] = ()


PLANTED = (
    Illness(8, 40, {CLINIC: "WHEEZE FASTRESP"}, "A", local="Positive"),
    Illness(8, 120, {WARD: "RALES HYPOXEM"}, "B", care=((WARD, 0, 4), ("Oxygen", 0, 2), ("Oxygen", 2, 3))),
    Illness(11, 200, {URGENT: "RHONCHI RETRACT"}, "B"),
    # Neither setting meets the definition alone.
    Illness(
        39,
        151,
        {EMERGENCY: "CRACKLES", WARD: "HYPOXEM GRUNTING"},
        "A",
        care=((WARD, 1, 9), ("ICU", 2, 5), ("CPAP", 2, 3), ("Ventilation", 3, 5), ("Oxygen", 1, 7)),
    ),
    Illness(39, 300, {CLINIC: "WHEEZE FLARING"}, "B"),
    Illness(40, 152, {CLINIC: "WHEEZE FASTRESP"}, "AB"),
    Illness(58, 70, {CLINIC: "WHEEZE"}, "A"),
    Illness(59, 80, {EMERGENCY: "RALES APNEA"}, "A", swab_after=15),
    Illness(60, 90, {WARD: "CRACKLES DEHYDRAT"}, None, local="Positive", care=((WARD, 0, 3),)),
    Illness(67, 33, {WARD: "DEHYDRAT"}, "B", lower=False, care=((WARD, 0, 1),)),
    Illness(68, 55, {WARD: ""}, lower=False, care=((WARD, 0, 2),)),
    Illness(69, 210, {WARD: "RHONCHI"}, "A", care=((WARD, 0, 2),)),
    Illness(71, 100, {WARD: "WHEEZE"}, care=((WARD, 0, 2),)),
    # In hospital from 12 to 21 May 2022, across the cut-off.
    Illness(80, 146, {WARD: "RALES RETRACT"}, "A", care=((WARD, 0, 9), ("Oxygen", 0, 6))),
    Illness(
        DIES_OF_RSV, 62, {WARD: "RESPFAIL"}, None, local="Positive", care=((WARD, 0, None), ("ICU", 1, None))
    ),
)


def record(trial: Trial, children: list[Child]) -> None:
    planted = {illness.place for illness in PLANTED}
    others = [
        _other_illness(trial, child)
        for child in children
        if child.place not in planted and trial.chance(0.25)
    ]
    for illness in (*PLANTED, *others):
        _record(trial, children[illness.place], illness)


def _other_illness(trial: Trial, child: Child) -> Illness:
    pick = trial.random.choice
    lower = trial.chance(0.7)
    seen = f"{pick(FINDINGS)} {pick(('', 'FASTRESP', 'RETRACT'))}" if lower else ""
    day = trial.random.randint(5, child.last_day - 12)
    local = pick(("Not done", "Negative"))
    settings = {pick((CLINIC, URGENT, EMERGENCY)): seen}
    return Illness(child.place, day, settings, pick(("", "", None)), local=local, lower=lower)


def _record(trial: Trial, child: Child, illness: Illness) -> None:
    def after(days: int | None) -> str:
        return "" if days is None else typed(child.day(illness.day + days))

    fatal, admitted = child.place == DIES_OF_RSV, WARD in illness.assessments
    term = "Pneumonia" if admitted else "Bronchiolitis"
    term = term if illness.lower else "Upper respiratory tract infection"
    grade, end = (5, typed(child.day(child.last_day))) if fatal else (3 if admitted else 2, after(10))
    line = event(trial, child, term, after(-1), end, grade, AESHOSP=yes_no(admitted))
    number = trial.log(
        "ecrf/illnesses",
        child.subject,
        DIAGNOS=term,
        SEENDAT=after(0),
        TRACT="LRTI" if illness.lower else "URTI",
        AENO=line,
        RSVDEATH=yes_no(fatal),
    )
    for days, (setting, seen) in enumerate(illness.assessments.items()):
        trial.log(
            "ecrf/illness_assessments",
            child.subject,
            ILLNO=number,
            ASSDAT=after(days),
            SETTING=setting,
            **{element: yes_no(element in seen.split()) for element in (*FINDINGS, *SIGNS)},
            LOCALRSV="Not done" if days else illness.local,
        )
        if "WHEEZE" in seen:
            medicate(trial, child, "Salbutamol", after(days), after(days + 4), str(line))
    visits = [(setting, days, days) for days, setting in enumerate(illness.assessments) if setting != WARD]
    for resource, start, stop in (*visits, *illness.care):
        trial.log(
            "ecrf/resource_use",
            child.subject,
            ILLNO=number,
            RESOURCE=resource,
            HOSTDAT=after(start),
            HOENDAT=after(stop),
            HOONGO=yes_no(stop is None),
        )
    for subtype in "AB" if illness.rsv is not None else "":
        trial.form(
            "central/rsv_pcr",
            child.subject.replace("-", ""),
            Accession=f"N{child.place:03}{number}",
            Collected=child.day(illness.day + illness.swab_after),
            Target=f"RSV {subtype}",
            Result="Detected" if subtype in (illness.rsv or "") else "Not Detected",
        )
