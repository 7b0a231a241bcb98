"""index.html, the whole report in one file, and subjects.html. Neither needs a network."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from sapwood.report.html_rows import HtmlRows
from sapwood.report.printed import Page, PageHeader, PrintedOutput
from sapwood.report.profiles import WIDTH, SubjectProfile
from sapwood.spec.outputs.computed_tables import Flow
from sapwood.spec.outputs.output_list import OutputList
from sapwood.spec.outputs.row_outputs import RowsOutput


@dataclass
class _Chapter:
    title: str
    # Each declared output with its repeats.
    families: dict[str, list[PrintedOutput]] = field(default_factory=dict)


def html(
    page_header: PageHeader,
    output_list: OutputList,
    sheets: Mapping[str, PrintedOutput],
    front: Sequence[Page],
    back: Sequence[Page],
    subjects: Sequence[str] = (),
) -> str:
    """`front` pages follow the subject flow, and `back` pages follow the outputs. `subjects` have profiles."""
    flow = _Chapter("Subject flow")
    chapters = [_Chapter(f"{number}. {title}") for number, title in enumerate(output_list.chapters, start=1)]
    alerts = []
    for name, sheet in sheets.items():
        repeat = output_list.repeats[name]
        chapter = (
            flow if isinstance(repeat.spec, Flow) or not repeat.chapter else chapters[repeat.chapter - 1]
        )
        chapter.families.setdefault(repeat.declared, []).append(sheet)
        if isinstance(repeat.spec, RowsOutput) and repeat.spec.alert:
            alerts.append((repeat.spec.alert, sheet))
    ahead: dict[str, dict[str, PrintedOutput]] = {"Decisions": {}, "Primary results": {}}
    for name, sheet in sheets.items():
        repeat = output_list.repeats[name]
        is_decided = repeat.spec.decision and (sheet.table is None or sheet.table.lines or sheet.notes)
        if is_decided or repeat.spec.primary:
            # Further populations, subgroups and windows of a primary result are not primary.
            key = name if repeat.spec.decision else f"{repeat.declared} {repeat.choices['variant']}"
            ahead["Decisions" if repeat.spec.decision else "Primary results"].setdefault(key, sheet)
    sets = _sets_of_subjects(sheets.values(), subjects)
    return _template("index.html").render(
        page_header=page_header,
        alerts=alerts,
        ahead={title: list(found.values()) for title, found in ahead.items() if found},
        flow=flow,
        chapters=[chapter for chapter in chapters if chapter.families],
        front=front,
        back=back,
        has_rtf=bool(sheets),
        subjects=subjects,
        sets=sets,
        rows=HtmlRows(set(subjects), {members: number for number, members in enumerate(sets)}),
        members={"subjects": subjects, "sets": list(sets.values())},
    )


def profiles_html(page_header: PageHeader, profiles: Sequence[SubjectProfile]) -> str:
    return _template("subjects.html").render(page_header=page_header, profiles=profiles, width=WIDTH)


def _sets_of_subjects(sheets: Iterable[PrintedOutput], subjects: Sequence[str]) -> dict[frozenset[str], str]:
    """Each set that a count stands for, as a number in base 16 with one bit for each subject."""
    bits = {subject: 1 << place for place, subject in enumerate(subjects)}
    lines = [line for sheet in sheets if sheet.table for line in sheet.table.lines]
    found = dict.fromkeys(members for line in lines for members in line.members.values())
    return {
        members: f"{sum(map(bits.__getitem__, members)):x}" for members in found if members <= bits.keys()
    }


def _css_string(text: str) -> str:
    """All but letters and digits are escaped, so that the text can end neither the string nor the style."""
    escaped = "".join(one if one.isalnum() else f"\\{ord(one):06x} " for one in text)
    return f'"{escaped}"'


def _template(name: str) -> Template:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    environment.filters["css_string"] = _css_string
    return environment.get_template(name)
