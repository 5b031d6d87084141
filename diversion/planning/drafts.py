"""A region's draft as it stands. With no unpublished change, it is the plan in force."""

import hashlib
import json
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple
from uuid import UUID

from diversion.models import RegionState
from diversion.planning.comparing import Change, compare
from diversion.planning.merging import merge
from diversion.planning.sections import Section, sections
from diversion.planning.titles import rule_titles
from diversion.plans import Version, stored_version
from diversion.policy.plan import Plan
from diversion.policy.planfile.contradictions import find_contradictions
from diversion.policy.planfile.reading import (
    UnreadablePlanError,
    plan_from_document,
    plan_to_document,
    readable_plan,
)
from diversion.policy.planfile.shapes import Json
from regions.models import PlanDraft, Region

# Where a contradiction in one rule names another, by the slug that a plan file would use.
OTHER_RULE = re.compile(r'(?<=conflicts with ")[^"]+|(?<=^")[^"]+(?=" is owed by)')


class Problem(NamedTuple):
    section: Section
    slug: str
    name: str
    text: str


@dataclass
class Draft:
    """It can always be read, but may have problems that keep it from being published."""

    plan: Plan
    live: Version
    base_id: UUID
    """The version that it was made from. It is the live one unless the two could not be merged."""
    source: str = ""

    @cached_property
    def document(self) -> Json:
        return plan_to_document(self.plan)

    @cached_property
    def changes(self) -> list[Change]:
        return compare(self.live.plan, self.plan)

    @cached_property
    def problems(self) -> list[Problem]:
        found = []
        titles = rule_titles(self.plan, self.plan.rules)
        for (key, position, *_), text in find_contradictions(self.plan):
            section, entry = sections()[str(key)], self.document[str(key)][position]
            name = section.name_of(entry, self.document)
            titled = OTHER_RULE.sub(lambda slug: titles.get(slug[0], slug[0]), text)
            found.append(Problem(section, entry["slug"], name, titled))
        return found

    @property
    def outdated(self) -> bool:
        return self.base_id != self.live.id

    @cached_property
    def mark(self) -> str:
        """Differs once anyone has changed the draft or the plan in force."""
        content = json.dumps([self.live.number, self.document], sort_keys=True)
        return hashlib.sha256(content.encode()).hexdigest()[:20]


def draft_of(region: Region) -> Draft:
    """What has been published since the draft began is merged into it."""
    row = PlanDraft.objects.filter(region=region).first()
    live = stored_version(
        RegionState.objects.values_list("plan_version", flat=True).get(pk=region.pk)
    )
    if row is None:
        return Draft(live.plan, live, live.id)
    own = plan_from_document(row.document)
    if row.base_id != live.id:
        documents = map(plan_to_document, (stored_version(row.base_id).plan, own, live.plan))
        base, mine, theirs = documents
        with suppress(UnreadablePlanError):
            return Draft(readable_plan(merge(base, mine, theirs, [])), live, live.id)
    return Draft(own, live, row.base_id, row.source)
