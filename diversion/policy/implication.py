"""Keeping implied statuses in step with their causes. Several rules may imply one status."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from msgspec.structs import replace

from diversion.policy.events import Kind
from diversion.policy.holds import standing_hold
from diversion.policy.records import Episode, Form, Key
from diversion.policy.rules.base import Phase, Step
from diversion.policy.rules.implies import Implies

if TYPE_CHECKING:
    from diversion.policy.plan import Plan
    from diversion.policy.run import Run


def steps(plan: Plan) -> list[Step]:
    rules = plan.rules_of(Implies)
    topics = plan.keys_of(plan.status if rules else ())
    return [Step(Phase.IMPLY, topics, partial(_review, rules))]


def _review(rules: list[Implies], run: Run) -> None:
    episodes = run.state.episodes
    causes: dict[Key, tuple[Implies, Episode]] = {}
    for rule in rules:
        for cause in run.honoured((rule.status,), run.plan.status_holders):
            for status in rule.implies:
                if run.plan.may_hold(cause.facility, status):
                    causes.setdefault((cause.facility, status), (rule, cause))

    for episode in list(episodes.values()):
        if episode.implied_by and episode.key not in causes:
            _release(run, episode)

    for key, (rule, cause) in causes.items():
        if existing := episodes.get(key):
            if existing.implied_by != rule.slug:
                since = existing.honoured_since or run.now
                backed = replace(existing, implied_by=rule.slug, hold=None, honoured_since=since)
                run.put(Kind.RESUMED if existing.hold else Kind.ADJUSTED, backed, rule.slug)
        elif not any((key[0], mate) in episodes for mate in run.plan.line_mates[key[1]]):
            number, now = run.state.counter + 1, run.now
            implied = Episode(number, *key, now, now, cause.role, Form(), number, now)
            run.put(
                Kind.DECLARED, replace(implied, declared=False, implied_by=rule.slug), rule.slug
            )


def _release(run: Run, episode: Episode) -> None:
    if not episode.declared:
        run.log(Kind.ENDED, episode, episode.implied_by)
    elif hold := standing_hold(run, episode.key):
        run.hold(replace(episode, implied_by=None), hold)
    elif run.finds_room(episode):
        run.put(Kind.ADJUSTED, replace(episode, implied_by=None), episode.implied_by)
