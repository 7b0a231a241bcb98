"""The core SDTM and ADaM conformance rules. They do not replace a regulator's validator."""

from sapwood.catalog import Catalog
from sapwood.findings import Finding
from sapwood.spec.dataset import Layer
from sapwood.validate.conformance.groups import check_groups
from sapwood.validate.conformance.rows import row_rules
from sapwood.validate.conformance.scope import Scope
from sapwood.validate.conformance.structure import check_structure


def check_conformance(catalog: Catalog, layer: Layer) -> list[Finding]:
    """Warnings about the published datasets of a layer, which the catalog must show."""
    findings: list[Finding] = []
    for dataset in catalog.study.published(layer):
        scope = Scope(catalog, dataset)
        findings += [*check_structure(scope), *scope.judge(list(row_rules(scope))), *check_groups(scope)]
    return findings
