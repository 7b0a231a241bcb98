"""Checks that a download is the file that was asked for, and all of it."""

import csv
import zipfile
import zlib
from collections import deque
from typing import IO

from sapwood.pull.failures import TransientError

_LONGEST_CELL = 2**31 - 1


def check_zip(file: IO[bytes]) -> None:
    """Every member must unpack to its checksum, and one must be a CSV file."""
    try:
        with zipfile.ZipFile(file) as archive:
            damaged, names = archive.testzip(), archive.namelist()
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise TransientError("the download is not a whole, readable zip") from None
    if damaged is not None:
        raise TransientError("a file in the downloaded zip fails its checksum")
    if not any(name.lower().endswith(".csv") for name in names):
        raise TransientError("the downloaded zip holds no CSV file", "Check the account's export rights.")


def check_csv(file: IO[bytes]) -> None:
    """There must be a header, and a last row as wide. The rows between are the extractor's to judge."""
    usual_limit = csv.field_size_limit(_LONGEST_CELL)
    try:
        # Latin-1 takes any bytes, and only separators, quotes and line ends matter here.
        rows = filter(None, csv.reader((line.decode("latin-1") for line in file), delimiter=";"))
        header = next(rows, [])
        last_rows = deque(rows, maxlen=1)
    except csv.Error:
        raise TransientError("the download is not CSV") from None
    finally:
        csv.field_size_limit(usual_limit)
    names = [name for name in header if name]
    # The narrowest export has 6 columns. Their names are not checked, since Castor renames things.
    if len(names) < 6 or any(mark in name for name in names for mark in "<{"):
        raise TransientError("the download does not start with an export's header")
    if last_rows and len(last_rows[0]) < len(names):
        raise TransientError("the download is cut off inside its last row")
