"""The validate stage: everything that is wrong in the extracts, in one pass."""

from collections.abc import Mapping
from pathlib import Path

from sapwood.catalog import Catalog
from sapwood.findings import Finding
from sapwood.validate.schema import source_schema
from sapwood.validate.values import Extract, check_columns, check_keys, check_values


def validate_sources(catalog: Catalog, extracts: Mapping[str, Path]) -> list[Finding]:
    study, findings = catalog.study, []
    for name, source in study.sources.items():
        extract = Extract(catalog.connection, name, source, extracts[name])
        findings += check_columns(extract) + check_keys(extract)
        findings += check_values(extract, source_schema(catalog.connection, source, study.codelists), "error")
    return findings
