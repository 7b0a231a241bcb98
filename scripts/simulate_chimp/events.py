"""The adverse event forms, and the study team's coding of their text."""

from .forms import Answer, day_text
from .trial import Trial, Volunteer

# As written, then the term, body system and class. The terms are ours, not MedDRA's.
CODING = [
    ("bloedneus", "Nosebleed", "Airways", "Local"),
    ("geïrriteerde neus", "Nasal irritation", "Airways", "Local"),
    ("oorpijn", "Earache", "Ear", "Local"),
    ("vermoeidheid", "Tiredness", "General", "Systemic"),
    ("spierpijn", "Muscle ache", "Muscles and bones", "Systemic"),
    ("misselijk", "Nausea", "Digestive tract", "Systemic"),
    ("polsfractuur na val", "Broken wrist", "Injuries", "Systemic"),
    ("allergische reactie", "Allergic reaction", "Immune system", "Systemic"),
]
Instance = tuple[Volunteer, int, list[Answer]]


def _event(
    one: Volunteer, text: str, day: int, days: int | None, *, severity: int, related: int, start: str = ""
) -> Instance:
    serious = severity == 3
    return (
        one,
        day,
        [
            Answer("AE_omschrijving", text, "string"),
            Answer("AE_startdatum", start or day_text(one.at(day, 0)), "date"),
            Answer("AE_stopdatum", None if days is None else day_text(one.at(day + days, 0)), "date"),
            Answer("AE_ernst", severity, "radio", "AE ernst"),
            Answer("AE_relatie", related, "radio", "AE relatie"),
            Answer("AE_actie", 1, "radio", "AE actie"),
            Answer("AE_uitkomst", 2 if days is None else 1, "radio", "AE uitkomst"),
            Answer("AE_verwacht", int(related < 3 and not serious), "radio", "Ja/Nee"),
            Answer("AE_SAE", int(serious), "radio", "Ja/Nee"),
        ],
    )


def _report(one: Volunteer, text: str, day: int, days: int, related: int) -> Instance:
    return (
        one,
        day + 1,
        [
            Answer("SAE_datum_melding", day_text(one.at(day + 1, 0)), "date"),
            Answer("SAE_startdatum", day_text(one.at(day, 0)), "date"),
            Answer("SAE_diagnose", text, "string"),
            Answer("SAE_gebeurtenis", "ziekenhuisopname", "string"),
            Answer("SAE_beschrijving", 'Eén nacht opgenomen, "ter observatie"', "string"),
            Answer("SAE_categorie", 3, "radio", "SAE categorie"),
            Answer("SAE_relatie_IMP", related, "radio", "SAE relatie"),
            Answer("SAE_verwacht", 2, "radio", "SAE verwacht"),
            Answer("SAE_actie", 1, "radio", "SAE actie"),
            Answer("SAE_uitkomst", 1, "radio", "SAE uitkomst"),
            Answer("SAE_datum_hersteld", day_text(one.at(day + days, 0)), "date"),
            Answer("SAE_SAE", 1, "radio", "Ja/Nee"),
        ],
    )


def reported(trial: Trial) -> dict[str, list[Instance]]:
    events, reports = [], []
    for one in trial.randomised:
        random = one.random("adverse events")
        for text, *_ in CODING[:6]:
            if random.random() < 0.11 + 0.08 * one.illness:
                day, days = random.randint(0, 6), random.randint(0, 3)
                severity, related = random.choice([1, 1, 1, 2]), random.randint(1, 3)
                written = random.choice([text, text.capitalize()])
                events.append(_event(one, written, day, days, severity=severity, related=related))
    partial = trial.active[10]
    events += [
        _event(partial, "Spierpijn", 20, None, severity=1, related=3, start=f"UK-{partial.at(0, 0):%m-%Y}"),
        _event(trial.placebo[11], "misselijk", -3, 1, severity=1, related=3),
        *(_event(one, "Geïrriteerde neus ", 0, 0, severity=1, related=2) for one in trial.active[6:9]),
    ]
    for one, text, day, days, to_drug in [
        (trial.placebo[12], "polsfractuur na val", 17, 6, 1),
        (trial.active[11], "allergische reactie", 1, 2, 2),
    ]:
        events.append(_event(one, text, day, days, severity=3, related=4 - to_drug))
        reports.append(_report(one, text, day, days, to_drug))
    return {"Adverse event": events, "Serious adverse event": reports}
