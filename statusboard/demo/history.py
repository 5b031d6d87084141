"""A region's past, played by the simulated people through the real engine and ledger."""

from datetime import timedelta
from random import Random

from django.db import transaction
from django.utils import timezone

from diversion.actions.ledger import Ledger, Signature
from diversion.actions.requests import apply_request
from diversion.board.log import events_of
from diversion.models import RegionState
from diversion.offload.rows import running_offloads
from diversion.policy.requests import EndCondition
from regions.models import Region
from regions.roles import Role
from rollcall.actions import incidents
from rollcall.actions.timekeeping import end, open_call
from rollcall.models import Timetable
from rollcall.rows import incidents_of, with_beds
from statusboard.demo import (
    announcements,
    comments,
    disasters,
    forms,
    past_measures,
    past_polls,
    past_runs,
    past_statuses,
    polls,
    statuses,
)
from statusboard.demo.agenda import Agenda, Story
from statusboard.demo.announcement_scripts import scripts_for
from statusboard.demo.forms import FORMS_LEFT_OWED
from statusboard.demo.news import acknowledge_news
from statusboard.demo.past_ledger import PastLedger
from statusboard.demo.past_runs import RUNS
from statusboard.demo.past_statuses import BAD_DAYS
from statusboard.demo.plans import FIRST_REGION
from statusboard.demo.rhythm import minutes
from statusboard.demo.scene import Scene, quiet_hospitals, visitors_hospital
from statusboard.demo.statuses import NURSE
from statusboard.demo.units import PREFIX

__all__ = ["BAD_DAYS", "FORMS_LEFT_OWED", "LENGTH", "NURSE", "QUIET_END", "RUNS", "play"]

LENGTH = timedelta(days=100)
"""How far back statuses and their forms go."""
DETAILED = timedelta(weeks=3)
"""How far back roll calls and offloads go."""
QUIET_END = timedelta(hours=10)
"""A longer stop ends the visit: simulated people then take over what the visitor left."""
SHORTEST_GAP = timedelta(minutes=30)
"""After a shorter stop, the running simulator just carries on."""


@transaction.atomic
def play(region: Region, chance: Random) -> None:
    """Fill in what happened between a region's last event and now, for at most `LENGTH`."""
    row = RegionState.objects.select_for_update().get(pk=region.pk)
    now = timezone.now()
    last_event = events_of(region.pk).values_list("recorded", flat=True).last()
    start = max(last_event or now, now - LENGTH)
    if now - start < SHORTEST_GAP:
        return
    ledger = PastLedger(row, start)
    scene = Scene(region, ledger, chance)
    agenda = Agenda(ledger, now)
    if now - start > QUIET_END:
        agenda.add(_end_visit(scene))
    else:
        scene.left_alone = frozenset([visitors_hospital(scene.plan)])
    scene.busy_units.update(run.unit for run in running_offloads(region.pk))
    _settle_open_roll_call(scene)
    for story in _stories(scene, agenda):
        agenda.add(story)
    agenda.play()
    # What follows reads the log as it writes, so it takes an ordinary ledger.
    scene.ledger = Ledger(row)
    polls.confirm_changes(scene)
    polls.recount_beds(scene)
    acknowledge_news(scene)
    forms.file_past_forms(scene)
    # The roll calls from before the detailed weeks were not played, and must not count as missed.
    timetable = {"plan_version_id": ledger.version.id, "done_until": now, "next_due": now}
    Timetable.objects.update_or_create(region=region, defaults=timetable)


def _stories(scene: Scene, agenda: Agenda) -> list[Story]:
    plan = scene.plan
    quiet = quiet_hospitals(plan, agenda.end.astimezone(plan.zone).date())
    spared = quiet | {visitors_hospital(plan)}
    unfinished = running_offloads(scene.region.pk).filter(reference__startswith=PREFIX)
    counting_beds = with_beds(plan) if plan.bed_categories else []
    reporting = [slug for slug in plan.board_facilities if slug not in scene.left_alone]
    # The visitor is left one announcement to answer, and not one in every region.
    silent = spared if plan.slug == FIRST_REGION else quiet | scene.left_alone
    posting = set(plan.departments) - scene.left_alone
    return [
        *(_go_quiet(scene, agenda, slug) for slug in sorted(quiet)),
        past_statuses.status_story(scene, agenda, spared),
        past_statuses.last_hours_story(scene, agenda, spared),
        past_statuses.visitors_status_story(scene, agenda),
        *(past_runs.finish_story(scene, agenda, run) for run in unfinished),
        past_runs.runs_story(scene, agenda, DETAILED),
        past_runs.last_shift_story(scene, agenda),
        past_runs.visitors_shift_story(scene, agenda),
        past_runs.opening_story(scene, agenda),
        past_polls.roll_call_story(scene, agenda, DETAILED),
        *(past_polls.bed_count_story(scene, agenda, slug) for slug in counting_beds),
        *(past_polls.incident_story(scene, agenda, each) for each in past_polls.INCIDENTS),
        past_measures.crowding_story(scene, agenda, posting - quiet, past_measures.FRESH_MINUTES),
        past_measures.crowding_story(scene, agenda, posting & quiet, past_measures.STALE_MINUTES),
        *(past_measures.by_hand_story(scene, agenda, slug) for slug in reporting),
        *(comments.comment_story(scene, agenda, slug) for slug in reporting if slug not in spared),
        *(
            announcements.announcement_story(scene, agenda, script, silent)
            for script in scripts_for(plan)
        ),
        disasters.disaster_story(scene, agenda),
    ]


def _go_quiet(scene: Scene, agenda: Agenda, facility: str) -> Story:
    """Have a hospital confirm one last time, some 8 to 14 hours before the end."""
    moment = agenda.end - minutes(scene.chance, 490, 840)
    if moment > agenda.start:
        yield moment
        statuses.confirm(scene, facility)
    scene.quiet |= {facility}


def _settle_open_roll_call(scene: Scene) -> None:
    """Close a roll call that was open when the demo stopped, so that the next can open."""
    if call := open_call(scene.ledger):
        end(scene.ledger, call, scene.now, Signature())


def _end_visit(scene: Scene) -> Story:
    """Close the incidents, and end the conditions, that an earlier visitor left running."""
    yield scene.now + timedelta(hours=1)
    dispatcher = scene.actor(Role.DISPATCHER)
    for incident in incidents_of(scene.region.pk).filter(closed=None):
        incidents.close_incident(scene.ledger, dispatcher, incident.number)
    for condition in list(scene.state.conditions.values()):
        roles = scene.plan.condition[condition.condition].set_by
        if roles and condition.rule is None:
            officer = Signature(scene.actor(roles[0]).name, roles[0])
            apply_request(scene.ledger, EndCondition(roles[0], condition.condition), officer)
