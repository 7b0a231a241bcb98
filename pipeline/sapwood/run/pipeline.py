"""The stages of a study, in order."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from sapwood.catalog import Catalog
from sapwood.derive.build import build
from sapwood.derive.cut import LOG, LOG_LABELS, SUBJECT_LABELS, apply_cut, cut_name
from sapwood.export.database import write_database
from sapwood.extract.stage import extract_source, source_files
from sapwood.findings import Finding, FindingsError, read_findings, write_findings
from sapwood.run.ledger import Ledger
from sapwood.run.manifest import digest, folder_hashes, now
from sapwood.run.project import Folders, cut_prefix
from sapwood.run.rehearsal import build_in_memory, check_mappings
from sapwood.run.stages import Stage, output_files
from sapwood.run.staging import Staging, staging_in
from sapwood.spec.dataset import Dataset, Layer
from sapwood.spec.source import Source
from sapwood.spec.study import CUT_SUBJECTS, Study, load_study
from sapwood.store import Description, file_hash, write_parquet


def run_study(
    folders: Folders, stages: Sequence[Stage], *, cut: str | None = None, force: bool = False
) -> list[Finding]:
    """Run the stages and publish their outputs, all or none. Returns the warnings."""
    started, mappings = now(), folder_hashes(folders.mappings)
    study = load_study(folders.mappings)
    if cut:
        study.cut(cut)
    check_mappings(study, with_cut=cut is not None).connection.close()
    with staging_in(folders.out) as staging:
        run = _Run(study, folders, staging, mappings, cut, force)
        with run.catalog.connection:
            run.through([stage for stage in stages if cut or stage != "cut"])
        run.ledger.manifest.mappings = mappings
        run.ledger.manifest.run = {
            "started": started,
            "finished": now(),
            "stages": run.stages_run,
            "cut": cut,
        }
        run.ledger.publish()
    return run.findings


class _Run:
    def __init__(
        self,
        study: Study,
        folders: Folders,
        staging: Staging,
        mappings: dict[str, str],
        cut: str | None,
        force: bool,
    ) -> None:
        self.study, self.folders, self.staging, self.cut_name = study, folders, staging, cut
        self.catalog = Catalog(study, spill_to=staging.work / "spill")
        self.ledger = Ledger(study.name, staging, force)
        self.prefix = cut_prefix(cut)
        self.findings: list[Finding] = []
        self.stages_run: list[str] = []
        # A dataset's own mapping is in its recipe; any of the other files may bear on it.
        own = ("sdtm/", "adam/", "templates/", "examples/", "outputs/")
        self.shared = digest(entry for entry in mappings.items() if not entry[0].startswith(own))
        # For each dataset in view, the hashes of the files or recipes behind it.
        self.behind: dict[str, dict[str, str]] = {}

    def through(self, stages: Sequence[Stage]) -> None:
        try:
            for stage in stages:
                if stage == "database":
                    self._record_findings()
                self.stages_run.append(stage)
                getattr(self, stage)()
            self._record_findings()
        except FindingsError as failure:
            # The findings are published, and nothing else.
            self.findings += failure.findings
            self.staging.discard()
            self._record_findings()
            self.staging.publish()
            raise

    def _record_findings(self) -> None:
        """Replace the findings of the stages that ran. A cut keeps those of its own stages apart."""
        of_cut = ("cut", "adam") if self.cut_name else ()
        ran = {stage for stage in self.stages_run if stage != "database"}
        for prefix, stages in (("", ran - set(of_cut)), (self.prefix, ran & set(of_cut))):
            if stages:
                name = f"{prefix}findings.parquet"
                last = self.staging.out / name
                kept = read_findings(self.catalog.connection, last) if last.is_file() else []
                findings = [finding for finding in kept if finding.stage not in stages]
                findings += [finding for finding in self.findings if finding.stage in stages]
                write_findings(self.catalog.connection, findings, self.staging.begin(name, folder=False))

    def extract(self) -> None:
        self.ledger.begin("extract")
        for name, source in self.study.sources.items():
            files = source_files(name, source, self.folders.raw)
            inputs = {
                f"raw/{path.relative_to(self.folders.raw).as_posix()}": file_hash(path) for path in files
            }
            write = partial(self._extract_source, name, source)
            self.ledger.make(f"extract/{name}.parquet", [source.model_dump_json()], inputs, write)

    def _extract_source(self, name: str, source: Source, path: Path) -> tuple[int, int]:
        return extract_source(self.catalog.connection, name, source, self.folders.raw, path), 0

    def _extracts(self) -> dict[str, Path]:
        return {str(name): self.ledger.existing(f"extract/{name}.parquet") for name in self.study.sources}

    def validate(self) -> None:
        # Pandera takes most of a second to import.
        from sapwood.validate.stage import validate_sources

        findings = validate_sources(self.catalog, self._extracts())
        if any(finding.severity == "error" for finding in findings):
            raise FindingsError(findings)
        self.findings += findings

    def sdtm(self) -> None:
        for name, source in self.study.sources.items():
            file = f"extract/{name}.parquet"
            self.catalog.attach_source(name, source, self.ledger.existing(file))
            self.behind[f"raw.{name}"] = self.ledger.hashes([file])
        self._derive("sdtm", "sdtm")

    def cut(self) -> None:
        assert self.cut_name
        self._view_sdtm("")
        apply_cut(self.catalog, self.study.cut(self.cut_name))
        domains = self.study.published("sdtm")
        inputs = self.ledger.hashes(f"sdtm/{dataset.name}.parquet" for dataset in domains)
        recipe = [self.shared, self.cut_name, *(dataset.mapping.model_dump_json() for dataset in domains)]
        tables = {
            "cut/subjects": (CUT_SUBJECTS, Description("Cut-off Dates", ["USUBJID"], SUBJECT_LABELS)),
            "cut/log": (LOG, Description("What the Cut Did", labels=LOG_LABELS)),
        }
        for dataset in domains:
            keys, labels = list(map(str, dataset.mapping.keys)), self.catalog.labels[dataset.full_name]
            tables[f"sdtm/{dataset.name}"] = (
                cut_name(dataset),
                Description(str(dataset.label), keys, labels),
            )
        self.ledger.begin(f"{self.prefix}cut")
        self.ledger.begin(f"{self.prefix}sdtm")
        for name, (table, description) in tables.items():
            write = partial(self._write_table, table, description)
            self.ledger.make(f"{self.prefix}{name}.parquet", recipe, inputs, write)

    def _write_table(self, table: str, description: Description, path: Path) -> tuple[int, int]:
        return write_parquet(self.catalog.connection, f"FROM {table}", path, description), 0

    def adam(self) -> None:
        self._view_sdtm(self.prefix)
        if self.cut_name:
            self._view(CUT_SUBJECTS, f"{self.prefix}cut/subjects.parquet")
        self._derive("adam", f"{self.prefix}adam")

    def database(self) -> None:
        files = output_files(self.study, self.cut_name, lambda name: self.staging.current(name).is_file())
        for dataset in self.study.datasets.values():
            if dataset.mapping.publish:
                self.ledger.existing(f"{self.prefix}{dataset.layer}/{dataset.name}.parquet")

        def write(path: Path) -> tuple[None, int]:
            tables = {table: self.ledger.existing(file) for table, file in files.items()}
            write_database(self.study, self.cut_name, tables, path)
            return None, 0

        name = self.folders.database(self.cut_name)
        self.ledger.begin(name, folder=False)
        self.ledger.make(name, [self.shared], self.ledger.hashes(files.values()), write)

    def _view(self, name: str, file: str) -> None:
        self.catalog.attach(name, self.ledger.existing(file))
        self.behind[name] = self.ledger.hashes([file])

    def _view_sdtm(self, prefix: str) -> None:
        for dataset in self.study.published("sdtm"):
            self._view(dataset.full_name, f"{prefix}sdtm/{dataset.name}.parquet")

    def _derive(self, layer: Layer, folder: str) -> None:
        self.ledger.begin(folder)
        for dataset in self.study.layer(layer):
            inputs = {file: sha for name in dataset.inputs for file, sha in self.behind.get(name, {}).items()}
            recipe = [self.shared, dataset.mapping.model_dump_json()]
            if dataset.mapping.publish:
                file = f"{folder}/{dataset.name}.parquet"
                self.ledger.make(file, recipe, inputs, partial(self._write_dataset, dataset))
                self._view(dataset.full_name, file)
            else:
                self.findings += build_in_memory(self.catalog, [dataset], with_data=True)
                self.behind[dataset.full_name] = {**inputs, dataset.full_name: digest(recipe)}

    def _write_dataset(self, dataset: Dataset, path: Path) -> tuple[int, int]:
        with build(self.catalog, dataset) as built:
            self.findings += built.findings
            return write_parquet(self.catalog.connection, built.query, path, built.description), len(
                built.findings
            )
