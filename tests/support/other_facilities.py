"""The small county with facilities that are not EDs: a sobering center and a psychiatric unit."""

from tests.support.advice import CATH_LAB, NEEDS_CATH

HARBOR = {
    "slug": "harbor",
    "name": "Harbor House",
    "kind": "other",
    "kind_name": "Sobering center",
    "statuses": ["divert", "closed", "no-ct"],
    "own_patients": ["drunk"],
    "latitude": 40.04,
    "longitude": -75,
}
WILLOW = {
    "slug": "willow",
    "name": "Willow",
    "kind": "hospital",
    "statuses": ["closed"],
    "own_patients": ["psych"],
    "latitude": 40.5,
    "longitude": -75,
}
CONTROL = {"slug": "control", "name": "Control", "kind": "dispatch-center"}


def with_others(*others, advice=()):
    """Give a plan's parts. With no facilities named, it has Harbor House and Willow."""
    rules = [NEEDS_CATH, *advice]
    return CATH_LAB | {
        "facilities": [*(others or (HARBOR, WILLOW)), *CATH_LAB["facilities"], CONTROL],
        "patient_flags": [
            *CATH_LAB["patient_flags"],
            {"slug": "drunk", "name": "Intoxicated"},
            {"slug": "psych", "name": "Psychiatric"},
            {"slug": "insists", "name": "Insists", "about_request": True},
        ],
        "advice": [{"slug": f"rule-{number}", **rule} for number, rule in enumerate(rules)],
    }
