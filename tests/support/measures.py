"""Sample measures, one of each type, and a way to report them."""

OCCUPANCY_BANDS = [
    {"name": "Normal", "color": "green"},
    {"name": "Full", "color": "yellow", "at_least": 90},
    {"name": "Over", "color": "red", "at_least": 110},
]
MEASURES = [
    {"slug": "census", "name": "ED census", "plausible_max": 300, "stale_after": "4h"},
    {"slug": "ed-beds", "name": "ED beds", "decimals": 0},
    {
        "slug": "occupancy",
        "name": "Occupancy",
        "type": "formula",
        "formula": "100 * census / ed-beds",
        "unit": "%",
        "decimals": 0,
        "bands": OCCUPANCY_BANDS,
    },
    {"slug": "nedocs", "name": "NEDOCS", "type": "nedocs"},
    {
        "slug": "decon",
        "name": "Decon",
        "type": "choice",
        "choices": ["Ready", "Down"],
        "bands": [{"name": "Down", "color": "red", "answers": ["Down"]}],
    },
    {"slug": "on-call", "name": "On call", "type": "text"},
    {"slug": "drill", "name": "Last drill", "type": "date", "plausible_max": 0},
]
NEDOCS_179 = {
    "patients": 35,
    "ed_beds": 35,
    "admits": 14,
    "inpatient_beds": 350,
    "ventilated": 1,
    "longest_admit_hours": 21,
    "door_to_bed_hours": 10,
}


def report(api, values, facility="cedar", **body):
    return api.call("POST", f"facilities/{facility}/measures/", {"values": values, **body})
