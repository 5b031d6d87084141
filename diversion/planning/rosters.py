"""A plan with a roster's hospitals in it."""

from diversion.planning.sections import taken_slugs
from diversion.policy.plan import Plan
from diversion.policy.planfile.contradictions import find_contradictions
from diversion.policy.planfile.reading import UnreadablePlanError, plan_to_document, readable_plan
from regions.files.text import FileError
from regions.roster.matching import Match, match_roster
from regions.roster.reading import Roster

MOST_FACILITIES = 1000


def matches_in(plan: Plan, roster: Roster) -> list[Match]:
    document = plan_to_document(plan)
    return match_roster(roster.hospitals, document["facilities"], taken_slugs(document))


def with_matches(plan: Plan, matches: list[Match]) -> Plan:
    document = plan_to_document(plan)
    facilities = {entry["slug"]: entry for entry in document["facilities"]}
    facilities |= {match.entry["slug"]: match.entry for match in matches}
    if len(facilities) > MOST_FACILITIES:
        raise FileError(
            f"That would make {len(facilities):,} facilities, and a region holds at most "
            f"{MOST_FACILITIES:,}. Narrow it by state or county."
        )
    try:
        result = readable_plan(document | {"facilities": list(facilities.values())})
        faults = [fault for fault in find_contradictions(result) if fault[0][0] == "facilities"]
    except UnreadablePlanError as error:
        faults = error.faults
    rows = {match.entry["slug"]: match.hospital.row for match in matches if match.action == "add"}
    for location, cause in faults:
        if row := rows.get(list(facilities)[int(location[1])]):
            raise FileError(f"Row {row}: {cause} Give it another name.")
    return result
