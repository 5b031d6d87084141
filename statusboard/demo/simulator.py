"""Invented hospitals that keep making requests, through the same actions as real ones."""

import logging
import random
import threading
import time
from datetime import timedelta

from django.db import connections
from django.utils import timezone

from diversion.actions.requests import preview, submit
from diversion.actions.timekeeping import current
from diversion.board.forms import status_forms
from diversion.policy import requests
from diversion.policy.plan import Plan
from diversion.policy.records import FlagKind
from diversion.policy.state import State
from regions.access import Actor
from regions.models import Region
from regions.roles import Role
from statusboard.demo.cast import visitors_hospital
from statusboard.demo.inventions import WEIGHTS, filled_in, signature_of
from statusboard.demo.polls import answer_polls
from statusboard.demo.units import move_units

logger = logging.getLogger(__name__)
SECONDS_BETWEEN_ROUNDS = 8
TIME_FOR_THE_VISITOR = timedelta(minutes=2)


class Simulator:
    def __init__(self, seed: int | None = None) -> None:
        self.random = random.Random(seed)
        self.paused = False

    def start(self) -> None:
        threading.Thread(target=self._run, name="simulator", daemon=True).start()

    def _run(self) -> None:
        while True:
            time.sleep(SECONDS_BETWEEN_ROUNDS)
            try:
                self.play_round()
            except Exception:
                logger.exception("The simulator failed a round")
            finally:
                connections.close_all()

    def play_round(self) -> None:
        for region in Region.objects.all():
            if not self.paused:
                self.move(region)
                answer_polls(region, self.random)
                move_units(region, self.random)

    def warm_up(self) -> None:
        """Give a visitor something to look at from the first second."""
        for region in Region.objects.all():
            standing = current(region.pk)
            if not standing.state.episodes:
                for _ in range(len(standing.version.plan.departments) // 2 + 1):
                    self.move(region, busier=True)

    def move(self, region: Region, *, busier: bool = False) -> None:
        standing = current(region.pk)
        plan, state = standing.version.plan, standing.state
        others = [slug for slug in plan.departments if slug != visitors_hospital(plan)]
        episodes = [e for e in state.episodes.values() if e.facility in others and e.declared]
        if not others or not plan.statuses:
            return
        request = None if busier else self._chore(state, others)
        if request is None and not busier and self.random.random() < len(episodes) / len(others):
            episode = self.random.choice(episodes)
            renewing = self.random.random() < 0.25
            kind = requests.SetStatus if renewing else requests.ClearStatus
            request = kind(Role.HOSPITAL, *episode.key)
        request = request or self._new_status(plan, state, self.random.choice(others), busier)
        name = signature_of(plan, request).actor
        actor = Actor(region, name, request.role, frozenset([request.facility]))
        # A condition that lasts for hours would leave the visitor little to try.
        outcome = preview(actor, request).decision.outcome
        if outcome is not requests.Outcome.OVERRIDDEN or state.conditions:
            submit(actor, request)

    def _chore(self, state: State, others: list[str]) -> requests.FacilityRequest | None:
        now = timezone.now()
        for pending in state.pending.values():
            if now - pending.since > TIME_FOR_THE_VISITOR:
                verdict = requests.Approve if self.random.random() < 0.5 else requests.Deny
                return verdict(Role.DUTY_OFFICER, *pending.key)
        for flag in state.flags.values():
            if flag.facility not in others or self.random.random() < 0.6:
                continue
            if flag.kind is FlagKind.OPENED:
                return requests.Acknowledge(Role.HOSPITAL, flag.facility)
            if flag.kind in (FlagKind.CLOSURE_LAPSED, FlagKind.CONFIRM_CLOSURE):
                return requests.Confirm(Role.HOSPITAL, flag.facility)
            key = flag.facility, flag.status
            if flag.kind is FlagKind.OUTAGE and key not in state.episodes | state.pending:
                return requests.ClearStatus(Role.HOSPITAL, *key)
        return None

    def _new_status(
        self, plan: Plan, state: State, facility: str, busier: bool
    ) -> requests.SetStatus:
        forms = status_forms(plan, state, facility, Role.HOSPITAL, timezone.now())
        forms = [form for form in forms if not (busier and form.turns_away == "all")]
        form = self.random.choices(forms, [WEIGHTS[form.turns_away] for form in forms])[0]
        return requests.SetStatus(Role.HOSPITAL, facility, form.slug, filled_in(form, self.random))


simulator = Simulator()
