"""Four cohorts, each challenged in three weekly groups of five."""

import math
from datetime import datetime, timedelta
from itertools import count
from random import Random

from .person import Person, Story
from .stories import STORIES

FIRST_CHALLENGES = [
    datetime(2022, 9, 6),
    datetime(2022, 11, 29),
    datetime(2023, 4, 12),
    datetime(2023, 7, 18),
]
BLOCKS = [[0, 3, 6, 12, 20]] * 3 + [[0, 0, 9, 9, 9]]
LAST_DAY = 5
# What the site wrote, and how it was coded.
COMPLAINTS = [
    ("Headache", "Headache"),
    ("headache - frontal", "Headache"),
    ("Left IVC tenderness", "Cannula site pain"),
    ("Pain at cannula, R arm", "Cannula site pain"),
    ("Back ache", "Back pain"),
    ("Loose stools", "Diarrhoea"),
    ("Nausea", "Nausea"),
    ("Abdominal cramps", "Abdominal cramps"),
    ('Rash under dressing, "itchy"', "Contact dermatitis"),
    ("Dry cough", "Dry cough"),
]
SYMPTOMS = [("Sore throat", "Sore throat"), ("Chills", "Chills"), ("Generalised muscle aches", "Myalgia")]


def chance_of_protection(concentration: float) -> float:
    """The truth behind the data: a sigmoid Emax curve that reaches 90% at about 9 ng/mL."""
    return 1 / (1 + math.exp(1.2 - 7 * concentration**1.5 / (9**1.5 + concentration**1.5)))


def run_trial(random: Random) -> list[Person]:
    people, stories = [], dict(STORIES)
    for cohort, (first, block) in enumerate(zip(FIRST_CHALLENGES, BLOCKS, strict=True), start=1):
        for week in range(3):
            day = first + timedelta(weeks=week)
            for dose in random.sample(block, len(block)):
                person = _screen(cohort, day, random)
                scripted = stories.pop((cohort, dose), None) if week == dose % 3 or week == 2 else None
                _admit(person, dose, scripted, random)
                people.append(person)
            for _ in range(random.randint(1, 3)):
                people.append(person := _screen(cohort, day, random))
                reason = random.randint(1, 5)
                person.forms["screening"] |= {"eligible": int(reason > 3), "not_enrolled": reason}
    people.sort(key=lambda person: person.consent)
    for number, person in enumerate(people, start=1):
        person.number = number
    _add_slips([person for person in people if "challenge" in person.forms])
    return people


def _screen(cohort: int, day: datetime, random: Random) -> Person:
    consent = day - timedelta(days=random.randint(8, 27))
    person = Person(cohort, consent, day + timedelta(hours=9, minutes=random.randrange(0, 60, 5)))
    races = random.choices([[1], [2], [3], [4], [1, 2], []], [68, 17, 4, 3, 6, 2])[0]
    person.forms["screening"] = {
        "consent_date": consent.date(),
        "cohort": cohort,
        "age": min(40, 18 + int(random.gammavariate(2.5, 3))),
        "sex": random.randint(1, 2),
        "ethnicity": random.choices([1, 2, 3], [8, 88, 4])[0],
        **{f"race___{code}": int(code in races) for code in range(1, 5)},
        "eligible": 1,
    }
    return person


def _natural_course(concentration: float, random: Random) -> Story:
    if random.random() > chance_of_protection(concentration):
        onset = random.choice([22.5, 34, 34, 46.5, 46.5, 58, 70.5, 94.5])
        treated = onset / 24 + 0.7
        growth = [random.randint(2, 5) if day <= treated else random.randint(0, 1) for day in range(1, 6)]
        return Story(pharyngitis=onset, growth=tuple(growth))
    carried = random.random() > chance_of_protection(concentration * 0.55)
    return Story(growth=tuple(random.choice([0, 1, 2, 2, 3, 4]) * carried for _ in range(LAST_DAY)))


def _admit(person: Person, dose: int, scripted: Story | None, random: Random) -> None:
    person.allocated = dose
    person.dispensed = scripted.dispensed if scripted and scripted.dispensed else dose
    level = person.dispensed * random.lognormvariate(0, 0.18)
    story = scripted or _natural_course(level, random)
    _measure(person, random)

    # An ill participant is treated, and goes home two mornings later.
    home = min(LAST_DAY, int((story.pharyngitis + 10) // 24) + 2) if story.pharyngitis else LAST_DAY
    left = min(24 * home + 3, story.withdrawal[0] if story.withdrawal else math.inf)
    stopped, why = story.stop or ((story.pharyngitis + 1, 2) if story.pharyngitis else (24 * LAST_DAY + 1, 1))
    person.forms["infusion"] = {
        "infusion_start": person.at(-random.uniform(17, 20)),
        "infusion_stop": person.at(stopped),
        "infusion_reason": why,
    }
    if left > 0:
        person.forms["challenge"] = {"challenge_time": person.challenge}
    person.forms["discharge"] = {"discharge_time": person.at(left), "stay_outcome": 1}
    person.forms["end_of_study"] = {
        "end_date": person.at(24 * random.randint(28, 32)).date(),
        "end_outcome": 1,
    }
    if story.withdrawal:
        hours, reason, words = story.withdrawal
        person.forms["end_of_study"] = {
            "end_date": person.at(hours).date(),
            "end_outcome": reason,
            "end_details": words,
        }
        person.forms["discharge"]["stay_outcome"] = reason if hours == left else 1

    _examine(person, story, left, random)
    _sample(person, story, left, random)
    if story.has_concentrations:
        _assay(person, level, min(stopped, left), random)
    _record_events(person, story, left, random)


def _measure(person: Person, random: Random) -> None:
    height = round(random.gauss(166 if person.forms["screening"]["sex"] == 1 else 179, 7))
    person.forms["admission"] = {
        "admission_time": person.at(-23),
        "height": height,
        "weight": round(random.uniform(19.5, 29.5) * (height / 100) ** 2, 1),
        "sbp": round(random.gauss(118, 9)),
        "dbp": round(random.gauss(72, 7)),
        "pulse": round(random.gauss(70, 9)),
        "resp": random.randint(12, 18),
        "temp": round(random.gauss(36.6, 0.25), 1),
        "rand_time": person.at(-22),
    }


def _examine(person: Person, story: Story, left: float, random: Random) -> None:
    """Morning and evening. The rapid test is run only on a throat that looks and feels infected."""
    tonsils, onset = random.randint(0, 2), story.pharyngitis or math.inf
    for hours in [-21, *(24 * day + shift for day in range(LAST_DAY + 1) for shift in (-1.5, 10))]:
        if hours > left:
            break
        ill = onset - 1 <= hours < onset + 24
        sore = ill or (hours > 0 and random.random() < 0.12)
        signs = ill or (sore and random.random() < 0.3)
        swollen = ill or (signs and random.random() < 0.5)
        person.add(
            "throat",
            throat_time=person.at(hours),
            sore_throat=int(sore),
            throat_signs=int(signs),
            tonsil_size=tonsils + swollen * random.randint(1, 2),
            id_now=int(ill) if signs else None,
        )


def _sample(person: Person, story: Story, left: float, random: Random) -> None:
    person.swabs.append((person.at(-21), 0))
    usual, peak = random.lognormvariate(0.2, 0.7), random.lognormvariate(3.6, 0.55)
    person.chemistry += [
        (person.at(-21), "Creatinine", round(random.gauss(76, 11))),
        (person.at(-21), "Cystatin C", round(random.gauss(0.82, 0.09), 2)),
    ]
    for day in (-1, 1, 2, 3, 4, 5, 7):
        hours = -21 if day < 0 else 24 * day - 1.25
        if hours > left and (day <= LAST_DAY or story.withdrawal):
            continue
        if day > 0:
            person.swabs.append((person.at(hours), story.growth[day - 1] if day <= LAST_DAY else 0))
        rise = peak * math.exp(-(((hours - story.pharyngitis - 20) / 28) ** 2)) if story.pharyngitis else 0
        crp = story.crp.get(day, round((usual + rise * (day > 0)) * random.lognormvariate(0, 0.15), 1))
        procalcitonin = round((0.03 + crp / 400) * random.lognormvariate(0, 0.3), 2)
        person.chemistry += [
            (person.at(hours), "CRP", crp),
            (person.at(hours), "Procalcitonin", procalcitonin),
        ]


def _assay(person: Person, level: float, stopped: float, random: Random) -> None:
    """A sample soon after the bolus, then one every twelve hours while the infusion runs."""
    person.concentrations.append((person.at(-15), level * random.uniform(1.5, 2.5)))
    for hours in count(10.5, 12):
        if hours > stopped:
            break
        result = level * random.lognormvariate(0, 0.14)
        person.concentrations.append((person.at(hours), None if random.random() < 0.015 else result))


def _record_events(person: Person, story: Story, left: float, random: Random) -> None:
    events = [
        (random.uniform(-16, left + 40), *random.choice(COMPLAINTS)) for _ in range(random.randint(0, 4))
    ]
    if story.pharyngitis:
        events += [(story.pharyngitis - random.uniform(0, 6), *one) for one in random.sample(SYMPTOMS, 2)]
    entries = [
        (hours, {"ae_term": term, "ae_coded": coded, "ae_severity": random.choices([1, 2], [3, 1])[0]})
        for hours, term, coded in events
        if hours < left or not story.withdrawal
    ]
    for hours, fields in [*entries, *filter(None, [story.event])]:
        start, end = person.at(hours), person.at(hours + random.lognormvariate(3.4, 1))
        ongoing = random.random() < 0.03
        usual = {
            "ae_start_date": start.date(),
            "ae_start_time": f"{start:%H:%M}" if "ae_action" in fields or random.random() < 0.9 else None,
            "ae_stop_date": None if ongoing else end.date(),
            "ae_stop_time": None if ongoing or random.random() < 0.15 else f"{end:%H:%M}",
            "ae_serious": 0,
            "ae_strep": 0,
            "ae_related": int(fields["ae_coded"] in ("Diarrhoea", "Cannula site pain")),
            "ae_outcome": 2 if ongoing else 1,
            "ae_action": random.choices([1, 2], [3, 1])[0],
        }
        person.add("adverse_event", **usual | fields)
    if story.deviation:
        hours = story.stop[0] if story.stop else left
        person.add("deviation", deviation_date=person.at(hours).date(), deviation_text=story.deviation)
    elif left > 48 and random.random() < 0.1:
        words = random.choice(["Evening vital signs taken 2 h late", "Saliva sample missed", "ECG not filed"])
        person.add("deviation", deviation_date=person.at(30).date(), deviation_text=words)


def _add_slips(challenged: list[Person]) -> None:
    """The ordinary accidents of a site and its laboratories."""
    challenged[4].forms["admission"]["resp"] = None
    challenged[20].forms["admission"]["pulse"] = 38
    challenged[7].swabs[0] = (challenged[7].swabs[0][0], 1)
    challenged[26].swabs[2] = (challenged[26].swabs[2][0], None)
    time, test, _ = challenged[33].chemistry[4]
    challenged[33].chemistry[4] = (time, test, None)
    events = [event for person in challenged for event in person.repeats.get("adverse_event", [])]
    events[40] |= {
        "ae_start_time": "21:30",
        "ae_stop_date": events[40]["ae_start_date"],
        "ae_stop_time": "07:00",
    }
