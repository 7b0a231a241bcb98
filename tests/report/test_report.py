"""A small study, from its ADaM rows to the files of its report."""

import json
import re

import pyarrow.parquet as pq
import pytest
from lxml import html

from analyse.trial import SUBJECTS, Trial

HOSTILE = "<script>x</script> {\\b $a^$ µ"
CODE = """
    import pandas as pd

    def fit(subjects):
        rows = [("A", "estimate", 1.2345), ("A", "se", 0.25), ("B", "estimate", -0.001)]
        table = pd.DataFrame(rows, columns=["ARM", "STATISTIC", "VALUE"])
        table["NOTE"] = [None, None, "No variance."]
        return {"table": table, "notes": ["The fit failed its diagnostics."]}

    def histogram(figure, rows, bins: int):
        figure.subplots().hist(rows.AGE, bins)
"""
OUTPUTS = f"""
    ages:
      kind: summary
      sap: 4.10
      rows:
        Age: {{continuous: AGE}}
        Sex: {{categories: SEX, denominator: non_missing}}
    terms:
      kind: events
      from: adam.adsl
      terms: {{value: ARM, label: Arm}}
      highest: {{value: SEX, levels: [F, M]}}
      show: [n (percent), "(lower, upper)"]
    shifts: {{kind: shift, baseline: SEX, to: {{value: "'F'", levels: [F, M], total: All}}}}
    deaths:
      kind: listing
      title: {HOSTILE}
      from: adam.adsl
      where: DTHFL = 'Y'
      columns: [USUBJID, {{AGE: Years}}]
      alert: A holding rule is met
    nobody: {{like: deaths, title: Old deaths, also_where: AGE > 90, alert: Never raised}}
    fit:
      kind: analysis
      from: adam.adsl
      function: models.fit
      returns: {{ARM: text, STATISTIC: text, VALUE: number}}
      layout: {{across: ARM, show: {{Estimate (SE): estimate (se)}}}}
      decimals: {{estimate: 2, se: 1}}
    estimates: {{kind: query, from: results.fit, where: STATISTIC = 'estimate', shown: false}}
    forest:
      kind: figure
      from: results.estimates
      layers: {{plot: forest, x: ARM, y: VALUE, upper: VALUE + 1}}
    plots:
      kind: figure
      x_axis: {HOSTILE}
      y_axis: {{log: true}}
      panel: SEX
      layers:
        - {{plot: means, x: 1, y: AGE, bars: se}}
        - {{plot: box, x: 2, y: AGE}}
        - {{plot: bar, x: 3, stacked: true}}
        - {{plot: scatter, x: AGE, y: AGE - 2}}
        - {{plot: spaghetti, x: AGE, y: AGE}}
        - {{plot: step, x: AGE, y: AGE}}
    flow: {{kind: flow, steps: {{Dosed: {{split: true}}, Alive: {{where: DTHFL is null, reasons: SEX}}}}}}
    custom: {{kind: drawing, from: adam.adsl, function: models.histogram, options: {{bins: 3}}}}
"""


def built(folder, **datasets):
    trial = Trial(folder, OUTPUTS, "quartiles: sas", CODE, **datasets)
    trial.run()
    return trial


@pytest.fixture(scope="module")
def trial(tmp_path_factory):
    return built(tmp_path_factory.mktemp("trial"))


@pytest.fixture(scope="module")
def page(trial):
    return html.fromstring((trial.out / "report/index.html").read_bytes())


def cells(page, name):
    return [[cell.text_content() for cell in row] for row in page.xpath(f"//article[@id='{name}']//tr")]


def test_a_summary_has_its_decimals_from_the_data(page):
    """B's ages are 8 and 5.5, and the data have two decimals."""
    assert [(row[0], *row[2:4]) for row in cells(page, "ages")] == [
        ("", "B\n(N=2)", "C\n(N=0)"),
        ("Age",),
        ("n", "2", "0"),
        ("Mean (SD)", "6.750 (1.7678)", "-"),
        ("Median", "6.750", "-"),
        ("Min, Max", "5.50, 8.00", "-"),
        ("Sex, n (%)",),
        ("n", "2", "0"),
        ("F", "2 (100.0)", "0"),
        ("M", "0", "0"),
    ]
    text = page.get_element_by_id("ages").text_content()
    assert all(
        part in text for part in ("Treated (N=5)", "SAP section 4.10", "Simulated data", "who have a value")
    )


def test_event_and_shift_tables(page):
    assert [row[:3] for row in cells(page, "terms")[1:4]] == [
        ["Arm\n  Highest", "n (%)", "(95% CI)"],
        ["A", "3 (100.0)", "(29.2, 100.0)"],
        ["– F", "1 (33.3)", "(0.8, 90.6)"],
    ]
    assert cells(page, "shifts")[2:7] == [
        ["A (N=3)"],
        ["F", "1 (50.0)", "0", "1 (50.0)"],
        ["M", "1 (50.0)", "0", "1 (50.0)"],
        ["Missing", "1", "0", "1"],
        ["All", "2 (100.0)", "0", "2 (100.0)"],
    ]


def test_an_analysis_is_laid_out_and_its_notes_follow_it(trial, page):
    assert cells(page, "fit")[-1] == ["", "1.23 (0.3)", "0.00 (-)"]
    for name in ("fit", "forest"):
        notes = page.xpath(f"//article[@id='{name}']/p[@class='note']/text()")
        assert notes == ["The fit failed its diagnostics.", "B: No variance."]
        assert notes[0] in (trial.out / f"report/rtf/{name}.rtf").read_text()
    assert "1 point not drawn" in page.get_element_by_id("plots").text_content()


def test_only_an_alert_with_rows_is_raised(page):
    assert [alert.text.strip() for alert in page.xpath("//header/*[@role='alert']")] == [
        "A holding rule is met"
    ]
    assert cells(page, "nobody")[1:] == [["No data to report"]]
    assert "alert" in page.get_element_by_id("page-findings").text_content()


def test_users_text_stays_text(trial, page):
    assert HOSTILE in page.get_element_by_id("deaths").text_content()
    assert len(page.xpath("//script")) == 1
    rtf = re.sub(r"\\[\\{}]", "", (trial.out / "report/report.rtf").read_text(encoding="ascii"))
    assert rtf.count("{") == rtf.count("}")


def test_the_page_is_self_contained_and_its_links_lead_somewhere(trial, page):
    assert [source[:22] for source in page.xpath("//@src")] == ["data:image/png;base64,"] * 4
    assert (trial.out / "report/report.rtf").read_text().count(r"\pngblip") == 4
    for link in page.xpath("//@href"):
        assert link[1:] in page.xpath("//@id") or (trial.out / "report" / link).is_file()
    assert "estimates" not in page.xpath("//@id")


def test_results_are_unrounded_and_labelled(trial):
    table = pq.read_table(trial.out / "results/ages.parquet")
    assert pytest.approx(6.85 / 3, rel=1e-14) in table["VALUE"].to_pylist()
    assert all(field.metadata[b"label"] for field in table.schema)


def test_the_same_rows_in_another_order_give_the_same_bytes_and_only_a_change_is_remade(trial, tmp_path):
    header, *rows = SUBJECTS.strip().splitlines()
    other = built(tmp_path, adsl="\n".join([header, *rows[::-1]]))

    def recorded(one, key):
        outputs = json.loads((one.out / "manifest.json").read_text())["outputs"]
        return {name: output[key] for name, output in outputs.items()}

    assert recorded(other, "sha256") == recorded(trial, "sha256")
    before = recorded(other, "recipe")
    mapping = tmp_path / "mappings/trial/outputs/main.yaml"
    mapping.write_text(mapping.read_text().replace("{continuous: AGE}", "{continuous: 2 * AGE}"))
    other.run()
    assert {name for name, recipe in recorded(other, "recipe").items() if recipe != before[name]} == {
        "results/ages.parquet",
        "report/rtf/ages.rtf",
        "report/report.rtf",
        "report/index.html",
    }


def test_a_study_with_no_outputs_has_a_report(tmp_path):
    trial = Trial(tmp_path, "")
    for name in ("outputs/main.yaml", "report.yaml"):
        (tmp_path / "mappings/trial" / name).unlink()
    trial.run()
    page = html.fromstring((trial.out / "report/index.html").read_bytes())
    assert page.xpath("//*[@id='page-datasets']//td/text()") == ["adam.adsl", "Rows", "6", "6"]
