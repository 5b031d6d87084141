"""What the log is told of measures. A system may report every minute, so it is told little."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

import msgspec

from diversion.measures.catalog import ResolvedMeasure
from diversion.measures.models import MeasureTracker
from diversion.measures.readings import Readings
from diversion.measures.schemas import MeasureReading
from regions.names import join

if TYPE_CHECKING:
    from diversion.actions.ledger import Ledger, Signature

REPORTED = "measures-reported"
CROSSED = "measure-crossed"
STALE = "measures-stale"
LOGGED_EVERY = timedelta(hours=1)
"""How often, at most, a system's reports of a measure are logged, and so is its going stale."""
SETTLING = timedelta(minutes=10)
"""How long a system's value must stay out of a band before a change for the better is logged."""
SEVERITY = {"green": 0, "yellow": 2, "orange": 3, "red": 4, "purple": 5, "black": 6}
"""Of a band, by its color. Any other color is 1."""
NO_BAND = ""


class Track(msgspec.Struct, omit_defaults=True):
    """What the log knows of one measure at one facility."""

    reported: datetime | None = None
    stale: datetime | None = None
    logged_band: str | None = None
    settling_since: datetime | None = None
    """When it left that band for one that is no worse."""


class Logbook:
    """One facility's tracks, while its region is locked."""

    def __init__(self, ledger: Ledger, facility: str, tracker: MeasureTracker) -> None:
        self.ledger = ledger
        self.plan = ledger.version.plan
        self.facility = facility
        self.tracker = tracker
        self.tracks = msgspec.convert(tracker.tracks, dict[str, Track])

    def save(self) -> None:
        """Store the tracks, and have the region checked when the next value has settled."""
        tracks = {slug: track for slug, track in self.tracks.items() if slug in self.plan.measure}
        starts = [track.settling_since for track in tracks.values() if track.settling_since]
        self.tracker.tracks = msgspec.to_builtins(tracks)
        self.tracker.recheck = min(starts) + SETTLING if starts else None
        self.tracker.save()
        self.ledger.check_at(self.tracker.recheck)

    def is_report_due(self, slugs: Iterable[str]) -> bool:
        """Whether any of these measures has had no report logged lately."""
        return not all(self._is_within(self._track(s).reported, LOGGED_EVERY) for s in slugs)

    def mark_reported(self, slugs: Iterable[str]) -> None:
        for slug in slugs:
            self._track(slug).reported = self.ledger.now

    def log_report(self, slugs: list[str], readings: Readings, signature: Signature) -> None:
        """Log a report. Everyone reads the log, so it has no value that only some roles see."""
        measures = [self.plan.measure[slug] for slug in slugs]
        values = {
            measure.slug: readings[measure.slug].value if measure.slug in readings else None
            for measure in measures
            if _is_logged_in_full(measure)
        }
        parts = [
            describe(measure, readings) if measure.slug in values else measure.name
            for measure in measures
        ]
        message = f"{self._place} reported: {', '.join(parts)}."
        self._note(REPORTED, message, signature, measures=slugs, values=values)

    def follow_bands(self, readings: Readings, signature: Signature, *, is_system: bool) -> bool:
        """Log each value that has crossed into another band, and say whether any has."""
        before = self.ledger.row.revision
        for slug, measure in self.plan.measures_at.get(self.facility, {}).items():
            reading = readings.get(slug)
            if measure.bands and reading and reading.value is not None:
                self._follow_band(measure, reading, signature, is_system=is_system)
            elif slug in self.tracks:
                self.tracks[slug].settling_since = None
        for slug in self.tracks.keys() - self.plan.measures_at.get(self.facility, {}).keys():
            del self.tracks[slug]
        return self.ledger.row.revision != before

    def log_stale(self, slugs: list[str], time: datetime, signature: Signature) -> None:
        """Log that values have gone stale, except those that also did lately."""
        slugs = [s for s in slugs if not self._is_within(self._track(s).stale, LOGGED_EVERY)]
        if not slugs:
            return
        for slug in slugs:
            self._track(slug).stale = self.ledger.now
            # The report that ends it is logged too.
            self._track(slug).reported = None
        names = join(self.plan.measure[slug].name for slug in slugs)
        message = f"Stale at {self._place}, and due to be reported again: {names}."
        self._note(STALE, message, signature, measures=slugs, time=time)

    def _follow_band(
        self,
        measure: ResolvedMeasure,
        reading: MeasureReading,
        signature: Signature,
        *,
        is_system: bool,
    ) -> None:
        track = self._track(measure.slug)
        band = reading.band or NO_BAND
        severities = {entry.name: SEVERITY.get(entry.colour, 1) for entry in measure.bands}
        severities[NO_BAND] = 0
        previous = track.logged_band if track.logged_band in severities else None
        if previous is None:
            is_news = severities[band] > 0
        else:
            is_news = band != previous
            is_worse = severities[band] > severities[previous]
            if is_news and is_system and not is_worse:
                track.settling_since = track.settling_since or self.ledger.now
                if self._is_within(track.settling_since, SETTLING):
                    return
        track.settling_since = None
        track.logged_band = band
        if is_news:
            self._log_crossing(measure, reading, previous, signature)

    def _log_crossing(
        self,
        measure: ResolvedMeasure,
        reading: MeasureReading,
        previous: str | None,
        signature: Signature,
    ) -> None:
        subject = f"{measure.name} at {self._place}"
        if not _is_logged_in_full(measure):
            message = f"{subject} crossed into another band. See the board."
            self._note(CROSSED, message, signature, measure=measure.slug)
            return
        message = f"{subject} is {reading.text}"
        if reading.band is None:
            message += f": no longer {previous}"
        elif reading.band != reading.text:
            message += f": {reading.band}"
        message += f" (was {previous})." if previous and reading.band else "."
        facts = {"value": reading.value, "band": reading.band, "previous": previous or None}
        self._note(CROSSED, message, signature, measure=measure.slug, **facts)

    @property
    def _place(self) -> str:
        return self.plan.say_scope(self.facility)

    def _track(self, slug: str) -> Track:
        return self.tracks.setdefault(slug, Track())

    def _is_within(self, moment: datetime | None, length: timedelta) -> bool:
        """Whether a moment is less than so long ago. One from a clock that was ahead is not."""
        return moment is not None and timedelta() <= self.ledger.now - moment < length

    def _note(self, kind: str, message: str, signature: Signature, **data: Any) -> None:
        self.ledger.note(kind, message, signature, self.facility, **data)


def describe(measure: ResolvedMeasure, readings: Readings) -> str:
    """Put a measure's value in words, such as "NEDOCS 179 (Severely overcrowded)"."""
    reading = readings.get(measure.slug)
    if reading is None:
        return f"{measure.name} withdrawn"
    has_own_word = reading.band and reading.band != reading.text
    return f"{measure.name} {reading.text}" + (f" ({reading.band})" if has_own_word else "")


def _is_logged_in_full(measure: ResolvedMeasure) -> bool:
    return not measure.roles or measure.report_field is not None
