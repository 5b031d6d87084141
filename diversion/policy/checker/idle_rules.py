"""Rules that can never fire: for each rule, a search for one moment at which it does."""

from collections.abc import Iterator
from dataclasses import dataclass

from diversion.policy import admission, requests
from diversion.policy.checker.budget import WorkBudget
from diversion.policy.checker.search import MINUTE, SMALL_BOARD, Cast, Move, Node, Search, causes
from diversion.policy.checker.situations import Lens
from diversion.policy.events import Kind
from diversion.policy.plan import Plan
from diversion.policy.planfile.reading import plan_from_document, plan_to_document
from diversion.policy.planfile.shapes import plan_shape, references
from diversion.policy.records import Condition, Episode
from diversion.policy.rules.base import Rule, SectorRule
from diversion.policy.rules.cap import Cap
from diversion.policy.rules.duty import DutyRule
from diversion.policy.rules.eligibility import Eligibility
from diversion.policy.rules.offload import OffloadTrigger
from diversion.policy.rules.override import Override
from diversion.policy.rules.preclude import Preclude
from diversion.policy.rules.rotation import Rotation
from diversion.policy.run import Run
from regions.jobs.progress import report_progress
from regions.roles import MAKES_REQUESTS, Role


@dataclass(frozen=True)
class IdleRule:
    rule: str
    certain: bool
    """False if the search gave up before it had seen everything."""
    situations: int
    message: str


def find_idle_rules(plan: Plan, effort: int) -> list[IdleRule]:
    document = plan_to_document(plan)
    # The engine opens no duty that a person or a transport does, but its occasion must still arise.
    for entry in document["rules"]:
        entry.pop("optional", None)
        if entry.get("after") == "transport":
            entry["after"] = "start"
    lens, idle = Lens(plan_from_document(document), all_timers=True), []
    budget = WorkBudget.for_effort(effort)
    for done, (rule, entry) in enumerate(zip(lens.plan.rules, document["rules"], strict=True)):
        report_progress("Trying each rule", done, len(plan.rules))
        if entry.get("follows"):
            continue
        named = list(references(plan_shape().keys["rules"].shape, [entry]))
        statuses = [ref.slug for ref in named if ref.section == "statuses"]
        conditions = [ref.slug for ref in named if ref.section == "conditions"]
        casts = _casts(lens, rule, statuses, conditions)
        share = budget.share(len(plan.rules) - done)
        if finding := _try_rule(lens, rule, casts, effort, share):
            idle.append(finding)
    return idle


def _try_rule(
    lens: Lens, rule: Rule, casts: Iterator[Cast], effort: int, budget: WorkBudget
) -> IdleRule | None:
    """Search with each cast until the rule fires. Returns None if it does."""
    seen = 0
    certain = True
    for cast in casts:
        if budget.is_spent:
            certain = False
            break
        search = RuleSearch(lens, cast, rule)
        ending = search.run(search.fired, search.priority, effort, budget)
        if ending.found:
            return None
        # Setting a search up goes through every hospital, even if it then has no move to try.
        budget.spend(1 + len(lens.plan.departments) // SMALL_BOARD)
        seen += ending.situations
        certain = certain and not ending.frontier
    message = "It can never fire: no hospital can get as far as this rule."
    if not certain:
        message = f"It did not fire in the {seen:,} situations searched. It may never."
    return IdleRule(rule.slug, certain, seen, message)


def _casts(lens: Lens, rule: Rule, named: list[str], conditions: list[str]) -> Iterator[Cast]:
    plan = lens.plan
    if isinstance(rule, SectorRule):
        conditions = []
    elif isinstance(rule, DutyRule) and rule.after == "start-during-turn":
        conditions = [rotation.condition for rotation in plan.rules_of(Rotation)]
    elif isinstance(rule, Override) and rule.force_open:
        named = list(plan.status)
    statuses, needed = causes(plan, named, conditions)
    if sector := getattr(rule, "sector", None):
        groups = [list(plan.sector[sector].members)]
    elif isinstance(rule, Preclude):
        groups = [list(rule.watched(plan))]
    else:
        groups = [[facility] for facility in lens.one_of_each(plan.status_holders)]
    if isinstance(rule, Eligibility):
        # It fires at once for a hospital that it bars, which spares a search through the others.
        groups.sort(key=lambda group: rule.allows(plan, group[0]))
    starters = [r for r in plan.rules if isinstance(r, Cap | Rotation) and r.condition in needed]
    for helpers in [*(starter.members(plan) for starter in starters), ()]:
        for group in groups:
            yield Cast(list(dict.fromkeys([*group, *helpers])), statuses, needed)


class RuleSearch(Search):
    def __init__(self, lens: Lens, cast: Cast, rule: Rule) -> None:
        super().__init__(lens, cast)
        self.rule, self.alone = rule, len(cast.facilities) == 1
        acting = set(cast.facilities)
        keys = [key for key in rule.governs(self.plan) if key[0] in acting]
        self.askable = [k for k in keys if isinstance(rule, Eligibility) or self.plan.may_hold(*k)]

    def roles_for(self, status: str) -> list[Role]:
        return list(dict.fromkeys([*super().roles_for(status), *getattr(self.rule, "set_by", ())]))

    def moves(self, node: Node) -> Iterator[Move]:
        """One hospital by itself may also hold a status for a minute, or renew at the last one."""
        timer = self.next_timer(node)
        for move in super().moves(node):
            if self.alone and isinstance(move.request, requests.ClearStatus):
                move = move._replace(at=node.now + MINUTE)
            elif self.alone and move.request is None:
                move = move._replace(detour=False)
            elif self.alone and timer and timer > node.now + MINUTE:
                yield move._replace(at=timer - MINUTE)
            yield move
        if isinstance(self.rule, OffloadTrigger) and not node.state.queues:
            arrivals = (node.now,) * self.rule.units
            waiting = requests.UnitsWaiting(Role.CREW, self.cast.facilities[0], arrivals)
            yield Move(node.now + self.rule.waiting, waiting)

    def priority(self, node: Node) -> tuple[int, ...]:
        crowd = 0 if self.alone else len(node.state.episodes)
        return node.detours, -crowd, node.steps

    def fired(self, node: Node) -> bool:
        rule = self.rule
        if isinstance(rule, Override):
            return any(self._can_override(rule, event.record) for event in node.events)
        if any(event.rule == rule.slug and event.kind is not Kind.WARNED for event in node.events):
            return True
        # Its objection may stand behind another's, or be to another role or an empty form.
        run = Run(self.plan, node.state)
        run.now = node.now
        keys = self.askable
        asks = [
            admission.ask_for(run, k, role, admission.BLANK)
            for k in keys
            for role in MAKES_REQUESTS
        ]
        return any(rule.admit(run, ask) for ask in asks)

    def _can_override(self, rule: Override, record: object) -> bool:
        if isinstance(record, Episode) and rule.force_open:
            diverts = self.plan.status[record.status].turns_away in ("some", "most")
            return diverts and self.plan.facility[record.facility].is_ed
        return isinstance(record, Condition) and record.condition in rule.end_conditions
