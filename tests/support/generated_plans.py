"""Random plans that load: their own hospitals, statuses, lines, rules and advice."""

import json

from hypothesis import strategies as st

from diversion.policy.planfile.reading import parse_plan

HOSPITALS = ["ash", "birch", "cedar", "dogwood", "elm", "fir", "gum"]
CAPABILITIES = ["trauma", "cath", "ct"]
# `critical` cannot wait, `insists` is about a request, and `own` is for limited-purpose hospitals.
FLAGS = ["critical", "trauma", "stemi", "stroke", "own", "insists"]
NEEDED_BY = {"trauma": "trauma", "cath": "stemi", "ct": "stroke"}
DIVERSIONS = ["divert", "purple", "no-trauma", "no-cath", "no-ct"]
CLOSURES = ["closed", "shutdown"]
# Within about 70 km, so that some trips are far and some are not.
POSITIONS = st.tuples(st.integers(0, 60), st.integers(0, 60)).map(
    lambda steps: (40 + steps[0] / 100, -75 + steps[1] / 100)
)


def some(items, least=0, most=None):
    return st.lists(st.sampled_from(items), min_size=least, max_size=most, unique=True)


def rarely(draw):
    return draw(st.integers(0, 3)) == 0


def _facilities(draw):
    facilities = []
    for slug in HOSPITALS[: draw(st.integers(3, len(HOSPITALS)))]:
        latitude, longitude = draw(POSITIONS)
        entry = {"slug": slug, "name": slug.title(), "latitude": latitude, "longitude": longitude}
        entry["capabilities"] = draw(some(CAPABILITIES))
        if rarely(draw):
            entry |= {"limited_purpose": True, "own_patients": draw(some(["own"]))}
        facilities.append(entry)
    facilities[0]["capabilities"] = sorted({*facilities[0]["capabilities"], "trauma"})
    return facilities


def _statuses(draw):
    kinds = {
        "caution": ("nobody", []),
        "divert": ("most", []),
        "purple": ("most", []),
        "closed": ("all", []),
        "shutdown": ("all", []),
        "no-trauma": ("some", ["trauma"]),
        "no-cath": ("some", ["cath"]),
        "no-ct": ("some", ["ct"]),
    }
    return [
        {
            "slug": slug,
            "name": slug.replace("-", " ").title(),
            "colour": "red",
            "turns_away": whom,
            "closes": closes,
            "line": draw(st.sampled_from(["ed", "ed", None] if not closes else ["ed", None, None])),
            "outage": slug in DIVERSIONS and draw(st.booleans()),
        }
        for slug, (whom, closes) in kinds.items()
    ]


def _status_rules(draw):
    def follower(status):
        return draw(st.sampled_from([None, "caution", *(s for s in DIVERSIONS if s != status)]))

    rules = [
        {"kind": "time-limit", "statuses": [status], "length": "1h", "then": follower(status)}
        for status in draw(some([*CLOSURES, *DIVERSIONS], most=4))
    ]
    counted = {"sector": "all", "also_counts": draw(some(CLOSURES, most=1))}
    limit = draw(st.integers(1, 2))
    cap = {"kind": "cap", **counted, "statuses": ["divert"], "limit": limit}
    limits = [
        cap | {"when_exceeded": "refuse"},
        cap | {"when_exceeded": "open-all", "condition": "all-open", "lasts": "2h"},
        {"kind": "rotation", **counted, "status": "divert", "limit": limit, "condition": "turns"},
    ]
    others = [
        {
            "kind": "cap",
            "sector": "trauma",
            "statuses": ["no-trauma"],
            "limit": 0,
            "when_exceeded": "await-approval",
        },
        {"kind": "suspend", "condition": "storm", "statuses": ["divert", "no-trauma"]},
        {"kind": "preclude", "status": "closed", "bars": ["purple"]},
        {"kind": "override", "force_open": "3h"},
        {"kind": "update-due", "statuses": ["shutdown"], "every": "90m", "when_missed": "end"},
        {"kind": "threshold", "statuses": CLOSURES, "notice": "shut", "message": "{scope} shut."},
        {
            "kind": "offload-trigger",
            "units": 2,
            "waiting": "20m",
            "status": "divert",
            "action": "set",
            "notice": "queue",
        },
    ]
    return [*rules, *draw(some_of(limits, most=1)), *draw(some_of(others))]


def some_of(entries, most=None):
    return some(list(range(len(entries))), most=most).map(lambda ns: [entries[n] for n in ns])


def _advice(draw, facilities):
    """No rule here sets one of the ten rules aside, except that one may hand over the choice."""
    rules = []
    for capability in draw(some(CAPABILITIES)):
        need = {"kind": "needs", "capability": capability, "patients": [NEEDED_BY[capability]]}
        softeners = [{}, {}, {"if_possible": True}, {"within": "20m"}, {"within": "45m"}]
        rules.append(need | {"rank": draw(st.integers(1, 3))} | draw(st.sampled_from(softeners)))
    slugs = [entry["slug"] for entry in facilities]
    optional = [
        {"kind": "diverts", "statuses": ["divert"]},
        {"kind": "must-take", "statuses": ["divert"], "patients": ["insists"]},
        {"kind": "excludes", "facilities": draw(some(slugs, 1, 1)), "patients": ["stroke"]},
        {"kind": "no-choice", "patients": ["stemi"], "statuses": draw(some(["caution"]))},
        {"kind": "detour", "longest": draw(st.sampled_from(["10m", "25m"]))},
    ]
    for_a_need = {"patients": list(NEEDED_BY.values())}
    # These would keep a patient with no flags from an open ED, which tests of the board rely on.
    optional += [
        {"kind": "all-divert", "statuses": ["divert"], "nearest": 2, **for_a_need},
        {"kind": "all-divert", "statuses": ["purple"], "nearest": 2, "ask": "a", **for_a_need},
        {"kind": "prefer", "status": "divert", "over": "purple", **for_a_need},
    ]
    return [*rules, *draw(some_of(optional))]


def _with_slugs(entries):
    return [{"slug": f"{entry['kind']}-{n}", **entry} for n, entry in enumerate(entries)]


@st.composite
def generated_plans(draw):
    facilities = _facilities(draw)
    slugs = [entry["slug"] for entry in facilities]
    centers = [entry["slug"] for entry in facilities if "trauma" in entry["capabilities"]]
    marks = {"critical": {"cannot_wait": True}, "insists": {"about_request": True}}
    document = {
        "format": 1,
        "slug": "generated",
        "name": "Generated County",
        "time_zone": "America/New_York",
        "public_board": True,
        "capabilities": [{"slug": slug, "name": f"{slug} care"} for slug in CAPABILITIES],
        "facilities": facilities,
        "sectors": [
            {"slug": "all", "name": "All", "members": slugs},
            {"slug": "few", "name": "Few", "members": draw(some(slugs, 1, 2))},
            {"slug": "trauma", "name": "Centers", "specialty": "trauma", "members": centers},
        ],
        "statuses": _statuses(draw),
        "conditions": [
            {"slug": "all-open", "name": "All Open"},
            {"slug": "turns", "name": "Turns"},
            {"slug": "storm", "name": "Storm", "set_by": ["duty-officer"]},
        ],
        "rules": _with_slugs(_status_rules(draw)),
        "patient_flags": [
            {"slug": slug, "name": slug.title(), **marks.get(slug, {})} for slug in FLAGS
        ],
        "advice": _with_slugs(_advice(draw, facilities)),
    }
    return parse_plan(json.dumps(document))
