"""REDCap's raw export, with repeating instruments, and its data dictionary."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from .files import write_rows
from .person import Form, Person


@dataclass(frozen=True)
class Field:
    label: str
    kind: str = "text"
    choices: str = ""
    check: str = ""
    low: float | None = None
    high: float | None = None


def _one_of(label: str, *options: str, kind: str = "radio", first: int = 1) -> Field:
    return Field(label, kind, " | ".join(f"{code}, {text}" for code, text in enumerate(options, start=first)))


def _time(label: str) -> Field:
    return Field(label, check="datetime_dmy")


def _date(label: str) -> Field:
    return Field(label, check="date_dmy")


def _number(label: str, low: float, high: float) -> Field:
    return Field(label, check="number", low=low, high=high)


_OUTCOMES = ("Completed", "Withdrew consent", "Lost to follow-up", "Withdrawn by the investigator")
FORMS = {
    "screening": {
        "consent_date": _date("Date of consent"),
        "cohort": Field("Cohort", check="integer"),
        "age": _number("Age (years)", 18, 40),
        "sex": _one_of("Sex", "Female", "Male"),
        "ethnicity": _one_of("Ethnicity", "Hispanic or Latino", "Not Hispanic or Latino", "Not reported"),
        "race": _one_of("Race", "White", "Asian", "Black", "Pacific Islander", kind="checkbox"),
        "eligible": Field("Are all the criteria met?", "yesno"),
        "not_enrolled": _one_of(
            "Why was the volunteer not enrolled?",
            *("Carries Strep A", "Penicillin allergy", "Abnormal echocardiogram", "Declined", "Cohort full"),
        ),
    },
    "admission": {
        "admission_time": _time("Admitted"),
        "height": _number("Height (cm)", 140, 210),
        "weight": _number("Weight (kg)", 40, 130),
        "sbp": _number("Systolic pressure (mmHg)", 80, 160),
        "dbp": _number("Diastolic pressure (mmHg)", 40, 100),
        "pulse": _number("Pulse (/min)", 40, 110),
        "resp": _number("Respiratory rate (/min)", 8, 24),
        "temp": _number("Oral temperature (°C)", 35, 38),
        "rand_time": _time("Randomised"),
    },
    "infusion": {
        "infusion_start": _time("Bolus given and infusion started"),
        "infusion_stop": _time("Infusion stopped"),
        "infusion_reason": _one_of(
            "Why did it stop?",
            *(
                "Day 5 reached",
                "Pharyngitis",
                "Allergic reaction",
                "Line failure",
                "Withdrawal",
                "Other event",
            ),
        ),
    },
    "challenge": {"challenge_time": _time("Inoculated")},
    "throat": {
        "throat_time": _time("Examined"),
        "sore_throat": Field("Sore throat?", "yesno"),
        "throat_signs": Field("Erythema or exudate?", "yesno"),
        "tonsil_size": _number("Tonsil size (grade)", 0, 4),
        "id_now": _one_of("ID NOW Strep A 2", "Negative", "Positive", first=0),
    },
    "discharge": {"discharge_time": _time("Left the unit"), "stay_outcome": _one_of("Outcome", *_OUTCOMES)},
    "adverse_event": {
        "ae_term": Field("Event"),
        "ae_coded": Field("Coded term"),
        "ae_start_date": _date("Onset date"),
        "ae_start_time": Field("Onset time", check="time"),
        "ae_stop_date": _date("Stop date"),
        "ae_stop_time": Field("Stop time", check="time"),
        "ae_serious": Field("Serious?", "yesno"),
        "ae_strep": Field("Probable or proven invasive, or severe, streptococcal infection?", "yesno"),
        "ae_severity": _one_of("Severity", "Mild", "Moderate", "Severe"),
        "ae_related": Field("Related to the infusion?", "yesno"),
        "ae_outcome": _one_of("Outcome", "Resolved", "Ongoing"),
        "ae_action": _one_of(
            "Action", "None", "Concomitant medication", "Infusion stopped", "Sent to hospital"
        ),
    },
    "deviation": {"deviation_date": _date("Date"), "deviation_text": Field("Description", "notes")},
    "end_of_study": {
        "end_date": _date("Date of completion or withdrawal"),
        "end_outcome": _one_of("Outcome", *_OUTCOMES),
        "end_details": Field("Details", "notes"),
    },
}
_DICTIONARY = (
    "Variable / Field Name;Form Name;Section Header;Field Type;Field Label;Choices, Calculations, OR Slider Labels;"
    "Field Note;Text Validation Type OR Show Slider Number;Text Validation Min;Text Validation Max;Identifier?;"
    "Branching Logic (Show field only if...);Required Field?;Custom Alignment;Question Number (surveys only);"
    "Matrix Group Name;Matrix Ranking?;Field Annotation"
)


def _columns() -> list[str]:
    columns = ["record_id", "redcap_repeat_instrument", "redcap_repeat_instance"]
    for form, fields in FORMS.items():
        for name, field in fields.items():
            boxes = range(1, field.choices.count("|") + 2)
            columns += [f"{name}___{code}" for code in boxes] if field.kind == "checkbox" else [name]
        columns.append(f"{form}_complete")
    return columns


def _rows(person: Person) -> list[Form]:
    main: Form = {"record_id": person.number}
    for form in FORMS.keys() - {"throat", "adverse_event", "deviation"}:
        main |= person.forms.get(form, {}) | {f"{form}_complete": 2 * (form in person.forms)}
    repeated = [
        {"record_id": person.number, "redcap_repeat_instrument": form, "redcap_repeat_instance": instance}
        | values
        | {f"{form}_complete": 2}
        for form in FORMS
        for instance, values in enumerate(person.repeats.get(form, []), start=1)
    ]
    return [main, *repeated]


def _cell(value: object) -> object:
    return f"{value:%Y-%m-%d %H:%M}" if isinstance(value, datetime) else value


def write_export(folder: Path, people: list[Person]) -> None:
    columns, rows = _columns(), [row for person in people for row in _rows(person)]
    rows.append({"record_id": "TEST1", "consent_date": "2022-07-01", "cohort": 1, "screening_complete": 0})
    data = [columns, *([_cell(row.get(name)) for name in columns] for row in rows)]
    write_rows(folder / "CHIPS_DATA_2023-10-09_0915.csv", data, "utf-8-sig")

    forms = FORMS | {"screening": {"record_id": Field("Record ID")} | FORMS["screening"]}
    entries = [
        (name, form, "", one.kind, one.label, one.choices, "", one.check, one.low, one.high, *[""] * 8)
        for form, fields in forms.items()
        for name, one in fields.items()
    ]
    write_rows(
        folder / "CHIPS_DataDictionary_2023-10-09.csv", [_DICTIONARY.split(";"), *entries], "utf-8-sig"
    )
