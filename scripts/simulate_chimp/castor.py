"""Castor's CSV export, blinded, with the pharmacy's key and the coding of events beside it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from .events import CODING, reported
from .files import EXPORTED, Rows, delimited, placed, write_workbook, write_zip
from .forms import Answer, completed
from .trial import Trial

# Each group's first code, and its labels.
_NUMBERED = {
    "Ja/Nee": (0, "No|Yes"),
    "Ja/Nee/Onbekend": (0, "No|Yes|Unknown"),
    "Geslacht": (1, "Male|Female"),
    "Opleiding": (0, "None|Primary school|VMBO|HAVO|VWO|MBO|HBO|University"),
    "Uitslag nasal swab": (0, "Positive|Negative"),
    "Longfunctietest uitgevoerd": (0, "Positive|Negative"),
    "Klachten patiëntendagboek": (0, "afwezig|mild|matig|ernstig"),
    "Einde": (1, "Completed|Screen failure|Withdrawal by subject|Lost to follow-up|Adverse event|Death"),
    "AE ernst": (1, "Mild|Moderate|Severe"),
    "AE relatie": (1, "Definitely related|Possibly related|Not related"),
    "AE actie": (
        1,
        "None|Discontinued permanently|Discontinued temporarily|Reduced dose|Increased dose|Delayed dose",
    ),
    "AE uitkomst": (
        1,
        "Resolved, no sequel|AE still present - no treatment|AE still present - being treated|"
        "Residual effects present - not treated|Residual effects present - treated|Death|Unknown",
    ),
    "SAE categorie": (
        1,
        "Death|Life-threatening|Hospitalization-initial or prolonged|Disability/incapacity|"
        "Congenital anomaly/birth defect|Required intervention",
    ),
    "SAE relatie": (1, "Unrelated|Possible|Definite|n/a"),
    "SAE verwacht": (1, "Expected|Unexpected"),
    "SAE actie": (1, "None|Discontinued temporarily|Discontinued|Dose temporarily reduced|Dose reduced"),
    "SAE uitkomst": (1, "Resolved|Recovered with sequelae|Continuing|Resulted in death|Unknown"),
}
_LIST_HEADERS = (
    "Form name;Form number;Field number;Exported field type;Original field type;Variable name;Field label;"
    "Optiongroup name;Field required;Field min;Field max;Field units;Field info;Calculation/summary template;"
    "Field hidden;Dependency parent name;Field dependency operator;Field dependency value"
)


def _options() -> Iterator[list[object]]:
    yield ["Option group name", "Option name", "Option value"]
    for group, (first, labels) in _NUMBERED.items():
        yield from ([group, label, code] for code, label in enumerate(labels.split("|"), first))
    yield from (["Kwaliteitsscore", grade, grade] for grade in "ABCDEF")


def _variable_list(heading: str, forms: Mapping[tuple[str, str], list[Answer]]) -> Iterator[list[object]]:
    yield [heading, *_LIST_HEADERS.split(";")]
    for form_number, ((visit, form), answers) in enumerate(forms.items(), 1):
        for number, answer in enumerate(answers, 1):
            in_cell = "radio" if answer.options else "numeric"
            exported = in_cell if answer.kind in ("grid", "calculation") else answer.kind
            label = answer.name.rpartition("_")[2]
            field = [exported, answer.kind, answer.name, label, answer.options]
            yield [visit, form, form_number, number, *field, 0, *[None] * 5, 0, *[None] * 3]


def _participants(trial: Trial) -> Iterator[list[object]]:
    names = [answer.name for answers in completed(trial.screened[0], trial).values() for answer in answers]
    fixed = ["Participant Id", "Participant Status", "Site Abbreviation", "Randomization Id"]
    yield [*fixed, "Randomization Group", "Randomized On", "Participant Creation Date", *names]
    numbers = {one.id: f"{number:03}" for number, one in enumerate(trial.randomised, 1)}
    practice = replace(trial.screened[0], number=31, arm=None)
    records = [(one.id, "UMCU", one) for one in trial.screened]
    for name, site, one in [
        *records,
        ("TEST-01", "TEST", practice),
        ("ARCHIVED-CHIMP-B-04", "UMCU", practice),
    ]:
        randomised = f"{one.at(-1, 14):%d-%m-%Y %H:%M:%S}" if one.arm else None
        values = [answer.value for answers in completed(one, trial).values() for answer in answers]
        created = f"{one.screened:%d-%m-%Y %H:%M:%S}"
        yield [name, "Not Set", site, numbers.get(name), None, randomised, created, *values]


def write(folder: Path, trial: Trial) -> None:
    ending, repeating = f"export_{EXPORTED:%Y%m%d}.csv", reported(trial)
    members: dict[str, Rows] = {f"CHIMP-B_{ending}": _participants(trial)}
    for form, instances in repeating.items():
        fixed = ["Participant Id", "Participant Status", "Repeating Data Creation Date"]
        fixed += ["Repeating data Name Custom", "Repeating data Parent"]
        rows: list[list[object]] = [[*fixed, *(answer.name for answer in instances[0][2])]]
        for minute, (one, day, answers) in enumerate(instances):
            made = f"{one.at(day, 15, minute):%d-%m-%Y %H:%M:%S}"
            rows.append(
                [one.id, "Not Set", made, f"{form} - {made}", "No parent", *(a.value for a in answers)]
            )
        members[f"CHIMP-B_{form.replace(' ', '_')}_{ending}"] = rows
    first_instances = {(form, form): instances[0][2] for form, instances in repeating.items()}
    members["study_variablelist.csv"] = _variable_list("Visit name", completed(trial.screened[0], trial))
    members["report_variablelist.csv"] = _variable_list("Repeating data name", first_instances)
    members["field_options.csv"] = _options()
    write_zip(folder / f"castor/CHIMP-B_csv_export_{EXPORTED:%Y%m%d%H%M%S}.zip", members)

    key = [(one.id, one.arm) for one in trial.randomised]
    heading = [["Randomisatiesleutel CHIMP-B"], [], ["Studienummer", "Behandeling"]]
    write_workbook(folder / "pharmacy/randomisation_key.xlsx", "Sleutel", [*heading, *key])
    coding = delimited([("Verbatim", "Term", "Body system", "Class"), *CODING])
    placed(folder / "coding/adverse_events.csv").write_bytes(coding)
