"""Putting a finished download into raw/, whole and under a new name."""

import os
import shutil
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import IO


def land(content: IO[bytes], raw: Path, prefix: str, now: float) -> Path:
    """Copy `content` to `<prefix>_<UTC time>.zip`, taking the next free second if that name is used."""
    seconds = count(int(now))
    while True:
        target = raw / f"{prefix}_{datetime.fromtimestamp(next(seconds), UTC):%Y%m%d%H%M%S}.zip"
        if _claim_and_write(content, target):
            return target


def _claim_and_write(content: IO[bytes], target: Path) -> bool:
    # Creating the part file reserves the name against another pull, even on a share with no hard links.
    part = target.with_name(f".{target.stem}.part")
    try:
        file = part.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            is_free = not os.path.lexists(target)
            if is_free:
                content.seek(0)
                shutil.copyfileobj(content, file)
                file.flush()
                os.fsync(file.fileno())
        if is_free:
            part.rename(target)
            return True
    except BaseException:
        part.unlink(missing_ok=True)
        raise
    part.unlink()
    return False
