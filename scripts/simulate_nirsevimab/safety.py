"""Adverse events, skin reactions, medications and medical history."""

from datetime import date, timedelta

from .cohort import DIES_AFTER_CUT_OFF
from .trial import CUT_OFF, Child, Trial, typed, yes_no

SKIN = "Skin and subcutaneous tissue disorders"
BODY_SYSTEMS = {
    "Infections and infestations": (
        "Upper respiratory tract infection",
        "Otitis media",
        "Gastroenteritis",
        "COVID-19",
        "Suspected COVID-19",
        "Septic shock",
        "Bronchiolitis",
        "Pneumonia",
    ),
    "Gastrointestinal disorders": ("Vomiting", "Diarrhoea"),
    "General disorders and administration site conditions": ("Pyrexia", "Injection site pain"),
    "Blood and lymphatic system disorders": ("Anaemia", "Febrile neutropenia", "Thrombocytopenia"),
    "Hepatobiliary disorders": ("Drug-induced liver injury", "Biliary atresia"),
    "Immune system disorders": ("Food allergy", "Serum sickness", "Immunodeficiency"),
    "Nervous system disorders": ("Epilepsy",),
    "Respiratory, thoracic and mediastinal disorders": ("Asthma",),
    SKIN: ("Rash", "Eczema", "Urticaria", "Dermatitis diaper"),
}
BODY_SYSTEM = {term: system for system, terms in BODY_SYSTEMS.items() for term in terms}
COMMON = {"Upper respiratory tract infection": 9, "Pyrexia": 8, "Vomiting": 5, "Diarrhoea": 4, "Anaemia": 2}
COMMON |= {"Otitis media": 3, "Gastroenteritis": 3, "COVID-19": 2, "Febrile neutropenia": 2, "Rash": 2}
COMMON |= {"Eczema": 1, "Dermatitis diaper": 2}
ATC = {
    "Paracetamol": "N02BE01",
    "Ibuprofen": "M01AE01",
    "Amoxicillin": "J01CA04",
    "Cefepime": "J01DE01",
    "Salbutamol": "R03AC02",
    "Tacrolimus": "L04AD02",
    "Palivizumab": "J06BD01",
    "Pneumococcal vaccine": "J07AL02",
    "Influenza vaccine": "J07BB02",
    "Hexavalent vaccine": "J07CA09",
    "Hepatitis B vaccine": "J07BC01",
}
TREATMENT = {"Pyrexia": "Paracetamol", "Otitis media": "Amoxicillin", "Febrile neutropenia": "Cefepime"}
HYS_LAW = 16


def record(trial: Trial, children: list[Child]) -> None:
    for child in children:
        _history(trial, child)
        for _ in range(trial.random.choice((0, 1, 2, 3, 4, 6))):
            _common_event(trial, child)
        if trial.chance(0.3):
            given = typed(child.day(trial.random.choice((-15, -14, -7, -3, 1, 8, 9, 15, 16))))
            for vaccine in trial.random.sample([name for name in ATC if name.endswith("vaccine")], 2):
                medicate(trial, child, vaccine, given, given)
        if trial.chance(0.25):
            given = typed(child.day(trial.random.choice((1, 2, 8, 9))))
            medicate(trial, child, trial.random.choice(("Paracetamol", "Ibuprofen")), given, given)
    _categories(trial, children)
    _awkward_dates(trial, children)


def event(trial: Trial, child: Child, term: str, start: str, end: str, grade: int = 1, **other: str) -> int:
    """Log an adverse event, and return its line."""
    outcome = "Fatal" if grade == 5 else "Recovered/Resolved" if end else "Not Recovered/Not Resolved"
    fields = dict.fromkeys(("AEREL", "AESI", "AENOCD", "AESHOSP", "AESMIE"), "No") | other
    serious = grade == 5 or "Yes" in (fields["AESHOSP"], fields["AESMIE"])
    skin = BODY_SYSTEM.get(term) == SKIN
    fields = {
        "AETERM": trial.random.choice((term, term.lower(), f"{term} ")),
        "AEPT": term if term in BODY_SYSTEM else "",
        "AESOC": BODY_SYSTEM.get(term, ""),
        "AESTDAT": start,
        "AEENDAT": end,
        "AEGRADE": str(grade or ""),
        "AEOUT": outcome,
        "AEACN": "Not applicable",
        "AESER": yes_no(serious),
        "AESLIFE": yes_no(serious and grade >= 4),
        "AESKIN": yes_no(skin),
        "Active": "1",
    } | fields
    return trial.log("ecrf/adverse_events", child.subject, **fields)


def medicate(trial: Trial, child: Child, drug: str, start: str, end: str, events: str = "") -> None:
    trial.log(
        "ecrf/medications",
        child.subject,
        CMTRT=trial.random.choice((drug, drug.upper())),
        CMDECOD=drug,
        CMATC=ATC[drug],
        CMSTDAT=start,
        CMENDAT=end,
        CMONGO=yes_no(not end),
        CMAENO=events,
    )


def _history(trial: Trial, child: Child) -> None:
    terms = ("Immunodeficiency", "Biliary atresia", "Anaemia", "Eczema", "Pneumonia")
    for term in trial.random.sample(terms, trial.random.randint(0, 2)):
        ongoing = term != "Pneumonia" and trial.chance(0.7)
        trial.log(
            "ecrf/medical_history",
            child.subject,
            MHTERM=term.lower(),
            MHPT=term,
            MHSOC=BODY_SYSTEM[term],
            MHSTDAT=typed(child.born + timedelta(5), trial.random.choice(("day", "month", "year"))),
            MHENDAT="" if ongoing else typed(child.day(-10)),
            MHONGO=yes_no(ongoing),
        )
    if trial.chance(0.2):
        medicate(trial, child, "Tacrolimus", typed(child.day(-12), "month"), "")


def _common_event(trial: Trial, child: Child) -> None:
    term = trial.random.choices(list(COMMON), list(COMMON.values()))[0]
    day = trial.random.randint(2, 16 if trial.chance(0.12) else min(child.last_day - 12, 350))
    start, end = typed(child.day(day)), typed(child.day(day + trial.random.randint(0, 11)))
    grade = 3 if term == "Febrile neutropenia" else trial.random.choice((1, 1, 1, 1, 2, 2, 2, 3))
    line = event(trial, child, term, start, end, grade, AESHOSP=yes_no(grade == 3 and trial.chance(0.7)))
    if term in TREATMENT:
        medicate(trial, child, TREATMENT[term], start, end, str(line))
    if BODY_SYSTEM[term] == SKIN:
        _skin_page(trial, child, line, day, allergic=False)


def _skin_page(trial: Trial, child: Child, line: int, day: int, *, allergic: bool) -> None:
    pick = trial.random.choice
    trial.form(
        "ecrf/skin_reactions",
        child.subject,
        AENO=line,
        SKDAT=typed(child.day(day)),
        HYPERSEN=yes_no(allergic),
        ETIOLOGY=pick(("Drug", "Food")) if allergic else pick(("Infection", "Contact", "Unknown")),
        TYPE="Wheals" if allergic else pick(("Macules", "Papules", "Plaques")),
        DISTRIB=pick(("Localized", "Generalized")),
        LOCATION=pick(("Face", "Trunk", "Limbs")),
        VIRAL=yes_no(trial.chance(0.3)),
        SYSTEMIC=pick(("None", "None", "Fever", "Vomiting")),
        DRUGS=pick(("None", "Antibiotic", "Vaccine", "Antipyretic")),
    )


def _categories(trial: Trial, children: list[Child]) -> None:
    """At least one event in each line of the overview, and on each side of each limit in days."""
    related, special, chronic = {"AEREL": "Yes"}, {"AESI": "Yes"}, {"AENOCD": "Yes"}
    hys_law = {"AESMIE": "Yes", "AETERM": "Potential Hy's Law"}
    for place, term, day, days, grade, other in (
        (1, "Urticaria", 1, 2, 2, related | special | {"AESTTIM": "15:30"}),
        (2, "Vomiting", 1, 0, 1, {"AESTTIM": "07:45"}),
        (4, "Injection site pain", 1, 1, 1, related),
        (6, "Pyrexia", -3, 1, 1, {}),
        (HYS_LAW, "Drug-induced liver injury", 30, 40, 3, hys_law),
        (18, "Thrombocytopenia", 29, 20, 4, {"AESHOSP": "Yes"}),
        (27, "Rash", 3, 4, 1, related),
        (27, "Rash", 60, 4, 3, {}),
        (28, "Urticaria", 4, 1, 1, special),
        (29, "Serum sickness", 7, 9, 3, related | special | {"AESHOSP": "Yes"}),
        (31, "Food allergy", 8, None, 2, special | chronic),
        (32, "Asthma", 14, None, 2, related | chronic),
        (33, "Epilepsy", 15, None, 2, chronic),
        (34, "Suspected COVID-19", 90, 6, 0, {}),
        (36, "Fussy after feeds <2 h & pale", 20, 1, 1, {}),
        (37, "Pyrexia", 361, 0, 1, {}),
        (37, "Vomiting", 362, 0, 1, {}),
        (38, "Pyrexia", 50, 1, 4, {"Active": "0"}),
        (DIES_AFTER_CUT_OFF, "Septic shock", 165, 25, 5, {"AESHOSP": "Yes"}),
    ):
        child = children[place]
        end = "" if days is None else typed(child.day(day + days))
        line = event(trial, child, term, typed(child.day(day)), end, grade, **other)
        if BODY_SYSTEM.get(term) == SKIN:
            _skin_page(trial, child, line, day, allergic=term == "Urticaria")
    for day in (45, 75):
        given = typed(children[14].day(day))
        medicate(trial, children[14], "Palivizumab", given, given)


def _awkward_dates(trial: Trial, children: list[Child]) -> None:
    """Each branch of the plan's imputation rules and of its cut-off."""
    for place, day, known, end_day, other in (
        (42, 3, "month", 9, {"AEONSET": "≤ 7 days"}),
        (43, 10, "month", 20, {"AEONSET": "8 - 14 days"}),
        (45, 30, "year", 40, {"AEONSET": "> 14 days"}),
        (46, 100, "month", 140, {"AEONSET": "> 14 days"}),
        (47, 150, "year", 170, {"AEONSET": "> 14 days"}),
        (49, 1, "month", 1, {"AEONSET": "≤ 7 days"}),
        (50, 1, "month", 5, {"AEDOSDAY": "Yes"}),
        (51, 4, "month", 9, {"AEDOSDAY": "No"}),
        (53, 80, "month", 120, {}),
        # Dosed on 31 October, so that the day after the dose is outside the collected month.
        (56, 1, "month", 6, {}),
    ):
        child = children[place]
        start = typed(child.day(day), known)
        line = event(trial, child, "Diarrhoea", start, typed(child.day(end_day)), **other)
        if place == 43:
            later = event(trial, child, "Otitis media", typed(child.day(14)), typed(child.day(25)), 2)
            medicate(trial, child, "Amoxicillin", start, typed(child.day(25), "month"), f"{later}, {line}")
    event(trial, children[54], "Anaemia", "", "")
    event(trial, children[55], "Anaemia", "", typed(children[55].day(-2)))
    leaver = children[35]
    line = event(trial, leaver, "Otitis media", typed(leaver.day(33)), "", 2)
    medicate(trial, leaver, "Amoxicillin", typed(leaver.day(33)), typed(leaver.day(33), "year"), str(line))
    for place, start, end in (
        (62, typed(date(2022, 5, 10)), typed(date(2022, 5, 20))),
        (63, typed(date(2022, 5, 2)), typed(CUT_OFF, "month")),
        (64, typed(CUT_OFF), typed(CUT_OFF)),
        (65, typed(CUT_OFF, "month"), typed(date(2022, 5, 29))),
        (66, typed(date(2022, 5, 17)), typed(date(2022, 5, 19))),
    ):
        line = event(trial, children[place], "Otitis media", start, end, 2)
        medicate(trial, children[place], "Amoxicillin", start, end, str(line))
