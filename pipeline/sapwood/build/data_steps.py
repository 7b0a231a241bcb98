"""The steps from the raw files to ADaM, and what any step is made from."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, wraps
from typing import Any, NamedTuple, TypeVar, cast

from pydantic import BaseModel

from sapwood.build.folders import (
    BASE_STAGES,
    ORIGINS,
    USAGE,
    Folders,
    Layout,
)
from sapwood.build.hashes import (
    digest,
    engine_hash,
    file_states,
    folder_hashes,
    installed_packages,
    library_versions,
    pattern_hash,
)
from sapwood.build.manifest import Manifest
from sapwood.build.outside import Outside, OutsideFinder
from sapwood.build.step import BLINDING, CUT, LINES, MAPPINGS, PYTHON, SOFTWARE, BuildStep
from sapwood.catalog import Catalog
from sapwood.derive.origins import followed_number
from sapwood.errors import DataError
from sapwood.extract.stage import source_files
from sapwood.extract.unread_files import unread_findings
from sapwood.findings import Finding
from sapwood.spec.dataset import Dataset, Layer
from sapwood.spec.document import Text
from sapwood.spec.expression import parts_of, tables_in
from sapwood.spec.opened_files import is_mapping
from sapwood.spec.study import CUT_SUBJECTS, LAYERS
from sapwood.store import file_hash

Method = TypeVar("Method", bound=Callable[..., Any])


def once(method: Method) -> Method:
    """A step is worked out once in a run, so that its files are hashed once and its record is of that moment."""

    @wraps(method)
    def remembered(self: "DataSteps", *subject: Any) -> Any:
        key = f"{method.__name__} {[getattr(one, 'full_name', getattr(one, 'name', one)) for one in subject]}"
        if key not in self.known:
            self.known[key] = method(self, *subject)
        return self.known[key]

    return cast(Method, remembered)


class _ModelFacts(NamedTuple):
    # Held, so that no other model can get its id.
    model: BaseModel
    text: str
    lines: list[int | None]
    tables: set[str]
    outside: Outside


class DataSteps:
    def __init__(self, catalog: Catalog, folders: Folders, layout: Layout, manifest: Manifest) -> None:
        self.study, self.folders, self.layout, self.manifest = catalog.study, folders, layout, manifest
        self.mappings, self.versions = folder_hashes(folders.mappings), library_versions()
        self.finder = OutsideFinder(catalog.analyser.functions, folders.mappings)
        # Taken before any raw file is hashed, so that a later write can be noticed.
        self.raw_states = file_states(folders.raw)
        self.known: dict[str, Any] = {}
        self._facts: dict[int, _ModelFacts] = {}
        self.blinding = self.study.header.blinding if self.study.blinded else None

    def _step(
        self,
        stage: str,
        name: str,
        files: Sequence[str],
        mappings: object,
        inputs: Iterable[str] = (),
        running: Sequence[BaseModel | None] = (),
    ) -> BuildStep:
        """`running` are the models whose SQL or Python the step runs, and `mappings` all else that it reads."""
        study, prefix, models = self.study, self.layout.prefix_of(stage), list(filter(None, running))
        facts = list(map(self._facts_of, models))
        tables = {table for one in facts for table in one.tables}
        written = [
            [one.text for one in facts],
            [(one.types, one.rows) for key, one in study.tables.items() if f"tables.{key}" in tables],
            self.for_all_sql if models else None,
        ]
        made_from = {
            MAPPINGS: digest([study.name, mappings, written]),
            # A finding quotes the line of its rule.
            LINES: digest(line for one in facts for line in one.lines),
            SOFTWARE: digest([engine_hash(), self.versions]),
            BLINDING: digest([self.blinding.model_dump_json(exclude={"active"})]) if self.blinding else "",
        }
        if stage not in BASE_STAGES and self.layout.cut:
            made_from[CUT] = digest([self.layout.cut, study.cut(self.layout.cut).model_dump_json()])
        if any(one.outside.runs_python for one in facts):
            made_from[PYTHON] = self._for_python
        patterns = sorted({pattern for one in facts for pattern in one.outside.files})
        hashes = {pattern: pattern_hash(pattern) for pattern in patterns}
        untracked = sorted({what for one in facts for what in one.outside.untracked})
        located = [prefix + file for file in files]
        return BuildStep(prefix + name, stage, prefix, located, made_from, list(inputs), hashes, untracked)

    def _facts_of(self, model: BaseModel) -> _ModelFacts:
        """Hundreds of outputs share a few models."""
        if id(model) not in self._facts:
            outside = self.finder.read_by(model)
            lines = [part.place.line for part in parts_of(model) if isinstance(part, Text) and part.place]
            tables = {*tables_in(model), *outside.tables}
            self._facts[id(model)] = _ModelFacts(model, model.model_dump_json(), lines, tables, outside)
        return self._facts[id(model)]

    @cached_property
    def for_all_sql(self) -> str:
        macros = {name: sha256 for name, sha256 in self.mappings.items() if name.endswith(".sql")}
        codelists = {name: codelist.model_dump_json() for name, codelist in self.study.codelists.items()}
        releases = [
            [one.version, file_hash(self.study.folder / one.file)] for one in self.study.header.terminology
        ]
        return digest([macros, codelists, self.study.header.settings, releases])

    @cached_property
    def _for_python(self) -> str:
        return digest(
            [
                {name: sha256 for name, sha256 in self.mappings.items() if not is_mapping(name)},
                installed_packages(),
            ]
        )

    def _files_but(self, *folders: str) -> dict[str, str]:
        return {
            name: sha256 for name, sha256 in self.mappings.items() if not name.startswith((*folders, "."))
        }

    def _waivers(self, about: Iterable[str] | None = None) -> list[str]:
        names = None if about is None else set(about)
        waivers = self.study.waivers.values()
        return [waiver.model_dump_json() for waiver in waivers if names is None or waiver.dataset in names]

    def _sources(self, tables: Iterable[str]) -> list[str]:
        """How the extracts are typed for SQL."""
        raw = [name for name in tables if name.startswith("raw.")]
        declared = [self.study.sources[Text(name.removeprefix("raw."))].model_dump_json() for name in raw]
        return [*declared, *self._waivers(raw)]

    def source_of(self, table: str, *, uncut: bool = False) -> str | None:
        """The file that SQL reads under a name such as `sdtm.ae`, or the step of a helper dataset."""
        schema, _, name = table.partition(".")
        if schema == "raw":
            return f"{self.layout.base}extract/{name}.parquet"
        if table == CUT_SUBJECTS:
            return f"{self.layout.prefix}cut/subjects.parquet" if self.layout.cut and not uncut else None
        if schema == "tables":
            return None
        is_base = schema == "sdtm" and (uncut or not self.layout.cut)
        path = f"{self.layout.base if is_base else self.layout.prefix}{schema}/{name}"
        is_helper = table in self.study.datasets and not self.study.datasets[table].mapping.publish
        return path if is_helper else f"{path}.parquet"

    def _read(self, tables: Iterable[str], *, uncut: bool = False) -> list[str]:
        return list(dict.fromkeys(filter(None, (self.source_of(table, uncut=uncut) for table in tables))))

    def published(self, *layers: Layer) -> list[str]:
        return [dataset.full_name for layer in layers for dataset in self.study.published(layer)]

    @property
    def raw_tables(self) -> list[str]:
        return [f"raw.{name}" for name in self.study.sources]

    @once
    def extract(self, name: Text) -> BuildStep:
        source, file = self.study.sources[name], f"extract/{name}.parquet"
        if self.blinding and name == self.blinding.key:
            read = list(tables_in(self.blinding))
            written = [source.model_dump_json(), self._sources(read)]
            return self._step("extract", file, [file], written, self._read(read), [self.blinding])
        key = self.study.sources[self.blinding.key].model_dump_json() if self.blinding else None
        step = self._step(
            "extract", file, [file], [source.model_dump_json(), key, self._waivers([f"raw.{name}"])]
        )
        try:
            paths = source_files(name, source, self.folders.raw)
            raw = {f"raw/{path.relative_to(self.folders.raw).as_posix()}": file_hash(path) for path in paths}
        except DataError as error:
            return replace(step, doubts=[str(error)], made_from={**step.made_from, "unreadable": str(error)})
        return replace(step, made_from=step.made_from | raw)

    @once
    def unread_findings(self) -> list[Finding]:
        return unread_findings(self.study, self.folders.raw)

    def unread(self) -> BuildStep:
        findings = self.unread_findings()
        later = [one.file for one in findings if one.value and one.severity == "warning"]
        step = self._step("extract", "unread files", [], None)
        return replace(
            step,
            made_from={**step.made_from, "unread": digest(findings)},
            doubts=[f"raw/{file} seems a later export, and is not read" for file in later],
        )

    def _checks(self, stage: str) -> list[BaseModel]:
        return [check for check in self.study.checks.values() if check.stage == stage]

    @once
    def validation(self) -> BuildStep:
        written = [self._sources(self.raw_tables), self.for_all_sql, list(self.study.checks)]
        read = self._read(self.raw_tables)
        return self._step(
            "validate", "validation", ["deliveries.json"], written, read, self._checks("validate")
        )

    @once
    def dataset(self, dataset: Dataset) -> BuildStep:
        name, uncut = f"{dataset.layer}/{dataset.name}", dataset.layer == "sdtm"
        files = [f"{name}.parquet"] if dataset.mapping.publish else []
        if any(table.startswith("raw.") for table in dataset.inputs):
            files.append(f"{USAGE}/{dataset.name}.parquet")
        if followed_number(dataset):
            files.append(f"{ORIGINS}/{dataset.name}.parquet")
        return self._step(
            dataset.layer,
            f"{name}.parquet" if dataset.mapping.publish else name,
            files,
            [self._sources(dataset.inputs), self._waivers([dataset.full_name])],
            self._read(dataset.inputs, uncut=uncut),
            [dataset.mapping.model_copy(update={"cut": None})],
        )

    def checked_tables(self, layer: Layer) -> list[str]:
        """What a layer's conformance checks and edit checks read."""
        datasets = self.published("sdtm") if layer == "sdtm" else self.published(*LAYERS)
        return [*datasets, *tables_in(self._checks(layer))]

    @once
    def layer_checks(self, layer: Layer) -> BuildStep:
        """The conformance, standard and edit checks, and for SDTM the accounting of raw rows."""
        datasets, tables = self.study.layer(layer), self.checked_tables(layer)
        read = self._read([*tables, *(self.raw_tables if layer == "sdtm" else [])], uncut=layer == "sdtm")
        read += [file for dataset in datasets for file in self.dataset(dataset).files if file not in read]
        mappings = [dataset.mapping.model_dump_json(exclude={"cut"}) for dataset in datasets]
        written = [
            mappings,
            self._sources(self.raw_tables),
            self._waivers(),
            self.for_all_sql,
            list(self.study.checks),
            self.study.header.standard_checks.model_dump_json(),
        ]
        files = ["accounting.parquet"] if layer == "sdtm" else []
        return self._step(layer, f"{layer} checks", files, written, read, self._checks(layer))

    @once
    def cut(self) -> BuildStep:
        assert self.layout.cut
        domains = self.study.published("sdtm")
        files = ["cut/subjects.parquet", "cut/log.parquet", *(f"sdtm/{one.name}.parquet" for one in domains)]
        written = [[one.mapping.model_dump_json() for one in domains], self._waivers(self.published("sdtm"))]
        running = [self.study.cut(self.layout.cut), *(one.mapping.cut for one in domains)]
        return self._step(
            "cut", "cut", files, written, self._read(self.published("sdtm"), uncut=True), running
        )
