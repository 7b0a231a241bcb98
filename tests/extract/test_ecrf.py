"""REDCap, Rave, Viedoc and ODM."""

import json

import pytest

from sapwood.errors import DataError

JUNO = "openclinica_odm/JUNO_DEMO_odm1.3_trimmed.xml"


@pytest.mark.parametrize(
    ("file", "table"),
    [
        ("checkboxes-1", "data/records"),
        ("checkboxes-1/data.csv", "records"),
        ("checkboxes-1/project.xml", "form_2"),
    ],
)
def test_redcap_checkboxes_are_missing_only_on_a_form_never_opened(extract, real_files, file, table):
    assert extract(file, root=real_files / "redcap", table=table)["check_one___1"] == ["1", "0", "1", None]


def test_a_redcap_form_never_opened_has_no_row_in_its_own_table(extract, real_files):
    result = extract("checkboxes-1/data.csv", root=real_files / "redcap", table="form_2")
    assert result["check_one___1"] == ["1", "0", "1"]


def test_redcap_forms_are_known_without_a_dictionary(extract):
    content = "id,redcap_event_name,a,a_complete,c___1,c___2,c_complete\n1,v1,5,2,0,0,0\n1,v2,,,0,0,2\n"
    assert extract("data.csv", content)["c___1"] == [None, "0"]
    assert extract("data.csv", table="a").pick("redcap_event_name", "a") == [("v1", "5")]


@pytest.mark.parametrize(("file", "table"), [("data.csv", "records"), ("project.xml", "demographics")])
def test_redcap_decimal_commas_follow_the_dictionary(extract, real_files, file, table):
    result = extract(file, root=real_files / "redcap/decimal-comma", table=table)
    assert result.pick("height", "weight", "bmi")[0] == ("1.54", "52.3", "22.1")


@pytest.mark.parametrize(
    ("file", "keys"),
    [("data.csv", ["record_id", "redcap_repeat_instance"]), ("project.xml", ["SubjectID", "FormRepeatKey"])],
)
def test_redcap_repeats(extract, real_files, file, keys):
    result = extract(file, root=real_files / "redcap/repeating-instruments", table="bp")
    assert result.pick(*keys, "bp_systolic") == [
        ("1", "1", "110"),
        ("1", "2", "111"),
        ("1", "3", "112"),
        ("2", "1", "114"),
    ]
    assert result.notes["fields"]["bp_systolic"]["type"] == "integer"


def test_a_rave_download_needs_its_last_line(extract, real_files):
    whole = (real_files / "rave/clinical_view_VITAL.csv").read_bytes()
    assert extract("a.csv", whole).pick("Subject", "VDAT_RAW")[0] == ("1", "2013 Feb 01")
    with pytest.raises(DataError, match="no line EOF follows"):
        extract("a.csv", whole[: whole.index(b"EOF")])
    assert len(extract("a.csv", end_marker=False).rows) == whole.count(b"SIMPLESTUDY")


def test_inactive_rave_records(extract):
    content = "project,Subject,RecordPosition,RecordActive\nP,1,1,1\nP,1,2,0\n"
    assert extract("a.csv", content).rules == ["archived"]
    assert extract("a.csv", archived="exclude")["RecordPosition"] == ["1"]


def test_viedoc_has_labels_above_its_names(extract, real_files):
    result = extract("viedoc_csv", root=real_files, table="*_AE", missing="NA", columns=["SubjectId"])
    assert result.pick("SubjectId", "ItemValue", "ItemCode", "_ROW")[1] == ("9700-001", "Headache", None, 4)
    assert result.notes["fields"]["SiteSeq"]["label"] == "Site sequence number"


def test_openclinica_gives_every_item_under_the_subject_id_that_people_use(extract, real_files):
    items = extract(JUNO, root=real_files)
    lines = (real_files / JUNO).read_text(encoding="utf-8").split("\n")
    assert len(items.rows) == sum("<ItemData " in line for line in lines)
    assert all(f'ItemOID="{oid}"' in lines[row - 1] for oid, row in items.pick("ItemOID", "_ROW"))
    form = extract(JUNO, root=real_files, table="Demographics - V2.0")
    assert form.pick("SubjectID", "DEM_AGE", "DEM_RACE")[0] == ("101-001", "35 Years", "1,2")
    vitals = extract(JUNO, root=real_files, table="Vital*").notes["fields"]["VS_SYSBP"]
    assert (vitals["min"], vitals["max"]) == (80, 200)


def odm(*subjects, kind="Snapshot"):
    return f'<ODM xmlns:m="urn:m" FileType="{kind}"><ClinicalData>{"".join(subjects)}</ClinicalData></ODM>'


def subject(*groups, action=""):
    return (
        '<SubjectData SubjectKey="uuid" m:SubjectName="001"><SiteRef LocationOID="7"/>'
        '<StudyEventData StudyEventOID="V1">'
        f'<FormData FormOID="VS" {action}>{"".join(groups)}</FormData></StudyEventData></SubjectData>'
    )


def group(items, attributes=""):
    return f'<ItemGroupData ItemGroupOID="G{bool(attributes)}" {attributes}>\n{items}</ItemGroupData>'


def test_lines_of_a_log_carry_the_forms_other_items(extract):
    content = odm(
        subject(
            group('<ItemData ItemOID="VS.DAT" Value="2021-03-04"/>'),
            group(
                '<ItemData ItemOID="VS.WT" Value="70">'
                '<MeasurementUnitRef MeasurementUnitOID="kg"/></ItemData>',
                'ItemGroupRepeatKey="1"',
            ),
            group('<ItemData ItemOID="VS.WT" IsNull="Yes"/>', 'ItemGroupRepeatKey="2"'),
            group('<ItemDataFloat ItemOID="VS.WT">71.5</ItemDataFloat>', 'ItemGroupRepeatKey="3"'),
        )
    )
    result = extract("a.xml", content, table="VS")
    assert set(result.pick("SubjectID", "LocationOID", "DAT")) == {("001", "7", "2021-03-04")}
    assert result.pick("WT", "WT__UNIT") == [("70", "kg"), (None, None), ("71.5", None)]
    assert json.loads(result["_ROWS"][2]) == {"DAT": 2, "WT": 5}


def test_transactions_are_applied_in_order(extract):
    first = subject(group('<ItemData ItemOID="A" Value="1"/><ItemData ItemOID="B" Value="2"/>'))
    changes = subject(
        group('<ItemData ItemOID="A" Value="3"/><ItemData ItemOID="B" TransactionType="Remove"/>')
    )
    result = extract("a.xml", odm(first, changes, kind="Transactional"))
    assert (result.pick("ItemOID", "Value"), result.notes["excluded"]) == (
        [("A", "3")],
        {"overwritten": 1, "removed": 1},
    )
    removed = odm(first, subject(action='TransactionType="Remove"'), kind="Transactional")
    assert extract("a.xml", removed).rows == []
    assert extract("a.xml", odm(first, first), table="VS")["A"] == ["1", "1"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<!DOCTYPE ODM [<!ENTITY a "b">]><ODM>&a;</ODM>', "a DOCTYPE can declare entities"),
        (odm(subject(group("")))[:-20], "row 2: the XML is cut off"),
        ("<ODM>" + "<a>" * 200, "nest more than 100 deep"),
        ("<html/>", "not CDISC ODM"),
        (
            odm(subject(group('<ItemData ItemOID="A" Value="1"/>' * 2))),
            "item A of subject 001 is given again",
        ),
    ],
)
def test_bad_xml_is_refused(extract, content, message):
    with pytest.raises(DataError, match=message):
        extract("a.xml", content)


def test_a_transaction_with_no_value_leaves_the_value(extract):
    entered, verified = (
        subject(group(f'<ItemData ItemOID="A" {more}/>')) for more in ('Value="1"', 'm:Verify="Yes"')
    )
    assert extract("a.xml", odm(entered, verified, kind="Transactional"))["Value"] == ["1"]


@pytest.mark.parametrize("encoding", ["Shift_JIS", "UTF-16", "UTF-8"])
def test_xml_is_read_in_the_encoding_that_it_declares(extract, encoding):
    content = f'<?xml version="1.0" encoding="{encoding}"?>' + odm(
        subject(group('<ItemData ItemOID="A" Value="頭痛"/>'))
    )
    assert extract("a.xml", content.encode(encoding))["Value"] == ["頭痛"]
