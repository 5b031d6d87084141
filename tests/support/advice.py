"""Asking the pure engine for advice, and a small county to ask about."""

from diversion.policy.advice.deciding import advise
from diversion.policy.advice.places import Whereabouts, candidates
from tests.support.bench import Bench
from tests.support.plans import SMALL


def ask(bench, *flags, abroad=None, **where):
    places = candidates(bench.plan, bench.state, Whereabouts(**where), abroad or {})
    return advise(bench.plan, places, set(flags))


def slug_of(advice, otherwise="-"):
    return advice.destination.slug if advice.destination else otherwise


def words_of(advice):
    return " ".join(advice.instructions + advice.reasons)


def hospitals(*extras):
    """Five hospitals in a line, 10 km apart, with any extra keys for the first few."""
    entries = [entry for entry in SMALL["facilities"] if "kind" not in entry]
    extras = [*extras, *[{}] * len(entries)]
    return [
        entry | {"latitude": 40 + 0.09 * number, "longitude": -75} | extras[number]
        for number, entry in enumerate(entries)
    ]


AT_ASH = (40, -75)
CATH_LAB = {
    "capabilities": [{"slug": "trauma", "name": "Trauma"}, {"slug": "cath", "name": "Cath lab"}],
    "facilities": hospitals(
        {"capabilities": ["trauma", "cath"]}, {}, {}, {"capabilities": ["cath"]}
    ),
    "statuses": [
        *SMALL["statuses"],
        {
            "slug": "no-cath",
            "name": "Cath Lab Diversion",
            "colour": "pink",
            "turns_away": "some",
            "closes": ["cath"],
        },
    ],
    "patient_flags": [
        {"slug": "stemi", "name": "STEMI"},
        {"slug": "trauma", "name": "Trauma"},
        {"slug": "critical", "name": "Critical", "cannot_wait": True},
    ],
}
NEEDS_CATH = {"kind": "needs", "capability": "cath", "patients": ["stemi"]}
NEEDS_TRAUMA = {"kind": "needs", "capability": "trauma", "patients": ["trauma"]}
DIVERTS_STEMI = {"kind": "diverts", "statuses": ["no-cath"], "patients": ["stemi"]}
DETOUR = {"kind": "detour", "longest": "5m"}


def county(*advice, board=""):
    entries = [{"slug": f"rule-{number}", **rule} for number, rule in enumerate(advice)]
    bench = Bench(advice=entries, **CATH_LAB)
    for entry in board.split():
        bench.set(*entry.split(":"))
    return bench
