import pytest

from analyse.trial import Trial
from sapwood.report.capitals import styled, title_style
from sapwood.report.formatting import number, printed
from sapwood.report.paging import pages_down, parts_across
from sapwood.report.printed import Line, PageHeader, PrintedColumn, PrintedOutput, PrintedTable
from sapwood.report.rtf import RtfWriter, escaped
from sapwood.report.sheets import page_header_of
from sapwood.rules.library import install_rules
from sapwood.spec.outputs.conventions import Conventions
from sapwood.spec.outputs.output_list import load_output_list
from sapwood.spec.study import load_study
from sapwood.sql import connect


def test_numbers_round_as_in_sas():
    cases = {
        ("mean", -1.15, "1"): "-1.2",
        ("mean", 0.285, "2"): "0.29",
        ("mean", -0.04, "1"): "0.0",
        ("mean", -0.0, "1"): "0.0",
        ("mean", 2.5, "0"): "3",
        ("mean", 2.125, "+1", 1): "2.13",
        ("mean", 9.996, "3 significant"): "10.0",
        ("mean", 12350.0, "3 significant"): "12400",
        ("pvalue", 0.00096, "3"): "<0.001",
        ("pvalue", 0.001, "3"): "0.001",
    }
    with connect() as connection:
        install_rules(connection)
        (line,) = printed(connection, [Line("", [[number(*case)] for case in cases])])
    assert line.cells == list(cases.values())


@pytest.mark.parametrize(
    ("cut", "header"),
    [
        ("interim", "Interim Analysis: Data cut-off = 16MAY2022"),
        ("2022-03-01", "Pre-Interim Analysis: Data cut-off = 01MAR2022"),
        (None, None),
    ],
)
def test_the_cut_off_header(tmp_path, cut, header):
    conventions = """
        cut_off:
          header: "Interim Analysis: Data cut-off = {date}"
          date_format: DDMONYYYY
          prefix: Pre-
          official: interim
    """
    Trial(tmp_path, "t: {kind: query, from: adam.adsl}", conventions)
    study = load_study(tmp_path / "mappings/trial")
    marks = page_header_of(study, load_output_list(study).conventions, cut, ["Blinded"]).marks
    assert marks == [*filter(None, [header]), "Simulated data", "Blinded"]


def test_rtf_escapes_by_the_specification():
    assert escaped("{\\b a_b} µ≥\n😀") == r"\{\\b a_b\} \u181\'3f\u8805\'3f\line \u-10179\'3f\u-8704\'3f"


def test_pages_lose_no_line_and_repeat_their_headings():
    lines = [Line("Skin", ["9"], strong=True), *(Line(f"Term {n}", ["1"], indent=1) for n in range(25))]
    pages = pages_down(lines, [40, 10], 10)
    assert [len(page) for page in pages] == [10, 10, 8]
    assert [page[0].label for page in pages] == ["Skin", "Skin (continued)", "Skin (continued)"]
    assert [line for page in pages for line in page if line.cells] == lines


def test_no_page_ends_on_a_heading():
    lines = [*(Line(f"Day {n}", ["1"]) for n in range(8)), Line("Week 2")]
    for test in ("Sodium", "Calcium"):
        lines += [Line(test, indent=1), *(Line(name, ["1"], indent=2) for name in ("n", "Mean", "SD"))]
    assert pages_down(lines, [40, 10], 12) == [lines[:8], lines[8:]]


def test_a_wide_table_is_split_between_groups():
    columns = [PrintedColumn(f"c{n}", f"Group {n // 4}") for n in range(12)]
    table = PrintedTable(
        [PrintedColumn("Term", is_text=True), *columns],
        [Line("Rash", [f"{n:02} (100.0)" for n in range(12)])],
    )
    parts = list(parts_across(table, 140))
    assert [(part.columns[1:], sum(widths)) for part, widths in parts] == [
        (columns[:8], 140),
        (columns[8:], 140),
    ]
    assert [cell for part, _ in parts for cell in part.lines[0].cells] == table.lines[0].cells


def test_every_rtf_page_has_the_titles_headings_and_footnotes():
    table = PrintedTable(
        [PrintedColumn("Subject"), PrintedColumn("Weight")], [Line(str(n), ["7"]) for n in range(100)]
    )
    writer = RtfWriter(PageHeader("trial", "A trial", "", ["Blinded"]), "a4")
    pages = writer.pages(
        PrintedOutput("t", "Listing 1.1", "Weights", ["Treated"], "4.2", [], ["In kg."], table)
    )
    assert len(pages) == 3
    assert all(text in page for page in pages for text in ("Weights", "Treated", "Subject", "In kg.", "4.2"))
    document = writer.document(pages).decode()
    assert (document.count(r"\pagebb"), document.count("NUMPAGES"), document.count("Blinded")) == (2, 1, 1)


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ("LOST TO FOLLOW-UP", "Lost to Follow-up"),
        ("NOT RECOVERED/NOT RESOLVED", "Not Recovered/Not Resolved"),
        ("Black Or African American", "Black or African American"),
        ("DAY 31", "Day 31"),
        ("MA RSV LRTI", "MA RSV LRTI"),
        ("COVID-19", "COVID-19"),
        ("0501-028, F, IN", "0501-028, F, IN"),
        ("12OCT2012", "12OCT2012"),
        ("STREP A", "Strep A"),
        ("Rash On arm, SEVERE", "Rash On arm, SEVERE"),
        ("NO", "NO"),
        ("CANNOT BE RULED OUT", "Cannot Be Ruled Out"),
        ("0501-028, F, BE", "0501-028, F, BE"),
    ],
)
def test_terms_in_title_style(stored, shown):
    assert title_style(stored, ["LRTI"]) == shown


def test_the_micro_sign_is_printed_in_units_alone():
    assert styled("Drug 30ug (ug/mL, umol/L)", Conventions(capitals="title")) == "Drug 30µg (µg/mL, µmol/L)"
    assert styled("IgG (ug/mL)", Conventions()) == "IgG (ug/mL)"
