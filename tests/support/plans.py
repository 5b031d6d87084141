"""Plans for tests: the shipped ones, and a small region to which a test adds its own rules."""

from datetime import UTC, datetime
from functools import cache
from pathlib import Path

import yaml

from diversion.policy.planfile.reading import parse_plan

SHIPPED = {p.stem: p for p in sorted(Path(__file__).parents[2].glob("fixtures/plans/*.yaml"))}

SMALL = yaml.safe_load("""
format: 1
slug: test
name: Testshire
time_zone: America/New_York
capabilities: [{slug: trauma, name: Trauma}]
facilities:
  - {slug: ash, name: Ash, capabilities: [trauma], phone: 555-0101}
  - {slug: birch, name: Birch, capabilities: [trauma]}
  - {slug: cedar, name: Cedar}
  - {slug: dogwood, name: Dogwood}
  - {slug: elm, name: Elm}
  - {slug: control, name: Control, kind: dispatch-centre}
sectors:
  - {slug: north, name: North, members: [ash, birch, cedar, dogwood], listed: [elm]}
  - {slug: trauma, name: Trauma centres, specialty: trauma, members: [ash, birch]}
statuses:
  - {slug: caution, name: Caution, line: ed, colour: yellow, turns_away: nobody}
  - {slug: divert, name: Divert, line: ed, colour: red, turns_away: most}
  - {slug: closed, name: Closed, line: ed, colour: black, turns_away: all}
  - {slug: no-trauma, name: No Trauma, colour: pink, turns_away: some, closes: [trauma]}
  - {slug: no-ct, name: No CT, colour: teal, turns_away: some, outage: true}
conditions:
  - {slug: all-open, name: All Open}
  - {slug: rotation, name: Rotation, colour: orange}
  - {slug: storm, name: Storm, set_by: [duty-officer]}
fields:
  - {slug: waiting, label: Waiting, type: number, shown_on_board: true}
  - {slug: tried, label: All was tried, type: confirmation}
  - {slug: census, label: Census, type: number}
  - {slug: level, label: Level, type: choice, choices: [low, high]}
roll_calls: {times: ["08:00", "20:00"]}
""")

CAP = "kind: cap, sector: north, statuses: [divert]"
ROTATION = "kind: rotation, sector: north, status: divert, condition: rotation"

# Kinds and parameters that no shipped plan uses, crossed with one another.
CROSSED = {
    "refusing": [
        f"{CAP}, limit: 2, when_exceeded: refuse, exempt: [dogwood], also_counts: [closed]",
        "kind: cap, sector: trauma, statuses: [no-trauma], limit: 1, when_exceeded: await-approval",
        "kind: budget, statuses: [divert], allowance: 3h, per: calendar-day, warning: 20m",
        "kind: cool-down, statuses: [divert], length: 45m, when_early: await-approval",
        "kind: time-limit, statuses: [divert], length: 2h, renewable: false, then: caution",
        "kind: time-limit, statuses: [closed, caution], length: 3h",
        "kind: implies, status: closed, implies: [no-trauma, no-ct]",
        "kind: eligibility, statuses: [no-trauma], capability: trauma",
        "kind: suspend, condition: storm, statuses: [divert, no-trauma], confirm_closures: true",
        "kind: override, force_open: 3h",
        "kind: offload-trigger, units: 2, waiting: 20m, status: divert, action: set, notice: queue",
    ],
    "rotating": [
        f"{ROTATION}, limit: 2, turn: 40m, also_counts: [closed], reordered_by: [dispatcher]",
        "kind: cap, sector: trauma, statuses: [divert], limit: 1, when_exceeded: await-approval",
        "kind: cap, sector: north, statuses: [no-ct], limit: 1, when_exceeded: open-all,"
        " condition: all-open, lasts: until-roll-call",
        "kind: budget, statuses: [divert], allowance: 4h, per: 9h, when_spent: await-approval,"
        " grant: 1h",
        "kind: implies, status: divert, implies: [no-trauma]",
        "kind: preclude, status: closed, bars: [no-ct], sector: north",
        "kind: update-due, statuses: [divert, no-ct], every: 5h, at_roll_calls: true, warning: 1h",
        "kind: suspend, condition: storm, statuses: [divert]",
        "kind: override, force_open: 3h, end_conditions: [all-open]",
        "kind: threshold, sector: north, statuses: [divert], count: 2, notice: busy, message: Busy",
    ],
}


def plan_text(*rules, **parts):
    """A rule's slug is its kind, with its position added if that kind came before."""
    entries = []
    for position, text in enumerate(rules, start=1):
        rule = yaml.safe_load(f"{{{text}}}")
        repeat = any(entry["kind"] == rule["kind"] for entry in entries)
        entries.append({"slug": rule["kind"] + (f"-{position}" if repeat else ""), **rule})
    return yaml.safe_dump({**SMALL, **parts, "rules": entries}, sort_keys=False)


def small_plan(*rules, **parts):
    return parse_plan(plan_text(*rules, **parts))


@cache
def named_plan(name):
    return small_plan(*CROSSED[name]) if name in CROSSED else parse_plan(SHIPPED[name].read_text())


def calm_zone():
    """Where it is now mid-morning, so that no roll call falls within a test on the real clock."""
    return f"Etc/GMT{(datetime.now(UTC).hour - 10 + 12) % 24 - 12:+d}"


def instant(plan, clock, day="2026-01-05"):
    """`clock` is on the region's clock, and may start with a date."""
    moment = datetime.fromisoformat(clock if "-" in clock else f"{day}T{clock}")
    return moment.replace(tzinfo=moment.tzinfo or plan.zone).astimezone(UTC)
