"""The editor: a list for each section of the draft, and a form for each entry."""

import json

from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from diversion.actions.drafting import CHANGED_MEANWHILE, DraftChange, Edit
from diversion.pages.admin.entry_form import EntryForm
from diversion.pages.admin.measure_form import MeasureForm
from diversion.planning import wording
from diversion.planning.comparing import compare, say, sentence_for
from diversion.planning.controls import read_entry
from diversion.planning.drafts import Draft, draft_of
from diversion.planning.entries import ClashError, with_entry, with_entry_moved, without_entry
from diversion.planning.sections import Section, names_in, sections
from diversion.policy.planfile.reading import UnreadablePlanError, plan_to_document, readable_plan
from diversion.policy.planfile.shapes import Json
from regions.access import Actor
from regions.pages.base import Page, admin_page, done
from regions.people import RefusalError

SUMMARIES = {
    "facilities": ("kind", "capabilities"),
    "sectors": ("members", "listed"),
    "statuses": ("turns_away", "reasons"),
    "conditions": ("description", "set_by"),
    "roll_call_order": ("times", "weekdays", "hosts_in"),
    "bed_categories": ("description", "plausible"),
    "patient_flags": ("description", "group"),
    "fields": ("type", "choices"),
}
SELF_EXPLANATORY = {"kind", "description", "members", "type"}


class NewProblemsError(Exception):
    """An edit would give the draft problems, and the admin has not said to save it anyway."""

    def __init__(self, problems: list[str], key: str = "") -> None:
        self.problems = problems
        self.key = key
        """The field that shows them. With none, they stand above the form."""


def _section(key: str) -> Section:
    if key not in sections():
        raise Http404
    return sections()[key]


def _summary(draft: Draft, section: Section, entry: Json) -> str:
    """Describe an entry under its name: by its sentence if it has one, or by its main values."""
    values = []
    for key in filter(entry.get, SUMMARIES.get(section.key, ())):
        value = say(section.shape.keys[key].shape, key, entry[key], draft.document)
        label = "" if key in SELF_EXPLANATORY else f"{wording.label(section.key, key)}: "
        values.append(label + value)
    return sentence_for(draft.plan, section, entry["slug"]) or " · ".join(values)


def section_page(request: HttpRequest, region: str, section: str) -> HttpResponseBase:
    many = section not in sections() or sections()[section].many
    return (_list_page if many else entry_page)(request, region, section=section)


def _move_entry(actor: Actor, part: Section, slug: str, by: int) -> None:
    message = f"Reordered the {part.title.lower()}."
    DraftChange(actor, lambda draft: Edit(with_entry_moved(draft, part, slug, by), message)).save()


@admin_page("admin/section.html")
def _list_page(request: HttpRequest, actor: Actor, section: str) -> Page:
    part = _section(section)
    for direction, by in (("up", -1), ("down", 1)):
        if slug := request.POST.get(direction):
            _move_entry(actor, part, slug, by)
            return redirect(f"{request.path}#{slug}")
    draft = draft_of(actor.region)
    verbs = {change.slug: change.verb for change in draft.changes if change.section is part}
    names = names_in(draft.document, part.key)
    rows = [
        {
            "entry": entry,
            "name": names[slug],
            "summary": _summary(draft, part, entry),
            "verb": verbs.get(slug),
            "problems": [p.text for p in draft.problems if p.section is part and p.slug == slug],
        }
        for slug, entry in part.entries(draft.document).items()
    ]
    return {"draft": draft, "section": part, "rows": rows}


@admin_page("admin/entry.html")
def entry_page(request: HttpRequest, actor: Actor, section: str, entry: str | None = None) -> Page:
    part, draft = _section(section), draft_of(actor.region)
    slug = entry if part.many else ""
    stored = part.entries(draft.document).get(slug) if slug is not None else None
    kind = request.POST.get("rule-kind") or (stored or request.GET).get("kind")
    if (entry and not stored and request.method != "POST") or (entry and not part.many):
        raise Http404
    if part.shape.kinds and kind not in part.shape.kinds:
        kinds = [(k, wording.say_kind(k), s.description) for k, s in part.shape.kinds.items()]
        return {"draft": draft, "section": part, "kinds": kinds}
    form_class = MeasureForm if part.key == "measures" else EntryForm
    form = form_class(draft, part, slug, {"kind": kind} if part.shape.kinds else {})
    if request.method != "POST":
        return form.show(stored or form.initial(request.GET), stored)
    try:
        base = json.loads(request.POST.get("base", ""))
    except (ValueError, RecursionError):
        base = None
    base = base if isinstance(base, dict) and slug is not None else None
    given = read_entry(form.shape, form.owner, request.POST)
    if "preview" in request.POST:
        return form.preview(given)

    def edit(draft: Draft) -> Edit:
        form.draft = draft
        plan, saved = with_entry(draft, part, slug, base, given)
        if (problems := form.new_problems(plan)) and "anyway" not in request.POST:
            raise NewProblemsError(problems, form.key_at_fault(plan, saved))
        name = names_in(plan_to_document(plan), part.key)[saved]
        what = f"the {part.noun} “{name}”" if part.many else f"the settings under {part.title}"
        return Edit(plan, f"{'Added' if slug is None else 'Edited'} {what}.")

    try:
        DraftChange(actor, edit).save()
    except UnreadablePlanError as error:
        return form.show(given, base, form.by_key(error))
    except ClashError as clash:
        return form.show(clash.merged, clash.theirs, form.say_clash(clash))
    except NewProblemsError as error:
        return form.show(given, base, {error.key: error.problems}) | {"may_insist": True}
    return done(request, "Saved in the draft.", "section", actor.region.slug, part.key)


@admin_page("admin/removal.html")
def removal_page(request: HttpRequest, actor: Actor, section: str, entry: str) -> Page:
    part = _section(section)
    draft = draft_of(actor.region)
    if request.POST and request.POST.get("seen") != draft.mark:
        raise RefusalError(CHANGED_MEANWHILE)
    if (stored := part.entries(draft.document).get(entry)) is None:
        return redirect(reverse("section", args=[actor.region.slug, part.key]))
    document, needing = without_entry(draft, part, entry)
    name = part.name_of(stored, draft.document)
    context = {"draft": draft, "section": part, "name": name}
    if needing:
        return context | {"needing": needing}
    plan = readable_plan(document)
    if not request.POST:
        return context | {"changes": compare(draft.plan, plan)}
    removal = Edit(plan, f"Removed the {part.noun} “{name}”.")
    DraftChange(actor, lambda _: removal, seen=draft.mark).save()
    return done(request, "Removed from the draft.", "section", actor.region.slug, part.key)
