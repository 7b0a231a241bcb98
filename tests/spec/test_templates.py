import pytest


@pytest.fixture
def study(project):
    project.domain("dm", "USUBJID,AGE\nA,30\nB,70")
    project.mapping(
        "templates/base.yaml",
        """
        from: sdtm.dm
        copy: [USUBJID]
        keys: USUBJID
        variables:
          OLD: {sql: "'yes'", where: AGE > 65, label: Elderly}
          PICK: {flag: {by: [], first: AGE}}
          GONE: AGE
        """,
    )
    return project


def test_a_mapping_overrides_key_by_key_and_null_removes(study):
    study.mapping(
        "adam/adsl.yaml",
        "extends: templates/base\nvariables: {OLD: {where: AGE < 65}, PICK: {flag: {last: AGE}}, GONE: null}",
    )
    study.build()
    assert study.rows("adam/adsl") == [("A", "yes", None), ("B", None, "Y")]


def test_a_bare_value_replaces_the_whole_derivation(study):
    study.mapping("adam/adsl.yaml", "extends: templates/base\nvariables: {OLD: AGE + 1, PICK: AGE + 2}")
    study.build()
    study.assert_rows("adam/adsl", "OLD,PICK\n31,32\n71,72")


def test_yaml_scalars_stay_as_written(study):
    study.mapping(
        "adam/adsl.yaml",
        "extends: templates/base\nvariables: {A: {value: NO}, B: {value: 007}, C: {value: 4.10}}",
    )
    study.build()
    study.assert_rows("adam/adsl", "A,B,C\nNO,007,4.10\nNO,007,4.10")


def test_templates_in_a_cycle_are_refused(study):
    study.mapping("templates/base.yaml", "extends: templates/base")
    study.mapping("adam/adsl.yaml", "extends: templates/base")
    assert "templates/base -> templates/base" in study.refusal(2)
