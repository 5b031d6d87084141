"""Simulated nurses and duty officers: starting, renewing, ending and confirming statuses.

What they do next follows from the region's state alone, so they carry on after a restart and
work around whatever a visitor has done.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta
from functools import lru_cache
from random import Random
from typing import NamedTuple

from diversion.board.forms import StatusForm, status_forms
from diversion.policy import requests
from diversion.policy.plan import Plan
from diversion.policy.records import Episode, Flag, FlagKind, Pending
from diversion.policy.requests import Outcome
from regions.roles import Role
from statusboard.demo.inventions import WEIGHTS, filled_in
from statusboard.demo.rhythm import busyness, minutes, status_bounds
from statusboard.demo.scene import Scene

NURSE = Role.HOSPITAL
TIME_FOR_THE_VISITOR = timedelta(minutes=2)
"""How long the visitor's own request waits for the simulated duty officer."""
TIME_TO_DECIDE = timedelta(minutes=20)
"""How long another hospital's request waits, so that a visitor can decide it first."""
USUAL_LENGTH = timedelta(hours=2, minutes=30)
RENEWAL_LEAD = timedelta(minutes=8)
NOT_WORTH_RENEWING = timedelta(minutes=30)
ANSWER_TIME = timedelta(minutes=4)
ENDING_SOON = timedelta(minutes=15)
REST_AFTER_STATUS = timedelta(hours=1)
QUIET_CONFIRMS_AFTER = timedelta(hours=20)
SHARE_OF_CLOSURES = 0.005
"""The share of new statuses that are closures, at the times when a hospital may close."""
DENIAL = "Another hospital nearby is already diverting. Call back in an hour."


class FollowUp(NamedTuple):
    """Something that a simulated person will ask for, and when."""

    due: datetime
    request: requests.FacilityRequest


@lru_cache(maxsize=1000)
def _length_needed(facility: str, since: datetime) -> timedelta:
    """Draw how long a hospital needs a status. An episode always draws the same length."""
    drawn = 125 * Random(f"{facility} {since}").lognormvariate(0, 0.6)
    return timedelta(minutes=round(min(max(drawn, 40), 480)))


def _needed_until(episode: Episode) -> datetime:
    return episode.since + _length_needed(episode.facility, episode.since)


def _likely_end(episode: Episode) -> datetime:
    end = _needed_until(episode)
    return min(end, episode.expiry.at) if episode.expiry else end


def _follow_episode(scene: Scene, episode: Episode) -> Iterator[FollowUp]:
    """End a status when it is no longer needed, and renew it until then."""
    end = _needed_until(episode)
    yield FollowUp(end, requests.ClearStatus(episode.role, *episode.key))
    status = scene.plan.status[episode.status]
    may_expire = not (status.is_closure or status.outage)
    for timer in episode.timers:
        if timer.kind not in ("limit", "update"):
            continue
        if timer.ends and may_expire and end < timer.at + NOT_WORTH_RENEWING:
            continue
        # An update that is owed to a roll call cannot be given ahead of it.
        due = timer.at + TIME_TO_DECIDE if timer.late_at else timer.at - RENEWAL_LEAD
        if episode.renewed < due < end:
            yield FollowUp(due, requests.SetStatus(episode.role, *episode.key))


def _follow_flag(scene: Scene, flag: Flag) -> Iterator[FollowUp]:
    """Answer an alarm, or report that broken equipment works again."""
    due = flag.since + ANSWER_TIME
    key = flag.facility, flag.status
    if flag.kind is FlagKind.OPENED:
        yield FollowUp(due, requests.Acknowledge(NURSE, flag.facility))
    elif flag.kind in (FlagKind.CLOSURE_LAPSED, FlagKind.CONFIRM_CLOSURE):
        yield FollowUp(due, requests.Confirm(NURSE, flag.facility))
    elif flag.kind is FlagKind.OUTAGE and key not in scene.state.episodes | scene.state.pending:
        yield FollowUp(flag.since + USUAL_LENGTH / 3, requests.ClearStatus(NURSE, *key))


def _follow_pending(scene: Scene, pending: Pending) -> FollowUp:
    """Approve the visitor's request, and another hospital's if the region has room."""
    officer = scene.plan.approvals.roles[0]
    approval = requests.Approve(officer, *pending.key)
    if pending.facility in scene.left_alone:
        return FollowUp(pending.since + TIME_FOR_THE_VISITOR, approval)
    due = pending.since + TIME_TO_DECIDE
    if len(hospitals_with_status(scene)) < status_bounds(scene.plan).most:
        return FollowUp(due, approval)
    return FollowUp(due, requests.Deny(officer, *pending.key, DENIAL))


def follow_ups(scene: Scene) -> list[FollowUp]:
    """List what the region's statuses, alarms and waiting requests call for, soonest first."""
    found = [_follow_pending(scene, pending) for pending in scene.state.pending.values()]
    for episode in scene.state.episodes.values():
        if episode.declared and episode.facility not in scene.left_alone:
            found.extend(_follow_episode(scene, episode))
    for flag in scene.state.flags.values():
        if flag.facility not in scene.left_alone:
            found.extend(_follow_flag(scene, flag))
    return sorted(found, key=lambda follow_up: follow_up.due)


def follow_up(scene: Scene) -> None:
    """Make each request that is due, unless the rules would refuse it or make it wait."""
    tried = set()
    while True:
        due = (each.request for each in follow_ups(scene) if each.due <= scene.now)
        request = next((request for request in due if request not in tried), None)
        if request is None:
            return
        tried.add(request)
        if scene.preview(request).decision.outcome not in (Outcome.REFUSED, Outcome.PENDING):
            scene.submit(request)


def hospitals_with_status(scene: Scene) -> set[str]:
    """Find the simulated EDs that have a status."""
    holders = {facility for facility, _ in scene.state.episodes}
    return holders.intersection(scene.plan.departments) - scene.left_alone


def starts_per_hour(plan: Plan, moment: datetime) -> float:
    """Say how often a new status is wanted, to hold the region between its bounds."""
    usual_count = status_bounds(plan).most * busyness(plan, moment)
    return usual_count * (timedelta(hours=1) / USUAL_LENGTH)


def keep_busy(scene: Scene, spared: Collection[str] = ()) -> None:
    """Start statuses until the region has its fewest, one of them a diversion.

    Those about to end do not count, so that their successors start first.
    """
    soon = scene.now + ENDING_SOON
    while True:
        holders = hospitals_with_status(scene)
        lasting = [
            episode
            for episode in scene.state.episodes.values()
            if episode.facility in holders and _likely_end(episode) > soon
        ]
        has_diversion = any(scene.plan.status[e.status].turns_away == "most" for e in lasting)
        enough = len({e.facility for e in lasting}) >= status_bounds(scene.plan).fewest
        if has_diversion and enough:
            return
        if not start_status(scene, spared, diversion=not has_diversion):
            return


def start_status(
    scene: Scene, spared: Collection[str] = (), *, diversion: bool = False, may_close: bool = False
) -> bool:
    """Put one more hospital on a status, if the region has room. Returns whether it did.

    With `may_close`, the status is on rare occasions a closure.
    """
    if len(hospitals_with_status(scene)) >= status_bounds(scene.plan).most:
        return False
    forms_of = _diversions if diversion else _everyday_forms
    if may_close and scene.chance.random() < SHARE_OF_CLOSURES:
        forms_of = _closures
    for facility in _candidates(scene, spared):
        if forms := forms_of(scene, facility):
            form = scene.chance.choices(forms, _weights(scene, forms))[0]
            if _submit_if(scene, Outcome.ACCEPTED, facility, form):
                return True
    return False


def request_approval(scene: Scene, spared: Collection[str] = ()) -> None:
    """Make a request that has to wait for the duty officer, if the rules hold any back."""
    if scene.state.pending:
        return
    for facility in _candidates(scene, spared):
        for form in _everyday_forms(scene, facility):
            if _submit_if(scene, Outcome.PENDING, facility, form):
                return


def request_diversion(scene: Scene, facility: str) -> None:
    """Request a hospital's usual diversion, whatever the rules will make of it."""
    diversions = _diversions(scene, facility)
    if diversions and facility not in hospitals_with_status(scene):
        form = filled_in(diversions[0], scene.chance)
        scene.submit(requests.SetStatus(NURSE, facility, diversions[0].slug, form))


def start_diversion(scene: Scene, facility: str) -> bool:
    """Put a hospital on a diversion that takes effect at once. Returns whether it did."""
    if facility in hospitals_with_status(scene):
        return False
    forms = _diversions(scene, facility)
    return any(_submit_if(scene, Outcome.ACCEPTED, facility, form) for form in forms)


def start_closure(scene: Scene, facility: str) -> bool:
    """Close a facility, if that disturbs no other. Returns whether it did."""
    forms = _closures(scene, facility)
    return any(_submit_if(scene, Outcome.ACCEPTED, facility, form) for form in forms)


def end_statuses(scene: Scene, facility: str) -> None:
    """End every status that a hospital has declared."""
    for episode in list(scene.state.episodes.values()):
        if episode.facility == facility and episode.declared:
            scene.submit(requests.ClearStatus(episode.role, *episode.key))


def end_oldest_status(scene: Scene) -> bool:
    """End a status ahead of its time, if the region can spare one. Returns whether it did."""
    if len(hospitals_with_status(scene)) <= status_bounds(scene.plan).fewest:
        return False
    for episode in sorted(scene.state.episodes.values(), key=lambda episode: episode.since):
        old_enough = scene.now - episode.since > USUAL_LENGTH / 3
        if old_enough and episode.declared and episode.facility not in scene.left_alone:
            scene.submit(requests.ClearStatus(episode.role, *episode.key))
            return True
    return False


def _candidates(scene: Scene, spared: Collection[str]) -> list[str]:
    """List the hospitals that could start a status, with the often crowded ones likelier first.

    One whose status has just ended rests, so that a visitor who opened it is not overruled.
    """
    state = scene.state
    rested_by = scene.now - REST_AFTER_STATUS
    taken = {key[0] for key in (*state.episodes, *state.pending, *state.flags)}
    taken |= {p.facility for p in state.past.values() if p.ended and p.ended > rested_by}
    free = [slug for slug in scene.attentive if slug not in taken and slug not in spared]
    return sorted(free, key=lambda slug: scene.chance.expovariate(_crowding(slug)))


@lru_cache(maxsize=1000)
def _crowding(facility: str) -> float:
    return Random(facility).uniform(0.3, 1) ** 2


def _forms(scene: Scene, facility: str) -> list[StatusForm]:
    return status_forms(scene.plan, scene.state, facility, NURSE, scene.now)


def _everyday_forms(scene: Scene, facility: str) -> list[StatusForm]:
    return [form for form in _forms(scene, facility) if form.turns_away != "all"]


def _closures(scene: Scene, facility: str) -> list[StatusForm]:
    return [form for form in _forms(scene, facility) if form.turns_away == "all"]


def _diversions(scene: Scene, facility: str) -> list[StatusForm]:
    return [form for form in _forms(scene, facility) if form.turns_away == "most"]


def _weights(scene: Scene, forms: list[StatusForm]) -> list[float]:
    """Favor the plan's first status of each kind, and the statuses that few hospitals have."""
    running = Counter(status for _, status in scene.state.episodes)
    listed = Counter[str]()
    weights = []
    for form in forms:
        listed[form.turns_away] += 1
        weight = WEIGHTS[form.turns_away] / listed[form.turns_away] ** 2
        weights.append(weight / (1 + running[form.slug]))
    return weights


def _submit_if(scene: Scene, outcome: Outcome, facility: str, form: StatusForm) -> bool:
    """Request a status only if it has that outcome and leaves the rest of the board as it is."""
    holders = sum(status == form.slug for _, status in scene.state.episodes)
    if holders >= max(2, status_bounds(scene.plan).most // 2):
        return False
    request = requests.SetStatus(NURSE, facility, form.slug, filled_in(form, scene.chance))
    decision, after, _ = scene.preview(request)
    undisturbed = all(after.episodes.get(key) == e for key, e in scene.state.episodes.items())
    raises_notice = not after.notices.keys() <= scene.state.notices.keys()
    if decision.outcome is not outcome or raises_notice or not undisturbed:
        return False
    scene.submit(request)
    return True


def confirm(scene: Scene, facility: str) -> None:
    """Confirm that the board is right about a hospital."""
    scene.submit(requests.Confirm(NURSE, facility))
    scene.confirmed[facility] = scene.now


def confirm_when_due(scene: Scene) -> None:
    """Confirm for each hospital whose usual time between confirmations has passed."""
    for facility in scene.plan.board_facilities:
        last = scene.confirmed[facility]
        usual = minutes(Random(f"{facility} {last}"), 60, 220)
        wait = QUIET_CONFIRMS_AFTER if facility in scene.quiet else usual
        if facility not in scene.left_alone and (last is None or scene.now - last > wait):
            confirm(scene, facility)
