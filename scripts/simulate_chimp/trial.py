"""What happens to the volunteers, before anybody writes it down."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from random import Random

SEED = 2023
WASH_DAYS = [*range(15), 25]
DIARY_DAYS = [*range(11), 14, 25]


@dataclass
class Volunteer:
    number: int
    screened: datetime
    arm: str | None = None
    # log10 copies/mL, on the days with detectable virus.
    load: dict[int, float] = field(default_factory=dict)
    # How strongly an infection, or another cold, is felt.
    illness: float = 0
    missed_washes: tuple[int, ...] = ()
    last_day: int = 25

    @property
    def id(self) -> str:
        return f"CHIMP-B-{self.number:02}"

    def at(self, day: int, hour: int, minute: int = 0) -> datetime:
        """A moment on a day after inoculation, which is 12 days after screening."""
        return self.screened.replace(hour=hour, minute=minute) + timedelta(days=12 + day)

    def attended(self, days: list[int]) -> list[int]:
        return [day for day in days if self.arm and day <= self.last_day]

    def unwell(self, day: int) -> float:
        return self.illness * max(0, 1 - abs(day - 6) / 4.5)

    def random(self, purpose: str) -> Random:
        """A stream of its own, so that a change to one form leaves the others as they are."""
        return Random(f"{SEED} {self.number} {purpose}")


@dataclass
class Trial:
    screened: list[Volunteer]
    placebo: list[Volunteer]
    active: list[Volunteer]

    @property
    def randomised(self) -> list[Volunteer]:
        return [one for one in self.screened if one.arm]


def _blocks(random: Random, size: int) -> list[str]:
    arms: list[str] = []
    while len(arms) < size:
        block = ["Palivizumab", "Placebo"] * (1 if size - len(arms) == 2 else random.choice([1, 2]))
        random.shuffle(block)
        arms += block
    return arms


def _infect(one: Volunteer, height: float) -> None:
    random = one.random("infection")
    peak_day, peak = random.choice([5, 6, 6, 7]), random.gauss(height, 0.6)
    for day in range(2, 15):
        level = peak - (1.3 * (peak_day - day) if day < peak_day else 0.7 * (day - peak_day))
        if level > 3.1:
            one.load[day] = level + random.uniform(-0.15, 0.15)
    one.illness = random.uniform(0.8, 1.6)


def enrol() -> Trial:
    """30 volunteers in five weekly groups, of whom two fail screening."""
    screened = [Volunteer(n, datetime(2023, 9, 27, 10) + timedelta(weeks=(n - 1) // 6)) for n in range(1, 31)]
    eligible = [one for one in screened if one.number not in (9, 22)]
    for one, arm in zip(eligible, _blocks(Random(SEED), len(eligible)), strict=True):
        one.arm = arm
    placebo, active = ([one for one in eligible if one.arm == arm] for arm in ("Placebo", "Palivizumab"))
    for one in placebo[:9]:
        _infect(one, 7.2)
    for one in active[:2]:
        _infect(one, 5.4)

    placebo[3].illness = 0.05  # infected without symptoms
    active[5].illness = 1.1  # a cold that is not RSV
    active[2].load = {1: 3.9, 2: 3.6, 3: 3.2}  # the inoculum lingers: only one positive day after day 2
    placebo[1].missed_washes = (8,)
    active[6].missed_washes = (5, 6)
    placebo[8].last_day = 9
    return Trial(screened, placebo, active)
