"""Telling when two states must have the same future, so that a search visits only one."""

from collections import defaultdict
from collections.abc import Hashable, Iterable
from datetime import datetime, timedelta

from diversion.policy.plan import Plan
from diversion.policy.records import Episode, FlagKind, Past, Timer
from diversion.policy.rules.budget import Budget
from diversion.policy.rules.cool_down import CoolDown
from diversion.policy.rules.rotation import Rotation
from diversion.policy.state import State

NOTHING = timedelta()
FACILITY_KEYS = ("exempt", "facilities", "also_at")


class Lens:
    """Times count from now, and hospitals that the plan treats alike are interchangeable."""

    def __init__(self, plan: Plan, *, all_timers: bool) -> None:
        """Without `all_timers`, those that only flag a missed update are overlooked."""
        self.plan, self.all_timers = plan, all_timers
        self.rotating = {rule.status for rule in plan.rules_of(Rotation)}
        specialties = {sector.specialty for sector in plan.sectors}
        self.telling_flags = {
            (FlagKind.CLOSURE_LAPSED if status.is_closure else FlagKind.OUTAGE, status.slug)
            for status in plan.statuses
            if status.is_closure or not specialties.isdisjoint(status.closes)
        }
        """The flags that can keep a member from covering a sector."""
        self.breaks: dict[str, timedelta] = defaultdict(timedelta)
        self.windows: dict[str, timedelta] = defaultdict(timedelta)
        for rule in plan.rules:
            if isinstance(rule, Rotation):
                self.breaks[rule.status] = max(self.breaks[rule.status], rule.keeps_place)
            for status in rule.statuses if isinstance(rule, CoolDown | Budget) else ():
                if isinstance(rule, CoolDown):
                    self.breaks[status] = max(self.breaks[status], rule.length)
                elif isinstance(rule, Budget):
                    window = timedelta(days=1) if rule.per == "calendar-day" else rule.per
                    self.windows[status] = max(self.windows[status], window)
        self.minds_the_clock = any(
            getattr(rule, "lasts", None) == "until-roll-call"
            or getattr(rule, "per", None) == "calendar-day"
            or getattr(rule, "at_roll_calls", False)
            for rule in plan.rules
        )
        lists = [
            *(members for sector in plan.sectors for members in (sector.members, sector.listed)),
            *(getattr(rule, key, ()) for rule in plan.rules for key in FACILITY_KEYS),
        ]
        self._named_in: dict[str, list[int]] = defaultdict(list)
        for number, facilities in enumerate(lists):
            for facility in facilities:
                self._named_in[facility].append(number)
        types: dict[Hashable, int] = {}
        self.type_of = {
            f: types.setdefault(self._treatment(f), len(types)) for f in plan.status_holders
        }

    def _treatment(self, facility: str) -> Hashable:
        plan = self.plan
        return (
            plan.facility[facility].is_ed,
            tuple(self._named_in[facility]),
            tuple(plan.may_hold(facility, status) for status in plan.status),
        )

    def one_of_each(self, facilities: Iterable[str]) -> list[str]:
        firsts: dict[int, str] = {}
        for facility in facilities:
            firsts.setdefault(self.type_of[facility], facility)
        return list(firsts.values())

    def timers(self, episode: Episode) -> list[Timer]:
        return [t for t in episode.timers if t.stage != "missed" and (t.ends or self.all_timers)]

    def pictures(self, state: State, now: datetime) -> dict[str, frozenset[Hashable]]:
        """All that rules can see of each hospital that has anything to see."""
        parts: dict[str, list[Hashable]] = defaultdict(list)
        pasts = [past for past in state.past.values() if self._in_break(past, now)]
        queued: list[Episode | Past] = [*state.episodes.values(), *pasts]
        places = sorted({record.place for record in queued if record.status in self.rotating})

        def rank(record: Episode | Past) -> int:
            return places.index(record.place) if record.status in self.rotating else 0

        for episode in state.episodes.values():
            hold, since = episode.hold, episode.honoured_since
            held = hold and (hold.kind, hold.until and hold.until - now)
            timers = tuple((timer.rule, timer.at - now) for timer in self.timers(episode))
            used = since and min(now - since, self.windows.get(episode.status, NOTHING))
            facts = episode.status, episode.declared, episode.role, episode.waived
            parts[episode.facility].append((*facts, held, timers, used, rank(episode)))
        for past in pasts:
            parts[past.facility].append((past.status, past.ended and now - past.ended, rank(past)))
        for past in state.past.values():
            if spans := self._spans(past, now):
                parts[past.facility].append((past.status, spans))
        for facility, kind, status in state.flags:
            if (kind, status) in self.telling_flags:
                parts[facility].append((kind, status))
        for queue in state.queues.values():
            parts[queue.facility].append(len(queue.arrivals))
        return {facility: frozenset(seen) for facility, seen in parts.items()}

    def _in_break(self, past: Past, now: datetime) -> bool:
        return past.ended is not None and now - past.ended < self.breaks.get(past.status, NOTHING)

    def _spans(self, past: Past, now: datetime) -> tuple[timedelta, ...]:
        """The edges of the honoured time within a budget's window, with touching spans joined."""
        edge, edges = now - self.windows.get(past.status, NOTHING), set[datetime]()
        for began, ended in past.spans:
            if ended > edge:
                edges ^= {max(began, edge), ended}
        return tuple(sorted(now - moment for moment in edges))

    def situation(self, state: State, now: datetime) -> Hashable:
        counts: dict[Hashable, int] = defaultdict(int)
        for facility, picture in self.pictures(state, now).items():
            counts[self.type_of[facility], picture] += 1
        conditions = frozenset(
            (c.key, c.until and c.until - now) for c in state.conditions.values()
        )
        clock = now.astimezone(self.plan.zone).time() if self.minds_the_clock else None
        return frozenset(counts.items()), conditions, frozenset(state.notices), clock
