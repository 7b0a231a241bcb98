"""Which column of a form holds a standard variable, going by its name or its label."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from sapwood.extract.table import FieldType
from sapwood.spec.codelist import Codelist, folded
from sapwood.spec.document import Text, read_document
from sapwood.standards import FOLDER as STANDARDS
from sapwood.start.draft.forms import Form, slug


@dataclass(frozen=True)
class Role:
    variable: str
    meaning: str
    # What the column's name or label may be, as lower-case words joined by _.
    pattern: str
    type: FieldType = "text"
    decode: str | None = None


SUBJECT_ROLES = (
    Role(
        "SITEID",
        "the site",
        "site(_?(id|code|abbreviation))?|cent(re|er)|locationoid|redcap_data_access_group",
    ),
    Role("COUNTRY", "the country", "country"),
    Role(
        "RFICDTC", "the date of consent", "ic_?(dat|dt)|(date_of_)?(informed_)?consent_(date|signed)", "date"
    ),
    Role("BRTHDTC", "the date of birth", "brthdat|dob|birth_?date|date_of_birth", "date"),
    Role("AGE", "the age", "age(_in)?(_years)?", "number"),
    Role("SEX", "the sex", "sex(_at_birth)?|gender", decode="SEX"),
    Role("RACE", "the race", "race"),
    Role("ETHNIC", "the ethnicity", "ethnicity"),
    Role("ARM", "the planned arm", "(planned|treatment|study)_(arm|group)|treatment|randomi[sz]ation_group"),
    Role("ACTARM", "the arm as treated", "actual_(arm|treatment)"),
    Role("RFXSTDTC", "the date of the first dose", "exstdat|(date_of_)?first_dose(_date)?", "date"),
)
EVENT_ROLES = (
    Role(
        "AETERM",
        "the event as reported",
        "term|desc(ription)?|(adverse_)?event(_term|_description)?|verbatim",
    ),
    Role("AEDECOD", "the coded term", "pt|coded|preferred_term"),
    Role("AEBODSYS", "the body system", "soc|system_organ_class"),
    Role("AESEV", "the severity", "sev|severity|intensity", decode="AESEV"),
    Role("AESER", "whether it is serious", "ser|serious", decode="NY"),
    Role("AEREL", "the relation to treatment", "rel|related|relationship|causality"),
    Role("AEOUT", "the outcome", "out|outcome"),
    Role("AESTDTC", "the start", "stdat|(start|onset)(_?date)?|date_of_onset", "date"),
    Role("AEENDTC", "the end", "endat|(end|stop|resolution)(_?date)?|date_of_resolution", "date"),
)
# Only a form's own prefix may stand before a name: partner_age is not the subject's age.
_PREFIX = "(it_)?((dm|dem|demo|demog|subject|participant|patient|ae)_?)?"


@dataclass(frozen=True)
class Match:
    form: Form
    column: str

    def __str__(self) -> str:
        return f"{self.form.name}.{self.column}"


def candidates(role: Role, forms: Sequence[Form]) -> list[Match]:
    """The columns with the variable's own name, or else those that fit its pattern. A blank one says nothing."""
    filled = [
        (Match(form, name), slug(name), slug(field.label))
        for form in forms
        for name, field in form.fields.items()
        if form.table.rows[name].null_count < len(form.table.rows) or not len(form.table.rows)
    ]
    # CDASH collects the date --DTC as --DAT.
    standard = (role.variable.lower(), role.variable.lower().replace("dtc", "dat"))
    own = [match for match, name, _ in filled if name.removeprefix("it_") in standard]
    fitting = re.compile(f"{_PREFIX}({role.variable.lower()}|{role.pattern})").fullmatch
    return own or [match for match, name, label in filled if fitting(name) or fitting(label)]


def obstacle(role: Role, match: Match) -> str | None:
    """Why the column cannot be used as it stands. If it can, it is declared with the type that it needs."""
    field = match.form.fields[match.column]
    if role.type != "text":
        remedy = (
            "Give its `format` in sources.yaml" if role.type == "date" else "Take the number out of its text"
        )
        return None if match.form.declare(match.column, role.type) else f"is no plain {role.type}. {remedy}"
    values = match.form.spellings(match.column)
    if role.decode:
        known = all(folded(value) in _spellings(role.decode) for value in values)
        return (
            None
            if known
            else f"has values that the codelist {role.decode} lacks. Define it in codelists.yaml"
        )
    is_coded = values and all(re.fullmatch(r"[\d,; ]+", value) for value in values)
    if role.variable != "SITEID" and (field.mark or is_coded):
        return "holds codes. Give it a codelist"
    return None


@cache
def _spellings(codelist: str) -> dict[str, str]:
    return Codelist.model_validate(read_document(STANDARDS / "codelists.yaml")[Text(codelist)]).decoding()
