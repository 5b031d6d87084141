"""What a new plan means for the runs under way."""

from collections.abc import Iterator

from diversion.offload.rows import running_offloads
from diversion.planning.impacts import Impact, PlanChange
from regions.names import join


def run_impacts(change: PlanChange) -> Iterator[Impact]:
    """Name the units bound for each hospital that goes away, and count the other runs."""
    runs = list(running_offloads(change.region.pk))
    neighbors = {entry.slug for entry in change.new.neighbours}
    staying = change.new.receiving_facilities
    leaving = {
        slug: change.old.say_scope(slug)
        for slug in change.old.receiving_facilities
        if slug not in staying
    }
    for entry in change.old.neighbours:
        if entry.slug not in neighbors and entry.slug not in staying:
            leaving[entry.slug] = entry.name
    for slug, name in leaving.items():
        units = [run.unit for run in runs if run.facility.slug == slug]
        if not units:
            continue
        fate = "becomes a neighbor" if slug in neighbors else "is no longer a destination"
        text = f"{name} {fate}. Runs under way to it can still be finished: {join(units)}."
        yield Impact(text, key=f"runs to {slug}")
    others = sum(run.facility.slug not in leaving for run in runs)
    if others:
        yield Impact(f"Runs under way that continue unchanged: {others}.", key="")
