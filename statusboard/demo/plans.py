"""The demo's copies of the shipped plans, which gain made-up measures and one made-up facility."""

from typing import Any

from diversion.plan_files import open_plan
from diversion.policy.plan import Plan
from diversion.policy.planfile.reading import plan_from_document, plan_to_document

Entry = dict[str, Any]

FIRST_REGION = "rhode-island"
ED_MEASURES: list[Entry] = [
    {
        "slug": "ed-census",
        "name": "ED census",
        "description": "Patients in the ED now, the waiting room included.",
        "decimals": 0,
        "plausible_max": 250,
        "stale_after": "4h",
    },
    {
        "slug": "ed-spaces",
        "name": "ED spaces",
        "description": "Staffed treatment spaces, occupied or not.",
        "decimals": 0,
        "plausible_max": 150,
        "shown_on_board": False,
    },
    {
        "slug": "occupancy",
        "name": "Occupancy",
        "type": "formula",
        "formula": "100 * ed-census / ed-spaces",
        "unit": "%",
        "decimals": 0,
        "bands": [{"name": "Over capacity", "color": "orange", "at_least": 120}],
        "shown_on_board": False,
    },
    {"slug": "nedocs", "name": "NEDOCS", "type": "nedocs", "stale_after": "4h"},
    {
        "slug": "decon",
        "name": "Decon",
        "type": "choice",
        "description": "Whether the decontamination room can be used.",
        "choices": ["Ready", "Limited", "Down"],
        "bands": [
            {"name": "Ready", "color": "green", "answers": ["Ready"]},
            {"name": "Limited", "color": "yellow", "answers": ["Limited"]},
            {"name": "Down", "color": "red", "answers": ["Down"]},
        ],
        "shown_on_board": False,
    },
    {
        "slug": "supervisor-on-call",
        "name": "House supervisor",
        "type": "text",
        "description": "Name and direct number.",
        "roles": ["dispatcher", "duty-officer"],
        "shown_on_board": False,
    },
    {
        "slug": "last-drill",
        "name": "Last MCI drill",
        "type": "date",
        "plausible_max": 0,
        "shown_on_board": False,
    },
    {
        "slug": "o-negative",
        "name": "O-negative blood",
        "description": "Units on hand.",
        "unit": "units",
        "decimals": 0,
        "plausible_max": 200,
        "shown_on_board": False,
    },
]
OPEN_BEDS: Entry = {
    "slug": "non-ed-beds",
    "name": "Non-ED beds",
    "description": "Open and staffed beds at a facility that is not an ED.",
    "decimals": 0,
    "plausible_max": 100,
    "shown_on_board": False,
}
SOBERING_ENTRIES: dict[str, Entry] = {
    "facilities": {
        "slug": "harborlight",
        "name": "Harborlight Sobering Center (made up)",
        "short_name": "Harborlight",
        "kind": "other",
        "kind_name": "Sobering center",
        "statuses": ["internal-disaster"],
        "own_patients": ["sobering"],
        "latitude": 41.818,
        "longitude": -71.42,
        "phone": "401-555-0140",
    },
    "patient_flags": {
        "slug": "sobering",
        "name": "Intoxicated only",
        "description": "Awake and walking, with no injury or illness. Made up for the demo.",
    },
}
"""What the first region's plan gains, by its section."""


def _only_if_otherwise_well(plan: Plan, center: str) -> Entry:
    """Make the rule that keeps a patient with any other flag from the sobering center."""
    return {
        "slug": "sobering-only",
        "kind": "excludes",
        "patients": [flag.slug for flag in plan.patient_flags if not flag.about_request],
        "facilities": [center],
    }


def demo_plan(name: str) -> Plan:
    """Copy a shipped plan, with its public board on and the demo's additions."""
    shipped, _ = open_plan(name)
    document = plan_to_document(shipped) | {"public_board": True}
    others = [slug for slug in shipped.board_facilities if slug not in shipped.departments]
    if shipped.slug == FIRST_REGION:
        for section, entry in SOBERING_ENTRIES.items():
            document[section] = [*document[section], entry]
        center = SOBERING_ENTRIES["facilities"]["slug"]
        document["advice"].append(_only_if_otherwise_well(shipped, center))
        others.append(center)
    measures = [measure | {"eds_only": True} for measure in ED_MEASURES]
    if others:
        measures.append(OPEN_BEDS | {"facilities": others})
    return plan_from_document(document | {"measures": [*document.get("measures", []), *measures]})
