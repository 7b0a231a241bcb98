"""Optional parts of Sapwood, and how to install one that is missing."""

import re
import shlex
from importlib.metadata import requires
from importlib.util import find_spec


def requirements(extra: str) -> list[str]:
    marked = (line.partition(";") for line in requires("sapwood") or [])
    return [
        wanted.strip() for wanted, _, marker in marked if re.search(f"extra == ['\"]{extra}['\"]", marker)
    ]


def missing_extra(extra: str) -> str | None:
    """The end of a sentence that says what to install, or None if it is all there.

    It names the extra's own packages, because no registry knows Sapwood by name.
    """
    wanted = requirements(extra)
    if all(find_spec(re.split(r"[^\w-]", one)[0].replace("-", "_")) for one in wanted):
        return None
    return f"Sapwood's extra `{extra}`. Install it with: pip install {shlex.join(wanted)}"
