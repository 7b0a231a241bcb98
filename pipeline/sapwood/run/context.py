"""What the stages of one run share."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from sapwood.catalog import Catalog
from sapwood.export.query_list import write_query_list
from sapwood.findings import Finding, FindingsError, read_findings, write_findings
from sapwood.run.ledger import Ledger
from sapwood.run.manifest import digest
from sapwood.run.project import Folders, cut_prefix
from sapwood.run.stages import STAGES, Stage
from sapwood.spec.dataset import Layer
from sapwood.spec.review import waive
from sapwood.spec.study import CUT_SUBJECTS, Study

FINDINGS, QUERY_LIST = "findings.parquet", "queries.xlsx"
# Mappings that are in their own output's recipe. Any other file of the study may bear on every output.
_OWN_RECIPE = ("sdtm/", "adam/", "templates/", "examples/", "outputs/")


@dataclass
class Run:
    study: Study
    folders: Folders
    catalog: Catalog
    ledger: Ledger
    # The hash of each mapping file.
    mappings: dict[str, str]
    cut: str | None
    findings: list[Finding] = field(default_factory=list)
    stages_run: list[Stage] = field(default_factory=list)
    # For each dataset in view, the hashes of the files or recipes behind it.
    behind: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def prefix(self) -> str:
        """Where the outputs that depend on the cut go, within the output folder."""
        return cut_prefix(self.cut)

    @property
    def shared_recipe(self) -> str:
        return digest(entry for entry in self.mappings.items() if not entry[0].startswith(_OWN_RECIPE))

    def view(self, name: str, file: str) -> None:
        """Show an output, new or last published, in the catalog."""
        self.catalog.attach(name, self.ledger.existing(file))
        self.behind[name] = self.ledger.hashes([file])

    def view_layer(self, layer: Layer, *, uncut: bool = False) -> None:
        prefix = "" if uncut else self.prefix
        for dataset in self.study.published(layer):
            self.view(dataset.full_name, f"{prefix}{layer}/{dataset.name}.parquet")
        if prefix:
            self.view(CUT_SUBJECTS, f"{prefix}cut/subjects.parquet")

    def report(self, findings: Iterable[Finding]) -> None:
        """Add findings to the run's. An error that no waiver covers stops it."""
        judged = waive(findings, self.study.waivers)
        if any(finding.severity == "error" for finding in judged):
            raise FindingsError(judged)
        self.findings += judged

    def record_findings(self) -> None:
        """Replace the findings of the stages that ran. A cut keeps those of its own stages apart."""
        of_cut = set(STAGES[STAGES.index("cut") :] if self.cut else ())
        ran = set(self.stages_run) - {"database", "report"}
        staging, connection = self.ledger.staging, self.catalog.connection
        for name, stages in ((FINDINGS, ran - of_cut), (self.prefix + FINDINGS, ran & of_cut)):
            if stages:
                last = read_findings(connection, staging.out / name) if (staging.out / name).is_file() else []
                findings = [finding for finding in last if finding.stage not in stages]
                findings += [finding for finding in self.findings if finding.stage in stages]
                write_findings(connection, findings, staging.begin(name, folder=False))
                write_query_list(findings, staging.begin(name.replace(FINDINGS, QUERY_LIST), folder=False))
