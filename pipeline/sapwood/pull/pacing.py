"""The clock, and how long a reply asks us to wait."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from email.utils import mktime_tz, parsedate_tz

import httpx


@dataclass(frozen=True)
class Clock:
    """Unix time, and waiting."""

    now: Callable[[], float] = time.time
    sleep: Callable[[float], None] = time.sleep


def backoff(failures: int) -> float:
    """Seconds to wait after so many failures: 2, 4, 8 and so on, up to a minute."""
    return min(2.0**failures, 60)


def calls_are_spent(headers: httpx.Headers) -> bool:
    """Whether the reply says that its endpoint takes no more calls in this window."""
    return number(headers.get("X-RateLimit-Remaining")) == 0


def requested_wait(response: httpx.Response, now: float) -> float | None:
    """Seconds until the server will take the call again, if it says."""
    headers = response.headers
    # Measure against the server's own clock, since ours may be minutes off.
    now = _http_date(headers.get("Date")) or now
    # With calls remaining, a 429 is about something else, such as the number of running exports.
    limited = calls_are_spent(headers) or (
        response.status_code == 429 and "X-RateLimit-Remaining" not in headers
    )
    moment = number(headers.get("X-RateLimit-Retry-After")) if limited else None
    if moment is None:
        seconds = number(headers.get("Retry-After"))
        moment = _http_date(headers.get("Retry-After")) if seconds is None else now + seconds
    # Both clocks are given in whole seconds, so one more is sure to be past the moment.
    return None if moment is None or moment < now else moment - now + 1


def number(value: object) -> float | None:
    """A finite number that a server sent, as a number or as text."""
    try:
        parsed = float(str(value))
    except ValueError:
        return None
    return parsed if math.isfinite(parsed) else None


def _http_date(text: str | None) -> float | None:
    parts = parsedate_tz(text)
    return mktime_tz(parts) if parts and parts[0] <= 9999 else None
