"""Failures on standard error, without a traceback."""

import logging
import os

from sapwood.errors import SapwoodError

log = logging.getLogger("sapwood")
_DISK_ADVICE = "Check the path, its permissions and the free space."


def report_failure(failure: Exception, study: str | None = None) -> int:
    """Say what went wrong, and return the exit status."""
    if os.environ.get("SAPWOOD_DEBUG"):
        raise failure
    if isinstance(failure, SapwoodError):
        message = str(failure)
    elif isinstance(failure, OSError):
        message = f"{failure.filename or 'a file'}: {failure.strerror or failure}. {_DISK_ADVICE}"
    elif type(failure).__name__ == "IOException":
        message = f"{failure}. {_DISK_ADVICE}"
    elif isinstance(failure, MemoryError) or type(failure).__name__ == "OutOfMemoryException":
        message = "there is not enough memory. Raise SAPWOOD_MEMORY, or free some."
    else:
        message = (
            f"Sapwood met a fault of its own ({type(failure).__name__}: {failure}). "
            "Please report it, with the output of the same command under SAPWOOD_DEBUG=1."
        )
    log.error("%s: %s", f"{study} failed" if study else "error", message)
    return failure.exit_status if isinstance(failure, SapwoodError) else 1
