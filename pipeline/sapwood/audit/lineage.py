"""A study checked on no rows, with its dictionary. What was found of a dataset is kept until an edit can reach it."""

from concurrent.futures import wait
from dataclasses import dataclass
from functools import partial
from typing import Any

from sapwood.audit.describer import Describer
from sapwood.build.cache import CACHE, Cache
from sapwood.build.folders import Folders
from sapwood.build.hashes import digest
from sapwood.catalog import Catalog
from sapwood.check.mapping_hashes import MappingHashes
from sapwood.derive.build import build
from sapwood.derive.cut import apply_cut
from sapwood.dictionary import Entry, StoredDictionary, entry_from_json
from sapwood.findings import Finding, findings_from_json, findings_to_json
from sapwood.spec.cut_rules import Cut
from sapwood.spec.dataset import Dataset, Layer, in_rounds
from sapwood.spec.document import Text
from sapwood.spec.study import Study
from sapwood.validate.edit_checks import run_edit_checks

MAPPINGS_CACHE = f"{CACHE}/mappings.json"


def mappings_cache(folders: Folders, *, force: bool) -> Cache:
    return Cache(None if force else folders.out / MAPPINGS_CACHE)


@dataclass(frozen=True)
class _Described:
    # A query with the dataset's columns and types.
    no_rows: str
    labels: dict[str, str]
    entries: dict[str, Entry]
    doubts: list[Finding]

    def to_json(self) -> list[object]:
        return [self.no_rows, self.labels, list(self.entries.values()), findings_to_json(self.doubts)]

    @classmethod
    def from_json(cls, kept: list[Any]) -> "_Described":
        no_rows, labels, entries, doubts = kept
        by_name = {fields["name"]: entry_from_json(fields) for fields in entries}
        return cls(no_rows, labels, by_name, findings_from_json(doubts))


def described_catalog(study: Study, *, with_cut: bool = False) -> Catalog:
    """Every dataset with its columns and no rows."""
    return DescribedStudy(study, Cache(), MappingHashes(study)).checked(with_cut)


class DescribedStudy:
    """Builds every dataset from no rows, so that each name and type is checked before data are read."""

    def __init__(self, study: Study, cache: Cache, hashes: MappingHashes) -> None:
        self.study, self.catalog = study, Catalog(study)
        self.cache, self.hashes = cache, hashes
        self._found: dict[str, _Described] = {}

    def checked(self, with_cut: bool) -> Catalog:
        catalog = self.catalog
        for name, source in self.study.sources.items():
            catalog.hold(f"raw.{name}", f"SELECT {catalog.typed_columns(source, ())} LIMIT 0")
        self._hold_layer("sdtm")
        if with_cut:
            catalog.doubts += self._check_cuts()
        self._hold_layer("adam")
        self._check_edit_checks()
        return catalog

    def _hold_layer(self, layer: Layer) -> None:
        """Datasets are tried side by side first. Any that fails is tried again in its turn, which decides the error."""
        catalog, datasets = self.catalog, self.study.layer(layer)
        with catalog.threads() as pool:
            for ready in in_rounds(datasets):
                tries = {one.full_name: pool.submit(self._described_in_thread, one) for one in ready}
                wait(tries.values())
                if any(attempt.exception() for attempt in tries.values()):
                    break
                for dataset in ready:
                    self._hold(dataset, tries[dataset.full_name].result())
        for dataset in datasets:
            if (name := dataset.full_name) not in self._found:
                self._hold(dataset, self._described(catalog, dataset))
            # In the study's order.
            catalog.dictionary[name] = catalog.dictionary.pop(name)
            catalog.doubts += self._found[name].doubts

    def _described_in_thread(self, dataset: Dataset) -> _Described:
        with self.catalog.for_another_thread() as catalog:
            return self._described(catalog, dataset)

    def _described(self, catalog: Catalog, dataset: Dataset) -> _Described:
        hashes, make = self.hashes, partial(_describe, catalog, dataset)
        made_from = [hashes.dataset(catalog, dataset), [hashes.shapes.get(one) for one in dataset.inputs]]
        return self.cache.recall(dataset.full_name, made_from, make, _Described.to_json, _Described.from_json)

    def _hold(self, dataset: Dataset, found: _Described) -> None:
        catalog, name = self.catalog, dataset.full_name
        catalog.hold(name, found.no_rows)
        catalog.labels[name], catalog.dictionary[name], self._found[name] = found.labels, found.entries, found
        codelists = [entry.codelist for entry in found.entries.values() if entry.is_output]
        self.hashes.shapes[name] = digest([found.no_rows, found.labels, codelists, dataset.mapping.keys])

    def _check_cuts(self) -> list[Finding]:
        hashes = self.hashes
        domains = [
            (hashes.dataset(self.catalog, one), hashes.shapes[one.full_name])
            for one in self.study.layer("sdtm")
        ]
        made_from = [hashes.shared, domains, hashes.outside(self.catalog, self.study.header.cuts)]
        make = partial(_try_cuts, self.catalog)
        return self.cache.recall("cuts", made_from, make, findings_to_json, findings_from_json)

    def _check_edit_checks(self) -> None:
        hashes = self.hashes
        made_from = [hashes.shared, hashes.shapes, hashes.outside(self.catalog, self.study.checks)]
        self.cache.recall("edit checks", made_from, partial(_try_edit_checks, self.catalog))


def _try_cuts(catalog: Catalog) -> list[Finding]:
    cuts = [cut for cut in catalog.study.header.cuts.values() if cut.per_subject]
    return [
        finding
        for cut in cuts or [Cut(date=Text("2000-01-01"))]
        for finding in apply_cut(catalog, cut, with_data=False)
    ]


def _try_edit_checks(catalog: Catalog) -> None:
    for stage in ("validate", "sdtm", "adam"):
        run_edit_checks(catalog, stage)


def _describe(catalog: Catalog, dataset: Dataset) -> _Described:
    with build(catalog, dataset, with_data=False) as built:
        labels = built.description.labels
        entries = Describer(catalog, built.plan).entries(built.types, labels)
        return _Described(built.no_rows(), labels, entries, built.findings)


def stored_dictionary(empty: Catalog, recipe: str) -> StoredDictionary:
    files = {f"raw.{name}": str(source.file) for name, source in empty.study.sources.items()}
    return StoredDictionary(recipe, empty.dictionary, files)
