"""Months of invented requests, decided by the real engine and stored by the real ledger."""

from collections.abc import Iterator
from datetime import UTC, datetime, time, timedelta
from heapq import heappop, heappush
from itertools import count
from random import Random

from django.db.models import F

from diversion.actions.ledger import Entry, Signature, locked
from diversion.actions.requests import logged_request
from diversion.board.forms import status_forms
from diversion.duties.facts import questions_of
from diversion.models import Duty, DutyStep, LoggedRequest, Offload, OffloadMessage
from diversion.policy import requests
from diversion.policy.deadlines import pass_time
from diversion.policy.engine import decide_in_place
from diversion.policy.plan import Plan
from diversion.policy.run import Run
from regions.models import Region
from regions.roles import Role
from rollcall.models import Confirmation, Timetable
from statusboard.demo.inventions import NAMES, WEIGHTS, answer_to, filled_in, signature_of

LENGTH = timedelta(days=100)
QUIET_END = timedelta(hours=6)
"""All is over by then, so that a visitor's hospital starts open."""
BAD_DAYS = (0.5, 0.35, 0.25, 0.2, 0.25, 0.1, 0.15)
"""The chance, from Monday on, that several hospitals of a sector fill up together."""
RUNS = 200
FORMS_LEFT_OWED = timedelta(days=5)
NURSE = Role.HOSPITAL


def _minutes(number: float) -> timedelta:
    return timedelta(minutes=round(number))


def _pressures(
    plan: Plan, start: datetime, end: datetime, chance: Random
) -> Iterator[tuple[datetime, str, bool]]:
    """When a hospital wants to divert, and whether its neighbours do too."""
    groups = [sector.members for sector in plan.sectors if not sector.specialty]
    burden = [chance.uniform(0.2, 1) ** 2 for _ in plan.departments]
    for days in range(1, (end - start).days + 1):
        day = start.astimezone(plan.zone).date() + timedelta(days=days)
        peak = datetime.combine(day, time(15), plan.zone).astimezone(UTC)
        for facility in chance.choices(plan.departments, burden, k=chance.randint(0, 2)):
            yield peak + _minutes(chance.gauss(0, 300)), facility, False
        if chance.random() < BAD_DAYS[day.weekday()]:
            group, moment = chance.choice(groups), peak + _minutes(chance.gauss(0, 150))
            for facility in chance.sample(group, min(len(group), chance.randint(2, 4))):
                yield moment + _minutes(chance.uniform(0, 80)), facility, True


def play(region: Region, chance: Random) -> None:
    """For a region whose first plan was published `LENGTH` ago, and that has seen nothing since."""
    with locked(region.pk) as ledger:
        plan, end = ledger.version.plan, ledger.now - QUIET_END
        run, order = Run(plan, ledger.state.copy()), count()
        agenda: list[tuple[datetime, int, requests.FacilityRequest]] = []
        entries, asked = list[Entry](), list[LoggedRequest]()

        def later(moment: datetime, request: requests.FacilityRequest) -> None:
            heappush(agenda, (min(moment, end), next(order), request))

        def keep(signature: Signature) -> None:
            entries.extend(Entry(event, signature, event.time) for event in run.events)
            run.events.clear()

        for moment, facility, crowded in _pressures(plan, run.now, end, chance):
            forms = status_forms(plan, ledger.state, facility, NURSE, moment)
            form = chance.choices(forms, [WEIGHTS[form.turns_away] for form in forms])[0]
            if crowded:
                form = next(form for form in forms if form.turns_away == "most")
            if run.now < moment < end:
                later(
                    moment, requests.SetStatus(NURSE, facility, form.slug, filled_in(form, chance))
                )
                over = moment + _minutes(40 + chance.expovariate(1 / 130))
                later(over, requests.ClearStatus(NURSE, facility, form.slug))
        for facility in plan.departments:
            later(end, requests.Confirm(NURSE, facility))
        while agenda:
            moment, _, request = heappop(agenda)
            pass_time(run, moment)
            keep(Signature())
            decision = decide_in_place(run, request, moment)
            keep(signature_of(plan, request))
            asked.append(logged_request(region.pk, moment, request, decision))
            if isinstance(request, requests.SetStatus) and decision.outcome == "pending":
                verdict = chance.choice([requests.Approve, requests.Approve, requests.Deny])
                answer = verdict(plan.approvals.roles[0], request.facility, request.status)
                later(moment + _minutes(chance.uniform(2, 20)), answer)
        ledger.append(run.state, entries)
        LoggedRequest.objects.bulk_create(asked)
        # The roll calls of these months are not simulated, and must not count as missed.
        Timetable.objects.create(
            region=region,
            plan_version_id=ledger.version.id,
            done_until=ledger.now,
            next_due=ledger.now,
        )
        for centre in region.facilities.filter(slug__in=plan.roll_calls.confirmed_by):
            Confirmation.objects.create(centre=centre, through=ledger.row.revision, time=end)
        _add_runs(region, plan, end, chance)
        _do_the_paperwork(region, ledger.now - FORMS_LEFT_OWED, chance)


def _add_runs(region: Region, plan: Plan, end: datetime, chance: Random) -> None:
    hospitals = list(region.facilities.filter(slug__in=plan.departments))
    usual_wait = {hospital: chance.uniform(11, 30) for hospital in hospitals}
    runs, messages = [], []
    for number, ago in enumerate(sorted((chance.random() for _ in range(RUNS)), reverse=True), 1):
        hospital = chance.choice(hospitals)
        arrived = end - QUIET_END - (LENGTH - 2 * QUIET_END) * ago
        transferred = arrived + _minutes(usual_wait[hospital] * chance.lognormvariate(0, 0.6))
        times = {"arrived": arrived, "transferred": transferred, "in_service": transferred}
        run = Offload(region=region, number=number, facility=hospital, began=arrived, **times)
        run.reference, run.unit = f"past-{number}", f"MEDIC {chance.randint(1, 20)}"
        run.stage, run.first_revision = OffloadMessage.Stage.IN_SERVICE, 1
        runs.append(run)
        messages += [
            OffloadMessage(offload=run, stage=name.replace("_", "-"), time=at, facility=hospital)
            for name, at in times.items()
        ]
    Offload.objects.bulk_create(runs)
    OffloadMessage.objects.bulk_create(messages)


def _do_the_paperwork(region: Region, until: datetime, chance: Random) -> None:
    """All but the last few days' forms, which are left for the visitor."""
    steps = []
    old = Duty.objects.filter(region=region, opened__lt=until)
    for duty in old:
        answers = {
            q.slug: answer_to(q.slug, q.type, q.choices, Random(q.slug)) for q in questions_of(duty)
        }
        by = f"{chance.choice(NAMES)} (simulated)"
        steps.append(
            DutyStep(duty=duty, state="submitted", time=duty.opened, by=by, answers=answers)
        )
        steps.append(
            DutyStep(duty=duty, state="accepted", time=duty.opened, by="Agency (simulated)")
        )
    DutyStep.objects.bulk_create(steps)
    for fields, given in {tuple(s.duty.fields): s.answers for s in steps[::2]}.items():
        old.filter(fields=list(fields)).update(answers=given)
    old.update(state=Duty.State.ACCEPTED, submitted=F("opened"), reminder=None)
