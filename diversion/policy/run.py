"""The engine at work on a state, which it changes in place, and only through `log`."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime
from typing import TYPE_CHECKING

from msgspec.structs import replace

from diversion.policy.availability import AVAILABILITY_FLAGS, Availability, availability
from diversion.policy.events import Event, Kind
from diversion.policy.records import (
    Condition,
    Duty,
    Episode,
    Flag,
    FlagKind,
    Hold,
    Key,
    Notice,
    Pending,
    Queue,
    Record,
    Timer,
)
from diversion.policy.requests import Ask, Objection
from diversion.policy.rules.base import LAPSES, OPENINGS, QUEUES
from diversion.policy.state import State

if TYPE_CHECKING:
    from diversion.policy.plan import Plan

HOLD_CHANGES = frozenset({Kind.HELD, Kind.RESUMED})
SAME_STANDING = frozenset({Kind.WARNED, Kind.OVERDUE, Kind.RENEWED})
"""These change nothing that any step looks at."""


class Run:
    __slots__ = ("book", "events", "follow_ups", "fresh", "now", "plan", "state", "woken")

    def __init__(self, plan: Plan, state: State) -> None:
        self.plan = plan
        self.book = plan.book
        self.state = state
        self.now = state.as_of
        self.events: list[Event] = []
        self.follow_ups: list[Ask] = []
        """Requests that rules make in their turn."""
        self.woken: set[int] = set()
        self.fresh: set[Key] = set()
        """Honoured only since the last settling, so no screen has shown it yet."""

    def say(self, moment: datetime) -> str:
        return self.plan.say_time(moment, self.now)

    def honoured(self, statuses: Iterable[str], facilities: Iterable[str]) -> list[Episode]:
        episodes = self.state.episodes
        return [
            episode
            for facility in facilities
            for status in statuses
            if (episode := episodes.get((facility, status))) and episode.hold is None
        ]

    def availability(self, facility: str) -> Availability:
        return availability(self.plan, self.state, facility)

    def turns_away(self, facility: str, *whom: str) -> bool:
        """Whether a status in effect has one of these values of `turns_away`."""
        return any(status.turns_away in whom for status in self.availability(facility).honored)

    def openable(self, statuses: tuple[str, ...]) -> list[Episode]:
        episodes = self.state.episodes.values()
        return [e for e in episodes if e.status in statuses and not e.implied_by]

    def condition_at(self, facility: str, condition: str) -> bool:
        scopes = self.plan.scopes_around(facility)
        return any((scope, condition) in self.state.conditions for scope in scopes)

    def lack_of_room(self, key: Key) -> list[Objection]:
        return [found for rule in self.book.room.get(key, ()) if (found := rule.room(self, key))]

    def log(
        self,
        kind: Kind,
        record: Record | Duty | None = None,
        rule: str | None = None,
        note: str = "",
        subject: tuple[str, str] | None = None,
    ) -> None:
        event = Event(kind, self.now, record, rule, note, subject)
        self.events.append(event)
        self.state.apply(event)
        if type(record) is Episode:
            if kind not in SAME_STANDING:
                self.woken.update(self.book.watchers.get(record.key, ()))
        elif type(record) is Condition:
            self.wake(record.condition)
        elif type(record) is Queue:
            self.wake(QUEUES)
        elif type(record) is Flag and record.kind is FlagKind.FORCED_OPEN:
            self.wake(OPENINGS)
        elif type(record) is Flag and record.kind in AVAILABILITY_FLAGS:
            self.wake((record.facility, record.status))
            if record.kind is FlagKind.CLOSURE_LAPSED:
                self.wake((record.facility, LAPSES))
        for reactor in self.book.react[kind]:
            reactor.react(self, event)

    def wake(self, topic: Key | str) -> None:
        self.woken.update(self.book.watchers.get(topic, ()))

    def settle(self, *, observe: bool = True) -> None:
        """Run the woken steps, earliest phase first, until none has anything left to do."""
        woken, steps = self.woken, self.book.steps
        while woken:
            first = min(woken)
            if not observe and first >= self.book.first_observer:
                return
            woken.remove(first)
            if steps[first](self):
                woken.discard(first)
        if observe and self.fresh:
            for key in sorted(self.fresh) if self.state.flags else ():
                if (episode := self.state.episodes.get(key)) and episode.hold is None:
                    self.unflag(key, FlagKind.OPENED)
            self.fresh.clear()

    def timed(self, episode: Episode) -> Episode:
        """Set an episode's timers afresh. One that is unchanged does not warn again."""
        timers = []
        if episode.declared:
            for rule in self.book.timer.get(episode.key, ()):
                if timer := rule.timer(self, episode):
                    timers.append(timer)
            if episode.planned_end:
                timers.append(Timer("planned", None, episode.planned_end))
        for old in episode.timers:
            if old.stage != "running":
                unrung = replace(old, stage="running")
                timers = [old if timer == unrung else timer for timer in timers]
        return replace(episode, timers=tuple(timers))

    def put(self, kind: Kind, episode: Episode, rule: str | None = None) -> None:
        # A hold changes no timer but a budget's, and a budget is one of the rules of room.
        unchanged = kind in HOLD_CHANGES and episode.key not in self.book.room
        self.log(kind, episode if unchanged else self.timed(episode), rule)

    def hold(self, episode: Episode, hold: Hold) -> None:
        self.put(Kind.HELD, replace(episode, hold=hold, honoured_since=None), hold.rule)
        self.alarm(episode, hold.rule)

    def resume(self, episode: Episode, *, keep_place: bool = False) -> None:
        """Honour a held episode again, at the back of any queue, if there is still room for it."""
        if self.finds_room(episode):
            place = episode.place if keep_place else self.state.counter + 1
            self.fresh.add(episode.key)
            resumed = replace(episode, hold=None, honoured_since=self.now, place=place)
            self.put(Kind.RESUMED, resumed, episode.hold.rule if episode.hold else None)

    def finds_room(self, episode: Episode) -> bool:
        """If others have taken its room, end it, and ask for approval where that would do."""
        if episode.key not in self.book.room:
            return True
        granted = episode.granted_until is not None and episode.granted_until > self.now
        objections = [
            objection
            for objection in self.lack_of_room(episode.key)
            if objection.rule not in episode.waived or (objection.grant and not granted)
        ]
        if not objections:
            return True
        rule = objections[0].rule
        self.log(Kind.ENDED, episode, rule)
        self.flag(episode.key, FlagKind.OPENED, rule)
        if all(objection.waivable for objection in objections):
            lapses = self.now + self.plan.approvals.lapse
            waiting = Pending(*episode.key, self.now, lapses, episode.role, episode.form, rule)
            self.log(Kind.PENDING, waiting, rule)
        return False

    def reopen(self, episode: Episode, rule: str | None, note: str = "") -> None:
        self.log(Kind.ENDED, episode, rule, note)
        self.alarm(episode, rule)

    def alarm(self, episode: Episode, rule: str | None) -> None:
        """Tell a hospital that was turning patients away that it must now take them."""
        seen = episode.hold is None and episode.key not in self.fresh
        diverted = seen and self.plan.status[episode.status].turns_away != "nobody"
        if diverted and not self.availability(episode.facility).is_closed:
            self.flag(episode.key, FlagKind.OPENED, rule)

    def flag(self, key: Key, kind: FlagKind, rule: str | None = None) -> None:
        facility, status = key
        # An alarm that is still unanswered is dated again, since it now has a new cause.
        if kind is FlagKind.OPENED or (facility, kind, status) not in self.state.flags:
            self.log(Kind.FLAGGED, Flag(facility, kind, status, self.now, rule), rule)

    def unflag(self, key: Key, *kinds: FlagKind) -> None:
        facility, status = key
        for kind in kinds:
            if flag := self.state.flags.get((facility, kind, status)):
                self.log(Kind.UNFLAGGED, flag)

    def start_condition(
        self, scope: str, condition: str, rule: str, until: datetime | None = None
    ) -> None:
        self.log(Kind.CONDITION_STARTED, Condition(scope, condition, self.now, until, rule), rule)

    def raise_notice(self, notice: Notice) -> None:
        self.log(Kind.NOTICE_RAISED, notice, notice.rule)

    def end_notice(self, kind: str, scope: str) -> None:
        if notice := self.state.notices.get((kind, scope)):
            self.log(Kind.NOTICE_ENDED, notice, notice.rule)
