"""The rare courses that the plan provides for, by cohort and allocated dose."""

from .person import Form, Story


def _event(term: str, coded: str, **more: object) -> Form:
    return {"ae_term": term, "ae_coded": coded, "ae_severity": 2, "ae_action": 2} | more


_SERIOUS = {"ae_serious": 1, "ae_severity": 3, "ae_action": 4}

STORIES: dict[tuple[int, int], Story] = {
    (1, 12): Story(
        stop=(-3, 5),
        withdrawal=(-3, 4, "Positive SARS-CoV-2 test on the morning of the challenge"),
        event=(-4, _event("COVID-19, asymptomatic", "COVID-19", ae_severity=1, ae_action=1)),
    ),
    (1, 20): Story(
        stop=(40, 3),
        event=(39, _event("Hives on trunk & both arms", "Urticaria", ae_related=1, ae_action=3)),
    ),
    (1, 6): Story(growth=(1, 4, 2, 3, 1), crp={3: 20}),
    (1, 3): Story(
        pharyngitis=34,
        growth=(3, 5, 5, 1, 0),
        crp={1: 12, 2: 48},
        withdrawal=(52, 2, "Felt too unwell to stay; took antibiotics home"),
    ),
    (2, 0): Story(
        growth=(0, 0, 0, 0, 0),
        stop=(30, 6),
        event=(29, _event("Probable streptococcal cellulitis, neck", "Cellulitis", ae_strep=1, **_SERIOUS)),
    ),
    (2, 12): Story(
        dispensed=6,
        deviation="Pharmacy prepared every bag from the wrong kit; found at reconciliation",
    ),
    (2, 20): Story(
        crp={7: 34}, event=(24 * 17, _event("Broken wrist (cycling)", "Wrist fracture", **_SERIOUS))
    ),
    (3, 3): Story(
        pharyngitis=82,
        growth=(3, 4, 5, 5, 1),
        crp={1: 3, 2: 9, 3: 17, 4: 56},
        stop=(55, 4),
        deviation="Midline blocked and could not be replaced; infusion not restarted",
    ),
    (3, 6): Story(stop=(60, 6), event=(59, _event("Fainted, cut to scalp, CT head", "Syncope", **_SERIOUS))),
    (3, 20): Story(withdrawal=(24 * 28, 3, "No answer to three calls")),
    (4, 9): Story(stop=(31, 5), withdrawal=(31, 2, "Family emergency")),
    (4, 0): Story(
        pharyngitis=46,
        growth=(4, 5, 2, 0, 0),
        has_concentrations=False,
        deviation="Penicillin samples thawed in transit (> 4 h at room temperature)",
    ),
}
