"""Random requests and waits for any plan."""

from datetime import timedelta

from hypothesis import strategies as st

from diversion.policy import requests
from diversion.policy.rules.rotation import Rotation
from regions.roles import Role

# Round figures make deadlines and requests meet at one instant, which is where faults hide.
WAITS = st.sampled_from([0, 1, 5, 10, 15, 20, 30, 60, 90, 120, 240, 600]).map(
    lambda minutes: timedelta(minutes=minutes)
)
OFFICER = Role.DUTY_OFFICER


def focuses(plan):
    """Random requests rarely fill a cap, so each run keeps to one sector and a few statuses."""
    places = st.sampled_from([sector.members[:6] for sector in plan.sectors])
    statuses = st.lists(st.sampled_from(list(plan.status)), min_size=1, max_size=4)
    ruled = [list(rule.governs(plan)) for rule in plan.rules if hasattr(rule, "limit")]
    capped = [st.just(keys[:12]) for keys in ruled]
    free = st.builds(lambda fs, ss: [(f, s) for f in fs for s in ss], places, statuses)
    return st.one_of(*capped, free)


@st.composite
def any_request(draw, plan, state, focus, now):
    facility, status = draw(st.sampled_from(focus))
    role = draw(st.sampled_from([Role.HOSPITAL, Role.HOSPITAL, Role.DISPATCHER, OFFICER]))
    kind = draw(st.sampled_from(["set"] * 8 + ["clear", "other", "decide", "decide", "rare"]))
    if state.cleared and draw(st.booleans()):
        return requests.UndoClear(role, *draw(st.sampled_from(list(state.cleared))))
    if kind == "other":
        status = draw(st.sampled_from(list(plan.status)))
    if kind == "clear":
        return requests.ClearStatus(role, *draw(st.sampled_from([*state.episodes] or focus)))
    if kind == "decide" and state.pending:
        key = draw(st.sampled_from(list(state.pending)))
        approvals = [requests.Approve(OFFICER, *key, reopen) for reopen in ((), (), (facility,))]
        return draw(st.sampled_from([*approvals, requests.Deny(OFFICER, *key)]))
    if kind not in ("rare", "decide"):
        return requests.SetStatus(role, facility, status)

    wait, other = draw(WAITS), draw(st.sampled_from(list(plan.status)))
    choices = [
        requests.ForceOpen(OFFICER, facility, wait, "Needed"),
        requests.EndForcedOpening(OFFICER, facility),
        requests.Acknowledge(role, facility),
        requests.Confirm(role, facility),
        requests.PlanOutage(role, facility, other, now + wait, now + wait * 2),
        requests.UnitsWaiting(role, facility, (now - wait, now, now)),
        requests.UnitsWaiting(role, facility, ()),
    ]
    for condition in plan.condition:
        choices += [requests.StartCondition(OFFICER, condition)] * 2
        choices += [requests.EndCondition(OFFICER, condition)] * 2
    for rule in plan.rules_of(Rotation):
        on_turn, diverting, _ = rule.lineup(plan, state)
        if rule.reordered_by and on_turn:
            order = draw(st.permutations([episode.facility for episode in on_turn + diverting]))
            choices += [requests.Reorder(Role.DISPATCHER, rule.slug, tuple(order))] * 3
    return draw(st.sampled_from(choices))
