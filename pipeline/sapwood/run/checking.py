"""`sapwood check`: the mappings on no rows, and their examples. What has passed is tried again if it changes."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue

from sapwood.audit.lineage import MAPPINGS_CACHE, DescribedStudy
from sapwood.build.cache import Cache
from sapwood.build.folders import Folders
from sapwood.catalog import Catalog
from sapwood.check.examples import Examples
from sapwood.check.in_memory import declares_cuts
from sapwood.check.mapping_hashes import MappingHashes
from sapwood.run.report_stages import check_outputs
from sapwood.spec.document import Text
from sapwood.spec.example import Example
from sapwood.spec.study import Study

# With fewer for each thread, preparing its catalog costs more than it saves.
_EXAMPLES_A_THREAD = 4


class StudyCheck:
    def __init__(self, study: Study, folders: Folders, cache: Cache) -> None:
        self.study, self.path = study, folders.out / MAPPINGS_CACHE
        self.cache, self.hashes = cache, MappingHashes(study)
        self.empty = self._empty_catalog()
        check_outputs(self.empty, self.cache, self.hashes)

    def _empty_catalog(self) -> Catalog:
        return DescribedStudy(self.study, self.cache, self.hashes).checked(declares_cuts(self.study))

    def _another_catalog(self) -> Catalog:
        """It starts with all that the first has learnt of the study's SQL."""
        catalog = self._empty_catalog()
        catalog.known_types, catalog.analyser = self.empty.known_types, self.empty.analyser
        return catalog

    def failures(self, examples: dict[Text, Example]) -> dict[Text, str]:
        """What went wrong in each example that fails, in their order."""
        first = Examples(self.empty)
        made_from = {name: first.made_from(example, self.hashes) for name, example in examples.items()}
        due: SimpleQueue[Text] = SimpleQueue()
        for name in examples:
            if self.cache.get(f"example {name}", made_from[name]) is None:
                due.put(name)
        found: dict[Text, str | Exception | None] = {}

        def take_turns(runner: Examples) -> None:
            with suppress(Empty):
                while True:
                    name = due.get_nowait()
                    try:
                        found[name] = runner.failure(examples[name])
                    except Exception as error:
                        found[name] = error

        threads = max(1, min(self.empty.thread_count, due.qsize() // _EXAMPLES_A_THREAD))
        runners = [first, *(Examples(self._another_catalog()) for _ in range(threads - 1))]
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(take_turns, runners))
        for name in [name for name, outcome in found.items() if outcome is None]:
            self.cache.put(f"example {name}", made_from[name], "passed")
        # A folder that cannot be written only makes the next check slower.
        with suppress(OSError):
            if self.cache.has_changed:
                self.cache.write(self.path)
        failures: dict[Text, str] = {}
        for name in examples:
            if isinstance(outcome := found.get(name), Exception):
                raise outcome
            failures |= {name: outcome} if outcome else {}
        return failures
