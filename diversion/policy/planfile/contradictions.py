"""Faults that show only when the parts of a plan are read together."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from diversion.measures.catalog import measure_faults
from diversion.policy.coverage import UNCOVERED
from diversion.policy.plan import Plan
from diversion.policy.records import REGION, Key
from diversion.policy.rules.base import Rule
from diversion.policy.rules.cap import Cap
from diversion.policy.rules.eligibility import Eligibility
from diversion.policy.rules.offload import OffloadTrigger
from diversion.policy.rules.rotation import Rotation
from diversion.policy.rules.threshold import Threshold
from diversion.policy.rules.time_limit import TimeLimit
from regions.files.outlines import Location
from regions.names import fold, suggest
from regions.parts import FacilityKind

Fault = tuple[Location, str]
SECTIONS = (
    "capabilities",
    "facilities",
    "sectors",
    "neighbours",
    "statuses",
    "conditions",
    "fields",
    "roll_call_order",
    "bed_categories",
    "measures",
    "rules",
    "patient_flags",
    "advice",
    "messages",
)
# A replayed row or an event names its scope by slug alone, and likewise its status or condition.
NAMESPACES = (("facilities", "sectors", "neighbours"), ("statuses", "conditions"))
RESERVED = {"facilities": [REGION], "sectors": [REGION], "fields": ["reason"]}


class Reach(NamedTuple):
    """A rule with what it covers, worked out once for comparing it with every other."""

    rule: Rule
    notices: set[tuple[str, str]]
    keys: set[Key]


def find_contradictions(plan: Plan) -> list[Fault]:
    # Rules can be read only once every member of a sector can hold a status.
    if faults := list(_misplaced_facilities(plan)):
        return faults
    faults = [*_clashing_names(plan), *_unfilled_advisements(plan), *_muddled_roll_calls(plan)]
    faults += [*_misplaced_statuses(plan), *measure_faults(plan)]
    reaches = [Reach(rule, _notices(plan, rule), set(rule.governs(plan))) for rule in plan.rules]
    for position, (rule, notices, _) in enumerate(reaches):
        faults += [(("rules", position), text) for text in rule.contradictions(plan)]
        if any(kind == UNCOVERED for kind, _ in notices):
            faults.append((("rules", position), f'The notice "{UNCOVERED}" is built in.'))
    for position, advice in enumerate(plan.advice):
        faults += [(("advice", position), text) for text in advice.contradictions(plan)]
    raised = {UNCOVERED, *(kind for reach in reaches for kind, _ in reach.notices)}
    for position, message in enumerate(plan.messages):
        if message.notice and message.notice not in raised:
            hint = suggest(message.notice, filter(None, raised))
            faults.append((("messages", position), f'No rule raises "{message.notice}". {hint}'))
        elif message.notice and message.topic != "notice":
            faults.append((("messages", position), "It names a notice, so its topic is notice."))
    return [*faults, *_conflicts(reaches)]


def clashing_slugs(plan: Plan) -> Iterator[Fault]:
    taken: dict[tuple[tuple[str, ...], str], str] = {}
    for section in SECTIONS:
        namespace = next((group for group in NAMESPACES if section in group), (section,))
        for position, entry in enumerate(getattr(plan, section)):
            location = section, position, "slug"
            if entry.slug in RESERVED.get(section, ()):
                yield location, f'"{entry.slug}" is reserved. Choose another slug.'
            elif other := taken.get((namespace, entry.slug)):
                yield location, f'"{entry.slug}" is already used in {other}.'
            taken[namespace, entry.slug] = section


def _misplaced_facilities(plan: Plan) -> Iterator[Fault]:
    departments = set(plan.departments)
    for position, sector in enumerate(plan.sectors):
        members = set(sector.members)
        for slug in sector.members + sector.listed:
            if slug not in departments:
                yield ("sectors", position), f'"{slug}" is not an emergency department.'
            elif (
                sector.specialty
                and slug in members
                and sector.specialty not in plan.facility[slug].capabilities
            ):
                yield ("sectors", position), f'"{slug}" lacks the capability "{sector.specialty}".'


def _misplaced_statuses(plan: Plan) -> Iterator[Fault]:
    """Find the facilities that list statuses which they cannot hold, or need not list."""
    for position, entry in enumerate(plan.facilities):
        if not entry.statuses:
            continue
        location = "facilities", position, "statuses"
        if entry.is_ed:
            advice = "Leave this empty, and limit a status with an eligibility rule."
            yield location, f"An emergency department can hold every status. {advice}"
        elif entry.kind == FacilityKind.DISPATCH_CENTRE:
            yield location, "A dispatch center holds no status. Remove these, or change its kind."
        else:
            for rule in plan.rules_of(Eligibility):
                barred = [status for status in entry.statuses if status in rule.statuses]
                if barred and not rule.allows(plan, entry.slug):
                    cause = f'The rule "{rule.slug}" keeps "{barred[0]}" from this facility.'
                    yield location, f"{cause} Change that rule, or remove the status here."


def _clashing_names(plan: Plan) -> Iterator[Fault]:
    for section in ("facilities", "statuses"):
        owners: dict[str, str] = {}
        for position, entry in enumerate(getattr(plan, section)):
            for name in (entry.slug, entry.name, *entry.aliases):
                if (owner := owners.setdefault(fold(name), entry.slug)) != entry.slug:
                    yield (section, position), f'"{name}" already means "{owner}".'


def _unfilled_advisements(plan: Plan) -> Iterator[Fault]:
    for position, status in enumerate(plan.statuses):
        for slug in re.findall(r"\{([^{}]*)\}", status.advisement):
            if slug not in plan.field:
                hint = suggest(slug, plan.field)
                yield ("statuses", position, "advisement"), f'There is no field "{slug}". {hint}'


def _muddled_roll_calls(plan: Plan) -> Iterator[Fault]:
    hosts: dict[str, str] = {}
    for position, participant in enumerate(plan.roll_call_order):
        for clock in participant.times:
            if clock not in plan.roll_calls.times:
                yield ("roll_call_order", position), f"There is no roll call at {clock:%H:%M}."
        for month in participant.hosts_in:
            if (other := hosts.setdefault(month, participant.slug)) != participant.slug:
                yield ("roll_call_order", position), f'"{other}" already hosts in {month}.'


def _notices(plan: Plan, rule: object) -> set[tuple[str, str]]:
    if isinstance(rule, Threshold):
        return {(rule.notice, scope) for scope in rule.scopes(plan)}
    if isinstance(rule, OffloadTrigger):
        kinds = rule.notice, rule.closing_notice
        return {(kind, facility) for kind in kinds for facility in plan.receiving_facilities}
    return set()


def _conflicts(reaches: list[Reach]) -> Iterator[Fault]:
    """Find, for each rule, the first earlier one that it conflicts with."""
    for position, later in enumerate(reaches):
        for earlier in reaches[:position]:
            if text := _conflict(earlier, later):
                yield ("rules", position), f'It conflicts with "{earlier.rule.slug}": {text}'
                break


def _conflict(earlier: Reach, later: Reach) -> str | None:
    first, second = earlier.rule, later.rule
    if shared := earlier.notices & later.notices:
        return f'both raise the notice "{min(shared)[0]}" for the same place.'
    if isinstance(first, Cap | Rotation) and isinstance(second, Cap | Rotation):
        return _conflicting_caps(first, second, same_keys=earlier.keys == later.keys)
    if isinstance(first, Eligibility) and isinstance(second, Eligibility):
        both = set(first.statuses) & set(second.statuses)
        if both and first.roles and second.roles and not set(first.roles) & set(second.roles):
            return f'between them, no role may set "{min(both)}".'
    if isinstance(first, TimeLimit) and isinstance(second, TimeLimit):
        alike = (first.set_by, first.renewable) == (second.set_by, second.renewable)
        if alike and (keys := earlier.keys & later.keys):
            return f'both limit "{min(keys)[1]}" in the same way, so one would never apply.'
    return None


def _conflicting_caps(
    first: Cap | Rotation, second: Cap | Rotation, *, same_keys: bool
) -> str | None:
    if first.sector != second.sector:
        return None
    if first.condition and first.condition == second.condition:
        return f'both start "{first.condition}" in "{first.sector}".'
    if not same_keys:
        return None
    if isinstance(first, Rotation) and isinstance(second, Rotation):
        return "both rotate the same hospitals."
    if first.limit == second.limit and first.also_counts == second.also_counts:
        return "they set the same limit, so only one can say what happens beyond it."
    return None
