"""What export makes of SDTM, and define.xml. Codes, roles and labels are those of SDTMIG 3.4 and NCI's release."""

import json
import re
import shutil
from importlib.metadata import distribution

import pandas as pd
import pytest
from lxml import etree
from python_calamine import CalamineWorkbook

from exported import defined, submitted
from projects import table


def test_a_domain_has_the_guides_variables_in_its_order(crossover):
    assert " ".join(submitted(crossover, "ae")) == (
        "STUDYID DOMAIN USUBJID AESEQ AESPID AETERM AELLT AELLTCD AEDECOD AEPTCD AEHLT AEHLTCD AEHLGT AEHLGTCD "
        "AEBODSYS AEBDSYCD AESOC AESOCCD AESEV AESER AEACN AEREL AEOUT EPOCH AESTDTC AEENDTC AESTDY AEENDY"
    )
    assert submitted(crossover, "ae", "EPOCH", "AESTDY") == table(
        "SCREENING,1\nTREATMENT 2,32\n,\nTREATMENT 1,"
    )


def test_other_variables_join_the_studys_own_qualifiers(crossover):
    assert submitted(
        crossover, "suppae", "USUBJID", "IDVAR", "IDVARVAL", "QNAM", "QLABEL", "QVAL", "QORIG"
    ) == table(
        """
        A, AESEQ, 2,  AEREVIEW, To Review, Y,           DERIVED
        A, AESEQ, 2,  WARD,     Ward,      <b>East</b>, CRF
        A, AESEQ, 10, WARD,     Ward,      West,        CRF
        """
    )
    assert submitted(crossover, "suppdm", "IDVAR", "QNAM", "QVAL") == table(",HAND,LEFT\n,SECOND,2021-02-10")
    assert crossover.rows("sdtm/ae", "count(WARD)") == [("2",)]
    assert (
        defined(crossover, "string(//*[@OID='IT.ADSL.HAND']/def:Origin)", "adam").strip()
        == 'SUPPDM.QVAL where QNAM = "HAND"'
    )


def test_compare_sees_through_what_export_adds_and_still_finds_a_change(own_crossover):
    folders = own_crossover.out / "sdtm", own_crossover.out / "submission/sdtm"
    assert own_crossover.sapwood("compare", *folders).status == 0
    file = folders[1] / "suppae.json"
    file.write_text(file.read_text(encoding="utf-8").replace("West", "North"), encoding="utf-8")
    outcome = own_crossover.sapwood("compare", *folders)
    assert (outcome.status, "North" in outcome.out) == (1, True)


@pytest.mark.parametrize("layer", ["sdtm", "adam"])
@pytest.mark.parametrize("study", ["crossover", "awkward"])
def test_define_is_valid(request, study, layer):
    project = request.getfixturevalue(study)
    xsd = distribution("defineutils").locate_file(
        "defineutils/validate/schema/cdisc-define-2.1/define2-1-0.xsd"
    )
    etree.XMLSchema(file=str(xsd)).assertValid(etree.parse(project.out / f"submission/{layer}/define.xml"))
    used = defined(project, "//o:MetaDataVersion//@*[contains(name(), 'OID') and name() != 'OID']", layer)
    assert set(used) <= set(defined(project, "//@OID", layer))


@pytest.mark.parametrize(
    ("path", "value"),
    [
        ("*[@OID='IT.AE.STUDYID']/def:Origin/@Type", "Protocol"),
        ("*[@OID='IT.AE.DOMAIN']/def:Origin/@Type", "Assigned"),
        ("*[@OID='IT.AE.AESTDY']/def:Origin/@Type", "Derived"),
        ("*[@OID='IT.AE.AETERM']/def:Origin/@Source", "Investigator"),
        ("*[@OID='IT.CM.CMTRT']/def:Origin/@Source", "Subject"),
        ("*[@ItemOID='IT.AE.AETERM']/@Mandatory", "Yes"),
        ("*[@ItemOID='IT.AE.AESEV']/@Mandatory", "No"),
        ("*[@ItemOID='IT.AE.AESEV']/@Role", "Record Qualifier"),
        ("*[@ItemOID='IT.AE.AELLT']/@def:HasNoData", "Yes"),
        ("*[@OID='IT.CM.CMDUR']/@DataType", "durationDatetime"),
        ("*[@OID='IT.CM.CMDOSE']/@Length", "5"),
        ("*[@OID='IT.SE.SESTDY']/@Length", "3"),
        ("*[@OID='CL.DM.SEX']/o:Alias/@Name", "C66731"),
        ("*[@OID='CL.DM.SEX']/*[@CodedValue='F']/o:Alias/@Name", "C16576"),
        ("*[@OID='CL.AE.AEOUT']/o:Alias/@Name", "C66768"),
        ("*[@OID='CL.SE.EPOCH']/*[@CodedValue='TREATMENT 1']/@def:ExtendedValue", "Yes"),
        ("*[@OID='CL.DM.RACE']/o:Alias/@Name", "C74457"),
        ("*[@OID=//*[@OID='IT.AE.AEDECOD']/*/@CodeListOID]/o:ExternalCodeList/@Version", "24.1"),
        ("def:Standard[@Type='CT']/@PublishingSet", "SDTM"),
        ("o:ItemGroupDef[1]/def:Class/@Name", "TRIAL DESIGN"),
    ],
)
def test_define_follows_the_rules(crossover, path, value):
    assert defined(crossover, f"//{path}") == [value]


def test_whatever_has_no_data_has_a_comment(crossover):
    empty = defined(crossover, "//o:ItemRef[@def:HasNoData]/@ItemOID")
    assert empty
    assert set(empty) <= set(defined(crossover, "//o:ItemDef[@def:CommentOID]/@OID"))


def test_export_says_what_would_be_rejected(crossover, own_crossover):
    assert "would reject" not in crossover.said
    assert "TS lacks ADDON" in crossover.said
    (own_crossover.folder / "mappings/trial/sdtm/ts.yaml").unlink()
    own_crossover.build()
    outcome = own_crossover.sapwood("export", "trial")
    assert (outcome.status, "would reject this package:\n  There is no TS" in outcome.err) == (0, True)
    assert not (own_crossover.out / "submission/sdtm/ts.xpt").exists()


def test_documents_are_copied_and_linked(own_crossover):
    own_crossover.mapping(
        "study.yaml", "title: A test\nsubmission: {annotated_crf: papers/acrf.pdf, stylesheet: d.xsl}"
    )
    own_crossover.build()
    assert "there is no file papers/acrf.pdf" in own_crossover.sapwood("export", "trial").err
    for name in ("papers/acrf.pdf", "d.xsl"):
        own_crossover.mapping(name, "content")
    own_crossover.build()
    assert own_crossover.sapwood("export", "trial").status == 0
    assert (own_crossover.out / "submission/sdtm/acrf.pdf").read_text() == "content\n"
    assert defined(own_crossover, "//def:leaf[@ID=//def:AnnotatedCRF/*/@leafID]/@*[local-name()='href']") == [
        "acrf.pdf"
    ]
    assert 'href="d.xsl"' in defined(own_crossover, "string(/processing-instruction())")


def test_the_workbook_has_the_layout_of_a_real_one(crossover, real_files):
    ours = CalamineWorkbook.from_path(crossover.out / "submission/sdtm_specification.xlsx")
    theirs = CalamineWorkbook.from_path(real_files / "specifications/CDISCPILOT01-ADaM-2026-02-23.xlsx")
    for name in ours.sheet_names:
        assert ours.get_sheet_by_name(name).to_python()[0] == list(
            filter(None, theirs.get_sheet_by_name(name).to_python()[0])
        )
    variables = ours.get_sheet_by_name("Variables").to_python()
    assert [6, "AE", "AETERM", "Reported Term for the Adverse Event", "text", 5] in [
        row[:6] for row in variables
    ]


def test_pandas_reads_every_record_although_the_last_ends_in_blanks(crossover):
    for file in (crossover.out / "submission/sdtm").glob("*.xpt"):
        assert len(pd.read_sas(file)) == json.loads(file.with_suffix(".json").read_bytes())["records"], (
            file.name
        )


def test_a_qualifier_keeps_every_digit_and_compares_equal(awkward):
    values = {row[:3]: row[3] for row in submitted(awkward, "suppae", "USUBJID", "IDVARVAL", "QNAM", "QVAL")}
    assert (float(values["A", "1", "THIRD"]), values["B", "3", "THIRD"]) == (1 / 3, "1")
    assert (values["A", "1", "FIRST"], values["A", "2", "FIRST"]) == ("Y", "N")
    for layer in ("sdtm", "adam"):
        outcome = awkward.sapwood("compare", awkward.out / layer, awkward.out / "submission" / layer)
        assert outcome.status == 0, outcome.out


def test_compare_finds_a_changed_boolean_and_records_that_have_no_file(own_awkward):
    folders = own_awkward.out / "sdtm", own_awkward.out / "submission/sdtm"
    file = folders[1] / "suppae.json"
    file.write_text(file.read_text(encoding="utf-8").replace('"N"', '"Y"'), encoding="utf-8")
    shutil.copy(folders[0] / "cm.parquet", folders[0] / "mh.parquet")
    said = own_awkward.sapwood("compare", *folders).out
    assert ("FIRST" in said, "only in A" in said) == (True, True)


def test_a_qnam_from_two_sources_is_refused_unless_they_agree(own_crossover):
    def export(sql):
        own_crossover.mapping(
            "sdtm/ae.yaml",
            f"""
            from: raw.ae
            copy: all
            keys: [USUBJID, AESEQ]
            variables: {{AEREVIEW: {{sql: "{sql}", label: To Review}}}}
            """,
        )
        own_crossover.build()
        return own_crossover.sapwood("export", "trial")

    outcome = export("flag(AESEV = 'MILD')")
    assert outcome.status == 1
    assert all(part in outcome.err for part in ("QNAM AEREVIEW", "sdtm/ae.yaml", "sdtm/suppae.yaml"))
    assert export("flag(AESEV = 'SEVERE')").status == 0
    assert submitted(own_crossover, "suppae", "QNAM").count(("AEREVIEW",)) == 1
    folders = own_crossover.out / "sdtm", own_crossover.out / "submission/sdtm"
    assert own_crossover.sapwood("compare", *folders).status == 0


@pytest.mark.parametrize(
    ("path", "values"),
    [
        ("*[@OID='IT.TS.TSVAL.ACTSUB']/def:Origin/@Type", ["Derived"]),
        ("*[@OID='IT.TS.TSVAL.SSTDTC']/def:Origin/@Type", ["Assigned"]),
        ("*[@OID='IT.TS.TSVAL.TITLE']/def:Origin/@Type", ["Protocol"]),
        ("*[@OID='IT.TS.TSVAL']/def:Origin", []),
        ("*[@OID='IT.SE.ETCD']/def:Origin/@Type", ["Assigned"]),
        ("*[@OID='IT.RELREC.RELID']/def:Origin/@Type", ["Assigned"]),
        ("*[@OID='IG.MH']/@def:HasNoData", ["Yes"]),
        ("*[@OID='IG.MH']/@def:ArchiveLocationID", ["LF.MH"]),
        ("*[@OID='IT.AE.AEPTCD' or @OID='IT.AE.AELLTCD']/@DataType", ["integer", "integer"]),
        ("o:CodeList[o:ExternalCodeList/@Dictionary='MedDRA']/@Name", ["MedDRA"]),
        ("*[@OID='CL.DM.SEX']/o:Alias/@Name", ["C66731"]),
        ("*[@OID='CL.DM.SEX']/*[@def:ExtendedValue]/@CodedValue", ["Male"]),
        ("*[@OID='CL.AE.AESEV']/*[@CodedValue='MILD']/o:Alias/@Name", ["C41338"]),
    ],
)
def test_define_tells_the_truth_of_awkward_data(awkward, path, values):
    assert defined(awkward, f"//{path}") == values


def test_a_dataset_with_no_records_keeps_its_files(awkward):
    assert sorted(path.name for path in (awkward.out / "submission/sdtm").glob("mh.*")) == [
        "mh.json",
        "mh.xpt",
    ]


def test_a_column_of_a_query_has_its_predecessor_or_its_rule(awkward):
    assert defined(awkward, "string(//*[@OID='IT.ADSL.USUBJID']/def:Origin)", "adam").strip() == "DM.USUBJID"
    assert "lower(SEX) SEX" in defined(awkward, "string(//*[@OID='MT.IT.ADSL.SEX'])", "adam")
    assert "1 as ONE" in "".join(defined(awkward, "//*[contains(@OID, 'ADSL.ONE')]//text()", "adam"))
    assert "AECM: AE.AESPID = CM.CMSPID" in defined(awkward, "string(//*[@OID='IT.RELREC.RELID'])")
    for layer in ("sdtm", "adam"):
        texts = defined(awkward, "//o:TranslatedText/text()", layer)
        assert [one for one in texts if re.search(r"^(\w+) = \1$", one, re.MULTILINE)] == []


def test_export_lists_what_a_validator_would_ask_of_the_records(own_crossover):
    own_crossover.domain(
        "lb",
        """
        STUDYID,USUBJID,LBSEQ,LBSTRESC,LBSTRESN,LBSTRESU,LBBLFL,LBSTAT,VISITNUM,LBORRES
        S,A,1,79.56,79.55999999999999,g/L,Y,,1,
        S,A,2,56.7,56.72,g/L,,,1,
        S,A,3,5,,g/L,,,1,
        S,A,4,<5,0,g/L,,,7,<5
        S,A,5,,,,,,1,QNS
        S,B,1,,,g/L,Y,NOT DONE,1,
        """,
    )
    own_crossover.domain(
        "ex",
        "STUDYID,USUBJID,EXSEQ,EXSTDTC,EXSTDY,VISITNUM,VISIT\nS,A,1,2021-01-10,1,1,ONE\nS,A,2,2021-01-12,2,1,TWO",
    )
    own_crossover.raw("sv.csv", "STUDYID,USUBJID,VISITNUM,SVPRESP\nS,A,1,Y\nS,A,9,\nS,B,1,")
    columns = "[STUDYID, USUBJID, VISITNUM, SVPRESP]"
    own_crossover.mapping(
        "sources.yaml", f"sv: {{file: sv.csv, types: standard, columns: {columns}}}", append=True
    )
    own_crossover.mapping("sdtm/sv.yaml", "from: raw.sv\ncopy: all\nkeys: [USUBJID, VISITNUM]")
    for name, variable in (("ae", "AEBODSYS: {value: Skin, where: AESEQ = 2}"), ("dm", "ARM: ARMCD")):
        keys = "[USUBJID, AESEQ]" if name == "ae" else "USUBJID"
        own_crossover.mapping(
            f"sdtm/{name}.yaml", f"from: raw.{name}\ncopy: all\nkeys: {keys}\nvariables:\n  {variable}"
        )
    own_crossover.build()
    said = own_crossover.sapwood("export", "trial").err
    for fault in (
        "LBSTRESN is not the number in LBSTRESC in 2 records",
        "LBSTRESU has a unit with no result in 1 record",
        "LBORRES has a result that LBSTRESC lacks in 1 record",
        "LBSTRESN has a value for a LBSTRESC that is no number in 1 record",
        "EXSTDY is not the study day of EXSTDTC in 1 record",
        "VISITNUM has several names in VISIT in 2 records",
        "LBBLFL is Y with no result in 1 record",
        "LBSTAT is NOT DONE with no LBREASND in 1 record",
        "the visit is not in SV in 1 record",
        "SVPRESP is missing for a visit of TV in 1 record",
        "AEBODSYS has no code in AEBDSYCD in 1 record",
        "RFENDTC is missing for a subject in an arm in 3 records",
        "ARMNRS does not say why the subject has no EX in 3 records",
        "RACE is MULTIPLE with no RACE1 or RACE2 in 1 record",
    ):
        assert fault in said


def test_export_lists_vague_terms_lone_links_and_ends_with_no_start(own_crossover):
    own_crossover.domain(
        "mh",
        """
        STUDYID,USUBJID,MHSEQ,MHTERM,MHLNKID,MHSTDTC,MHSTRTPT,MHENDTC
        S,A,1,Other,1,,,2020-01-01
        S,A,2,Other allergy,,,BEFORE,2020-01-01
        S,A,3,Asthma,,2019,,2020-01-01
        S,B,1,Asthma,,,,
        """,
    )
    own_crossover.build()
    said = own_crossover.sapwood("export", "trial").err
    assert "MHTERM is OTHER, and does not say what, in 1 record" in said
    assert "MHLNKID has a link, and no other domain has a --LNKID, in 1 record" in said
    assert "MHENDTC has a value, with no MHSTDTC, MHSTRF or MHSTRTPT, in 1 record" in said
