"""The processor time of the pilot's SDTM and ADaM with each shortcut left out, as a ratio to that with all.

Usage, from the repository: python benchmarks/shortcuts.py [COPIES]   (by default 10)
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from pilot import HERE, copy_mappings, measure

# What to change in the engine, to leave each shortcut out.
WITHOUT = {
    "nothing": "",
    "steps in one pass": "narrow.NarrowTable.add = rows.WorkingTable.add",
    "Arrow columns": "shortcuts.suits_arrow = lambda _: False",
    "distinct values": "narrow.NarrowTable._by_distinct_value = lambda _, step: step",
    "arguments bound once": "arguments_once.ArgumentsOnce.of = lambda _, sql: sql",
    "shortening a long CASE": "long_cases._LONG = 10**12",
    "ranges of subjects": "parts.SOURCE_ROWS_A_PART = 10**12",
}
RUN = """
import sys
from sapwood.cli import main
from sapwood.derive import long_cases, narrow, parts, rows, shortcuts
from sapwood.sqltree import arguments_once
exec(sys.argv[1])
main(["run", "pilot", *sys.argv[2:]])
"""

if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        project = Path(temporary)
        raw, out = project / "raw", project / "out"
        copy_mappings(project)
        measure(sys.executable, HERE / "pilot.py", "--copy", *(sys.argv[1:] or [10]), raw, "parquet")
        folders = ["--raw", raw, "--out", out]
        measure(sys.executable, "-c", RUN, "", "--to", "extract", *folders, project=project)
        options = ["--only", "sdtm,adam", "--force", *folders]
        # In turn, so that a slow minute falls on all alike. The best of each counts.
        rounds = [
            [
                measure(sys.executable, "-c", RUN, change, *options, project=project)
                for change in WITHOUT.values()
            ]
            for _ in range(3)
        ]
        times = [min(run.processor_seconds for run in runs) for runs in zip(*rounds, strict=True)]
        sizes = [min(run.megabytes for run in runs) for runs in zip(*rounds, strict=True)]
        for name, time, size in zip(WITHOUT, times, sizes, strict=True):
            print(f"without {name:32} time {time / times[0]:4.2f}, memory {size / sizes[0]:4.2f}")
