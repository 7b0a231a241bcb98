import zipfile

import pytest
from python_calamine import CalamineWorkbook

EXTRACT = ("--to", "extract")
SOURCE = """
visits:
  file: visits.csv
  subject: ID
  keys: [ID, VISIT]
  columns:
    ID: text
    VISIT: integer
    DATE: {type: date, format: DD/MM/YYYY, required: true}
    SEX: {codelist: SEX}
    PULSE: {type: number, min: 30, max: 200, header: Heart rate}
"""
HEADER = "ID,VISIT,DATE,SEX,Heart rate\n"


@pytest.fixture
def study(project):
    project.mapping("sources.yaml", SOURCE)
    project.mapping(
        "sdtm/sv.yaml",
        "from: raw.visits\nkeys: [USUBJID, VISITNUM]\nvariables: {USUBJID: ID, VISITNUM: VISIT, RATE: PULSE}",
    )
    return project


def findings(project, where="true"):
    return project.rows("findings", 'SEVERITY, RULE, SUBJECT, "ROW", "COLUMN", VALUE', where)


def test_all_failures_are_found_in_one_pass_and_traced_to_their_cells(study):
    study.raw(
        "visits.csv",
        HEADER
        + "A,1,29/02/2021,female,1_000\nA,2.5,,X,300\nB,1,03/04/2021,F,nan\nB,1,UN/04/2021,M,60\n,1,03/04/2021,,",
    )
    assert "the data have 10 errors" in study.refusal(1, *EXTRACT)
    assert sorted(findings(study), key=lambda row: row[3]) == [
        ("error", "date", "A", "2", "DATE", "29/02/2021"),
        ("error", "type", "A", "2", "Heart rate", "1_000"),
        ("error", "codelist", "A", "3", "SEX", "X"),
        ("error", "range", "A", "3", "Heart rate", "300"),
        ("error", "required", "A", "3", "DATE", None),
        ("error", "type", "A", "3", "VISIT", "2.5"),
        ("error", "duplicate_key", "B", "4", "VISIT", "1"),
        ("error", "type", "B", "4", "Heart rate", "nan"),
        ("error", "duplicate_key", "B", "5", "VISIT", "1"),
        ("error", "required", None, "6", "ID", None),
    ]
    assert not (study.out / "extract").exists()


def test_a_missing_column_is_an_error_that_names_its_likely_heir(study):
    study.raw("visits.csv", HEADER.replace("DATE", "VDATE") + "A,1,03/04/2021,F,60")
    assert "column DATE: the file has no such column. Did you mean VDATE?" in study.refusal(1, *EXTRACT)


def test_text_stays_text_in_the_query_list(study):
    study.raw("visits.csv", HEADER + "007,1,03/04/2021,=1+1,60")
    study.refusal(1, *EXTRACT)
    heading, row = (
        CalamineWorkbook.from_path(study.out / "queries.xlsx").get_sheet_by_name("Queries").to_python()
    )
    cells = dict(zip(heading, row, strict=True))
    assert (cells["Subject"], cells["Value"], cells["Row"]) == ("007", "=1+1", 2)
    assert b"<f>" not in zipfile.ZipFile(study.out / "queries.xlsx").read("xl/worksheets/sheet1.xml")


WAIVERS = """
athlete: {rule: range, dataset: raw.visits, subject: A, reason: Confirmed by the site}
illegible: {rule: type, dataset: raw.visits, column: Heart rate, value: "?", reason: The source is lost}
"""


def test_a_waiver_accepts_only_what_it_names(study):
    study.mapping("waivers.yaml", WAIVERS)
    study.raw("visits.csv", HEADER + "A,1,03/04/2021,F,28\nB,1,03/04/2021,F,?")
    study.build()
    assert study.rows("findings", "SEVERITY, WAIVER") == [
        ("waived", "Confirmed by the site"),
        ("waived", "The source is lost"),
    ]
    assert study.rows("sdtm/sv", "RATE") == [("28",), (None,)]
    study.raw("visits.csv", HEADER + "A,1,03/04/2021,F,??\nB,1,03/04/2021,F,28")
    assert "the data have 2 errors" in study.refusal(1)


def test_a_waiver_that_matches_nothing_is_reported(study):
    study.mapping("waivers.yaml", WAIVERS)
    study.raw("visits.csv", HEADER + "A,1,03/04/2021,F,28")
    assert "waivers.yaml:2 waives nothing" in study.build()


@pytest.mark.parametrize(
    ("waiver", "message"),
    [
        ("{rule: range, dataset: raw.visits}", "the key reason is missing"),
        ("{rule: type, dataset: raw.visits, reason: x}", "name its `column` and `value`"),
        ("{rule: tie, dataset: sdtm.sv, reason: x}", "tie cannot be waived"),
        ("{rule: range, dataset: raw.visit, reason: x}", "Did you mean raw.visits?"),
    ],
)
def test_a_waiver_that_cannot_be_honoured_is_refused(study, waiver, message):
    study.mapping("waivers.yaml", f"w: {waiver}")
    assert message in study.refusal(2)


def test_drift_is_reported_until_the_next_delivery(study):
    study.raw(
        "visits.csv",
        "ID,VISIT,DATE,SEX,Heart rate,Nurse,Comment\nA,1,03/04/2021,F,60,,\nB,1,03/04/2021,F,60,,",
    )
    study.build(*EXTRACT)
    assert findings(study) == []
    study.raw("visits.csv", "Ward,ID,VISIT,DATE,SEX,Heart rate,Comments\n,A,1,03/04/2021,M,60,")
    for _ in range(2):
        study.build(*EXTRACT)
        assert [row[1:] for row in findings(study)] == [
            ("dropped_column", None, None, "Nurse", None),
            ("new_column", None, None, "Ward", None),
            ("new_option", None, None, "SEX", "M"),
            ("renamed_column", None, None, "Comments", None),
            ("vanished_subject", "B", None, None, None),
        ]
    study.raw("visits.csv", "Ward,ID,VISIT,DATE,SEX,Heart rate,Comments\n,A,1,03/04/2021,M,61,")
    study.build(*EXTRACT)
    assert findings(study) == []


def test_rows_sources_and_files_that_nothing_uses_are_findings(study):
    study.raw("visits.csv", HEADER + "A,1,03/04/2021,F,60")
    study.raw("notes.csv", "ID,KIND\nA,final\nA,draft\nZ,final")
    study.raw("spare.csv", "ID\nA")
    study.raw("visits (2).csv", HEADER)
    study.mapping(
        "sources.yaml",
        "notes: {file: notes.csv, subject: ID, columns: [ID, KIND]}\nspare: {file: spare.csv, columns: [ID]}",
        True,
    )
    study.mapping("sdtm/sv.yaml", "joins: {note: {from: raw.notes, by: ID, where: KIND = 'final'}}", True)
    for _ in range(2):
        study.build()
        assert study.rows("findings", 'RULE, FILE, "ROW", SUBJECT') == [
            ("unread_file", "visits (2).csv", None, None),
            ("unused_row", "notes.csv", "4", "Z"),
            ("unused_source", None, None, None),
        ]
        study.assert_rows(
            "accounting",
            """
            SOURCE,FATE,RULE,ROWS
            notes,excluded,sdtm.sv: `where` of the join note,1
            notes,finding,unused_row,1
            notes,used,,1
            spare,finding,unused_source,1
            visits,used,,1
            """,
        )


def test_a_real_redcap_dictionary_gives_the_checks(project, real_files):
    sample = real_files / "redcap/repeating-instruments"
    project.raw("dictionary.csv", (sample / "dictionary.csv").read_text(encoding="utf-8"))
    data = (sample / "data.csv").read_text(encoding="utf-8")
    project.raw("data.csv", data)
    project.mapping("sources.yaml", "records: {file: data.csv, subject: record_id, columns: [record_id]}")
    project.build(*EXTRACT)
    assert findings(project) == []
    header, first, *others = (line.split(",") for line in data.splitlines())
    first[header.index("demographics_complete")], first[header.index("date_enrolled")] = "7", "2019-02-30"
    project.raw("data.csv", "\n".join(map(",".join, [header, first, *others])))
    project.build(*EXTRACT)
    assert findings(project) == [
        ("warning", "dictionary_date", "1", "2", "date_enrolled", "2019-02-30"),
        ("warning", "dictionary_option", "1", "2", "demographics_complete", "7"),
    ]


def test_a_required_field_is_due_once_its_form_is_begun(project):
    dictionary = "Variable / Field Name,Form Name,Section Header,Field Type,Field Label,Choices,Note,Validation,Min,Max,Identifier?,Branching,Required\n"
    project.raw(
        "dictionary.csv",
        dictionary
        + "id,vitals,,text,Id,,,,,,,,\npulse,vitals,,text,Pulse,,,integer,30,200,,,y\nnote,vitals,,text,Note,,,,,,,,",
    )
    project.raw("data.csv", "id,pulse,note,vitals_complete\n1,,,0\n2,,calm,2\n3,250,,2")
    project.mapping("sources.yaml", "vitals: {file: data.csv, table: vitals, subject: id, columns: [id]}")
    project.build(*EXTRACT)
    assert [row[1:3] for row in findings(project)] == [
        ("dictionary_required", "2"),
        ("dictionary_range", "3"),
    ]
