import pytest

from diversion.policy.checker.gaps import find_gaps
from diversion.policy.checker.idle_rules import find_idle_rules
from tests.support.plans import CAP, ROTATION, SHIPPED, named_plan, small_plan

EFFORT = 600
REFUSING = f"{CAP}, limit: 2, when_exceeded: refuse"


def gaps(plan, effort=EFFORT):
    return {(gap.sector, gap.closures, gap.approvals): gap for gap in find_gaps(plan, effort)}


def test_bucks_lets_a_whole_zone_divert():
    steps = gaps(named_plan("bucks"))["north", 0, False].steps
    assert len(steps) == 7
    assert all("goes on Divert" in step for step in steps)


def test_one_closure_and_two_diversions_leave_none_of_arizonas_central_three_open():
    steps = gaps(named_plan("central-arizona"))["central", 1, False].steps
    assert " closes." in steps[0]
    assert ["goes on Divert" in step for step in steps] == [False, True, True]


def test_a_search_that_has_seen_everything_says_that_there_is_no_way():
    for gap in gaps(named_plan("rhode-island"), 5000).values():
        assert (gap.steps, gap.none_within) == (None, None)
        assert f"covered all {gap.situations} situations" in gap.message


def test_a_search_that_gives_up_says_how_far_it_got():
    gap = gaps(named_plan("alameda"), 50)["north", 0, False]
    assert gap.steps is None
    assert f"no sequence of up to {gap.none_within} steps" in gap.message


def test_a_gap_that_needs_approvals_is_reported_apart():
    found = gaps(small_plan(f"{CAP}, limit: 3, when_exceeded: await-approval"))
    assert found["north", 0, False].steps is None
    assert "approval" in found["north", 0, True].steps[-1]


def test_the_way_may_need_a_condition_first():
    plan = small_plan("kind: eligibility, statuses: [divert], during: storm")
    steps = gaps(plan)["north", 0, False].steps
    assert (len(steps), "Storm starts" in steps[0]) == (5, True)


def test_a_search_goes_on_through_timers():
    opening = (
        f"{CAP}, limit: 1, when_exceeded: open-all, condition: all-open, lasts: until-roll-call"
    )
    # At 09:00 and at both roll calls: nobody, a trauma centre, another hospital, or All Open.
    assert gaps(small_plan(opening))["north", 0, False].situations == 3 * 4


def test_a_plan_with_no_sectors_is_checked_as_a_whole():
    assert len(gaps(small_plan(sectors=[]))["region", 0, False].steps) == 5


@pytest.mark.parametrize("name", SHIPPED)
def test_every_shipped_rule_can_fire(name):
    assert find_idle_rules(named_plan(name), 5000) == []


@pytest.mark.parametrize(
    "rules",
    [
        [f"{CAP}, limit: 4, when_exceeded: refuse"],
        [REFUSING, f"{ROTATION}, limit: 3"],
        [
            REFUSING,
            "kind: threshold, sector: north, statuses: [divert], count: 3, notice: a, message: A",
        ],
        [
            "kind: time-limit, statuses: [divert], length: 1h",
            "kind: update-due, statuses: [divert], every: 2h",
        ],
        [
            "kind: eligibility, statuses: [no-ct], facilities: [elm]",
            "kind: cool-down, statuses: [no-ct], sectors: [trauma], length: 1h",
        ],
        ["kind: duty, title: Review, conditions: [all-open], owed_by: sector"],
        ["kind: override, end_conditions: [all-open]"],
    ],
)
def test_a_rule_that_nothing_reaches_can_never_fire(rules):
    plan = small_plan(*rules)
    assert [(idle.rule, idle.certain) for idle in find_idle_rules(plan, EFFORT)] == [
        (plan.rules[-1].slug, True)
    ]


@pytest.mark.parametrize(
    "rules",
    [
        ["kind: cool-down, statuses: [divert], length: 1h"],
        [
            "kind: update-due, statuses: [divert], every: 2h, when_missed: end",
            "kind: time-limit, statuses: [divert], length: 5h, renewable: false",
        ],
        [
            "kind: time-limit, statuses: [divert], length: 1h",
            "kind: budget, statuses: [divert], allowance: 6h, per: 24h",
        ],
        ["kind: implies, status: closed, implies: [no-ct]"],
    ],
)
def test_a_rule_that_takes_patience_to_reach_is_not_called_idle(rules):
    assert find_idle_rules(small_plan(*rules), 5000) == []
