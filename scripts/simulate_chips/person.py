"""What is known of one simulated volunteer."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

Form = dict[str, object]


@dataclass(frozen=True)
class Story:
    """A scripted course. Times are hours after the challenge; the defaults are of a quiet, healthy stay."""

    pharyngitis: float | None = None
    # The growth in each morning's swab, from day 1: 0 (none) to 5 (profuse).
    growth: tuple[int, ...] = (0, 0, 0, 0, 0)
    # CRP that is fixed, by day.
    crp: dict[int, float] = field(default_factory=dict)
    # When the infusion stopped early, and the form's code for why.
    stop: tuple[float, int] | None = None
    # When the participant left, the form's code for why, and the site's words.
    withdrawal: tuple[float, int, str] | None = None
    # When an event began, and its fields.
    event: tuple[float, Form] | None = None
    dispensed: int | None = None
    deviation: str | None = None
    has_concentrations: bool = True


@dataclass
class Person:
    cohort: int
    consent: datetime
    # The planned time, whether or not the challenge took place.
    challenge: datetime
    number: int = 0
    allocated: int | None = None
    dispensed: int | None = None
    forms: dict[str, Form] = field(default_factory=dict)
    repeats: dict[str, list[Form]] = field(default_factory=dict)
    swabs: list[tuple[datetime, int | None]] = field(default_factory=list)
    chemistry: list[tuple[datetime, str, float | None]] = field(default_factory=list)
    concentrations: list[tuple[datetime, float | None]] = field(default_factory=list)

    def at(self, hours: float) -> datetime:
        return self.challenge + timedelta(minutes=round(hours * 60))

    def add(self, form: str, **values: object) -> None:
        self.repeats.setdefault(form, []).append(values)
