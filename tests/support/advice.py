"""Asking the pure engine for advice."""

from diversion.policy.advice.deciding import advise
from diversion.policy.advice.places import Whereabouts, candidates


def ask(bench, *flags, abroad=None, **where):
    places = candidates(bench.plan, bench.state, Whereabouts(**where), abroad or {})
    return advise(bench.plan, places, set(flags))


def slug_of(advice, otherwise="-"):
    return advice.destination.slug if advice.destination else otherwise


def words_of(advice):
    return " ".join(advice.instructions + advice.reasons)
