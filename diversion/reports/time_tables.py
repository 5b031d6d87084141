"""How long hospitals diverted, when and why."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime

from diversion.board.shapes import Shape
from diversion.policy.plan import WEEKDAYS
from diversion.reports.cover import covered_between
from diversion.reports.report import Report, Tally
from diversion.reports.table import Facility, Share, hours, minutes, percent, table, titled


class HospitalTime(Shape):
    facility: Facility
    hours: float
    share: Share


@table("hospitals", "Time not open, by hospital", HospitalTime, "hours")
def hospitals(report: Report) -> Iterator[HospitalTime]:
    """Time under any status that turns away most or all patients, or under a closure that expired
    unconfirmed. If a status is chosen, only time under that status. Overlaps count once."""
    for slug, cover in report.diverted.items():
        share = percent(cover.total, report.period.length)
        yield HospitalTime(facility=slug, hours=hours(cover.total), share=share)


class StatusTotal(Shape):
    status: str
    hours: float = titled("Hours in effect")
    declared_hours: float = titled("Hours declared")
    share: Share
    episodes: int


class StatusHours(Shape):
    facility: Facility
    status: str
    hours: float = titled("Hours in effect")
    declared_hours: float = titled("Hours declared")
    share: Share


@table("statuses", "Hours by status", StatusTotal, "hours")
def statuses(report: Report) -> Iterator[StatusTotal]:
    """Added up over the emergency departments. The share is of all their time."""
    groups: dict[str, list[Tally]] = defaultdict(list)
    for (facility, status), tally in report.tallies.items():
        if facility not in report.other_facilities:
            groups[status].append(tally)
    for status, group in sorted(groups.items(), key=lambda g: -sum(t.declared for t in g[1])):
        honoured = sum(tally.honoured.total for tally in group)
        yield StatusTotal(
            status=status,
            hours=hours(honoured),
            declared_hours=hours(sum(tally.declared for tally in group)),
            share=percent(honoured, report.period.length * len(report.hospitals)),
            episodes=sum(tally.episodes for tally in group),
        )


@table("hours", "Hours by hospital and status", StatusHours, "hours")
def status_hours(report: Report) -> Iterator[StatusHours]:
    """Declared time is in effect unless a rule keeps the hospital open. Episodes that overlap count
    once, and running ones count up to now. Imported episodes count as in effect."""
    for (facility, status), tally in report.tallies.items():
        yield StatusHours(
            facility=facility,
            status=status,
            hours=hours(tally.honoured.total),
            declared_hours=hours(tally.declared),
            share=percent(tally.honoured.total, report.period.length),
        )


class Lengths(Shape):
    facility: Facility
    status: str
    episodes: int
    median_minutes: float = titled("Median, min")
    mean_minutes: float = titled("Mean, min")
    longest_minutes: float = titled("Longest, min")


@table("lengths", "Episodes and their lengths", Lengths, "episodes")
def lengths(report: Report) -> Iterator[Lengths]:
    """From declaration to end, cut at the ends of the period. A renewal is no new episode, those
    that overlap count as one, and one that a rule ended at once is left out."""
    for (facility, status), tally in report.tallies.items():
        yield Lengths(
            facility=facility,
            status=status,
            episodes=tally.episodes,
            median_minutes=minutes(tally.median),
            mean_minutes=minutes(tally.declared / tally.episodes),
            longest_minutes=minutes(tally.longest),
        )


class Reason(Shape):
    status: str
    reason: str
    episodes: int
    declared_hours: float = titled("Hours declared")


@table("reasons", "Reasons", Reason, "episodes")
def reasons(report: Report) -> Iterator[Reason]:
    """Each episode counts under the last reason given for it. Letter case and spacing are
    ignored."""
    counts, times = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    spellings: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for (_, status), tally in report.tallies.items():
        for reason, count in tally.reasons.items():
            key = status, " ".join(reason.casefold().split())
            counts[key] += count
            times[key] += tally.reason_time[reason]
            spellings[key][reason] += count
    for key, count in counts.most_common():
        reason = spellings[key].most_common(1)[0][0] or "None given"
        yield Reason(status=key[0], reason=reason, episodes=count, declared_hours=hours(times[key]))


class WeekHour(Shape):
    weekday: str
    hour: int
    hours: float = titled("Hours not open")
    share: Share


@table("week", "By hour and weekday", WeekHour)
def week(report: Report) -> Iterator[WeekHour]:
    """The share of the hospitals' time in each hour of the region's clock that they were not open
    or, if one is chosen, were on that status."""
    pieces = list(report.period.clock_hours())
    edges = [*(piece[0] for piece in pieces), report.period.bounds[1]]
    covered, elapsed = [0] * 168, [0] * 168
    amounts = covered_between(list(report.diverted.values()), edges)
    for (start, weekday, hour), end, amount in zip(pieces, edges[1:], amounts, strict=True):
        covered[weekday * 24 + hour] += amount
        elapsed[weekday * 24 + hour] += end - start
    for cell, amount in enumerate(covered):
        share = percent(amount, elapsed[cell] * len(report.hospitals))
        yield WeekHour(
            weekday=WEEKDAYS[cell // 24], hour=cell % 24, hours=hours(amount), share=share
        )


class EpisodeRow(Shape):
    facility: Facility
    status: str
    start: datetime
    end: datetime
    minutes: float
    honoured_minutes: float = titled("In effect, min")
    reason: str
    authorized_by: str = titled("Authorized by")
    ended_as: str
    """cleared, replaced, expired, ended, running or imported."""
    number: int | None


@table("episodes", "Every episode", EpisodeRow)
def episodes(report: Report) -> Iterator[EpisodeRow]:
    """By hospital, as recorded, and cut at the ends of the period. Imported ones may overlap, so
    their minutes are not for adding up."""
    return episode_rows(report, "", 0)


def episode_rows(report: Report, first: str, skipped: int) -> Iterator[EpisodeRow]:
    """From the hospital `first` on, without so many of its own."""
    local = report.period.local
    for facility, found in report.episodes(report.chosen, report.status, since=first):
        for episode in found[skipped if facility == first else 0 :]:
            yield EpisodeRow(
                facility=facility,
                status=episode.status,
                start=local(episode.start),
                end=local(episode.end),
                minutes=minutes(episode.end - episode.start),
                honoured_minutes=minutes(sum(end - start for start, end in episode.honoured)),
                reason=episode.reason,
                authorized_by=episode.authorized_by,
                ended_as=episode.ended_as or ("running" if episode.number else "imported"),
                number=episode.number,
            )
