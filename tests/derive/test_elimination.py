"""cmv 5.4."""

import random

import pytest

ADELIM = """
extends: standard/adelim
eliminations:
  assigned: {from: sdtm.dv, code: DVDECOD, reason: DVTERM, visit: VISITNUM}
  codes:
    900: Invalid consent
    2040: {description: Forbidden medication, scope: visit}
    2100:
      description: No serology
      derived: {from: sdtm.dm, where: USUBJID not in (select USUBJID from sdtm.is where ISORRES is not null)}
"""


@pytest.fixture
def study(project):
    def given(deviations, codes="all", subjects="ABCDE"):
        project.domain("dm", "STUDYID,USUBJID\n" + "\n".join(f"S,{who}" for who in subjects))
        samples = [
            f"{who},{visit},{visit},{'' if who == 'D' else 1}" for who in subjects for visit in (1, 2, 3)
        ]
        project.domain("is", "\n".join(["USUBJID,ISSEQ,VISITNUM,ISORRES", *samples]))
        project.domain("dv", "\n".join(["USUBJID,DVSEQ,DVDECOD,VISITNUM,DVTERM", *deviations]))
        project.mapping("adam/adelim.yaml", ADELIM)
        rule = f"from: adam.adelim, codes: {codes}, reason: WHY"
        project.mapping(
            "adam/adsl.yaml",
            f"from: sdtm.dm\ncopy: USUBJID\nkeys: USUBJID\nvariables:\n  PPROTFL: {{population: {{{rule}, eligible: USUBJID <> 'E'}}}}",
        )
        project.mapping(
            "adam/adis.yaml",
            f"from: sdtm.is\ncopy: all\nkeys: [USUBJID, ISSEQ]\nvariables:\n  PPROTRFL: {{population: {{{rule}, visit: VISITNUM}}}}",
        )
        return project

    return given


DEVIATIONS = ["B,1,900,3,Unsigned", "B,2,2040,3,Steroids", "C,1,2040,3,Steroids", "C,2,2040,2,Globulin"]


def test_codes_give_flags_with_reasons(study):
    project = study(DEVIATIONS)
    project.build()
    project.assert_rows(
        "adam/adelim",
        """
        STUDYID,USUBJID,ELIMCD,ELIMDESC,ELIMREAS,ELIMSRC,ELIMVIS
        S,B,900,Invalid consent,Unsigned,ASSIGNED,
        S,B,2040,Forbidden medication,Steroids,ASSIGNED,3
        S,C,2040,Forbidden medication,Globulin; Steroids,ASSIGNED,2
        S,D,2100,No serology,No serology,DERIVED,
        """,
    )
    project.assert_rows(
        "adam/adsl", "PPROTFL,WHY\nY,\nN,900: Unsigned\nY,\nN,2100: No serology\nN,Not eligible"
    )
    project.assert_rows(
        "adam/adis",
        """
        USUBJID,PPROTRFL,WHY
        B,N,900: Unsigned
        B,N,900: Unsigned
        B,N,900: Unsigned; 2040: Steroids
        C,Y,
        C,N,2040: Globulin; Steroids
        C,N,2040: Globulin; Steroids
        """,
        where="USUBJID IN ('B', 'C')",
    )


def test_a_population_heeds_only_its_own_codes(study):
    project = study(DEVIATIONS, codes="[900]")
    project.build()
    assert project.rows("adam/adsl", "USUBJID", "PPROTFL = 'N'") == [("B",), ("E",)]


@pytest.mark.parametrize(
    ("deviation", "message"),
    [
        ("A,1,9000,,x", 'subject A has the code "9000", which is not under `codes`'),
        ("A,1,,,x", 'subject A has the code "", which'),
        ("A,1,2040,,x", "with no visit for it to start from"),
        ("Z,1,900,,x", 'sdtm.dm has no row for USUBJID "Z"'),
    ],
)
def test_a_faulty_assignment_is_an_error(study, deviation, message):
    assert message in study([deviation]).refusal(1)


def test_a_population_cannot_name_an_unknown_code(study):
    assert "unknown code 2400. Did you mean 2" in study([], codes="[2400]").refusal(2)


def test_seeded_deviations_eliminate_exactly_the_visits_from_theirs_on(study):
    seeded, subjects = random.Random(5), [f"S{number:02}" for number in range(40)]
    log = [
        (seeded.choice(subjects), seeded.choice([900, 2040, 2040]), seeded.randint(1, 4)) for _ in range(40)
    ]
    project = study(
        [f"{who},{n},{code},{visit},x" for n, (who, code, visit) in enumerate(log)], subjects=subjects
    )
    project.build()
    out = {
        (who, str(visit)) for who, code, start in log for visit in (1, 2, 3) if code == 900 or visit >= start
    }
    assert set(project.rows("adam/adis", "USUBJID, VISITNUM", "PPROTRFL = 'N'")) == out
