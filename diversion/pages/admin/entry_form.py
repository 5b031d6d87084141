"""The form for one entry of the draft, with what was wrong when it was last sent."""

import json
from dataclasses import replace

from django.http import JsonResponse, QueryDict

from diversion.planning import wording
from diversion.planning.comparing import say, sentence_for
from diversion.planning.controls import Control, controls_for
from diversion.planning.drafts import Draft
from diversion.planning.entries import ClashError, with_entry
from diversion.planning.sections import Section, names_in
from diversion.policy.plan import Plan
from diversion.policy.planfile.reading import UnreadablePlanError
from diversion.policy.planfile.shapes import Json
from regions.pages.base import Context

KEYS_FOR_ANY_FACILITY = ("facilities", "also_at")
"""The keys of rules that take any facility on the board. Others, and sectors, take only EDs."""


class EntryForm:
    def __init__(self, draft: Draft, section: Section, slug: str | None, kind: Json) -> None:
        self.draft, self.section, self.slug = draft, section, slug
        self.shape, self.owner = section.shape.of(kind), section.owner_of(kind)

    def initial(self, query: QueryDict) -> Json:
        """Give the values with which a new entry starts."""
        return {}

    def key_at_fault(self, plan: Plan, slug: str) -> str:
        """Name the field that shows an edit's new problems, or none to show them above the form."""
        return ""

    def adapt(self, controls: list[Control]) -> None:
        """Fit the controls to what the draft holds."""
        if self.section.key in ("sectors", "rules", "advice"):
            self._offer_facilities(controls)

    def show(
        self, entry: Json, base: Json | None, errors: dict[str, list[str]] | None = None
    ) -> Context:
        document, unplaced = self.draft.document, dict(errors or {})
        controls = controls_for(self.shape, self.owner, entry, document)
        controls = [control for control in controls if control.name != "slug" or not self.slug]
        for control in controls:
            control.errors = unplaced.pop(control.name, [])
        self.adapt(controls)
        more = [control for control in controls if control.seldom_needed]
        return {
            "draft": self.draft,
            "section": self.section,
            "slug": self.slug,
            "title": self._title(),
            "kind": self.owner if self.section.shape.kinds else "",
            "purpose": self.shape.description if self.section.shape.kinds else self.section.purpose,
            "controls": [control for control in controls if not control.seldom_needed],
            "more": more,
            "more_open": any(control.in_use or control.errors for control in more),
            "base": json.dumps(base),
            "failed": bool(errors),
            "errors": [text for texts in unplaced.values() for text in texts],
            "places": self._places() if self.section.key == "sectors" else [],
        }

    def _title(self) -> str:
        """Name the entry as the draft has it. One that was removed meanwhile is new again."""
        names = names_in(self.draft.document, self.section.key)
        if self.slug is not None and self.slug in names:
            return names[self.slug]
        if self.section.shape.kinds:
            return f"New rule: {wording.say_kind(self.owner)}"
        return f"New {self.section.noun}"

    def _offer_facilities(self, controls: list[Control]) -> None:
        """Offer only the facilities that the entry can use, and those that it already names."""
        plan = self.draft.plan
        for control in controls:
            if control.source and control.source.key == "facilities":
                is_for_any = control.name in KEYS_FOR_ANY_FACILITY
                known = plan.board_facilities if is_for_any else plan.departments
                kept = {*known, *(control.value or ())}
                control.options = [option for option in control.options if option[0] in kept]

    def _places(self) -> list[Json]:
        plan = self.draft.plan
        return [
            {"slug": f.slug, "name": f.label, "latitude": f.latitude, "longitude": f.longitude}
            for f in plan.facilities
            if f.slug in plan.departments and f.latitude is not None
        ]

    def by_key(self, error: UnreadablePlanError) -> dict[str, list[str]]:
        depth = 2 if self.section.many else 0 if self.section.key == "region" else 1
        errors: dict[str, list[str]] = {}
        for location, cause in error.faults:
            key, *inner = location[depth:] or ("",)
            if len(inner) > 1 and isinstance(inner[0], int):
                cause = f"Row {inner[0] + 1}, {wording.label(str(key), str(inner[1]))}: {cause}"
            errors.setdefault(str(key), []).append(cause)
        return errors

    def say_clash(self, clash: ClashError) -> dict[str, list[str]]:
        if clash.theirs is None:
            return {
                "": ["Another admin removed this while you were editing. Save again to restore it."]
            }
        keys, document = self.shape.keys, self.draft.document
        theirs = {
            key: say(keys[key].shape, key, clash.theirs.get(key), document)
            for key in clash.keys
            if key in keys
        }
        errors = {
            key: [f"Another admin changed this to: {value}."] for key, value in theirs.items()
        }
        return errors | {"": ["You both changed the same thing. Save again to keep what is below."]}

    def new_problems(self, plan: Plan) -> list[str]:
        known = {(p.section.key, p.slug, p.text) for p in self.draft.problems}
        problems = replace(self.draft, plan=plan).problems
        return [
            f"{p.name}: {p.text}" for p in problems if (p.section.key, p.slug, p.text) not in known
        ]

    def preview(self, entry: Json) -> JsonResponse:
        try:
            plan, slug = with_entry(self.draft, self.section, self.slug, None, entry)
        except UnreadablePlanError as error:
            errors = self.by_key(error)
            labels = [wording.label(self.owner, key) for key in errors if key]
            sentence = f"Fill in or correct: {', '.join(labels)}." if labels else ""
            return JsonResponse({"sentence": sentence, "problems": errors.get("", [])})
        sentence = sentence_for(plan, self.section, slug)
        return JsonResponse({"sentence": sentence, "problems": self.new_problems(plan)})
