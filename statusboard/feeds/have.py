"""OASIS EDXL-HAVE 1.0: each emergency department's status, beds and offload time."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from django.db.models import OuterRef, Q, Subquery

from diversion.actions.timekeeping import Standing
from diversion.board.corrections import corrected_time
from diversion.board.log import events_of
from diversion.board.rows import local
from diversion.board.shapes import FacilityRow
from diversion.measures.feeds import FeedMeasures
from diversion.models import Offload
from diversion.policy.availability import CLOSED_STATES
from diversion.policy.events import Kind
from diversion.policy.plan import Plan
from diversion.policy.polling import BedCategory
from diversion.policy.records import FlagKind
from regions.models import Facility
from rollcall.shapes import BedFigure
from statusboard.board import ServedBoard, served_board
from statusboard.feeds.flat import standing_words
from statusboard.feeds.markup import document, tag

NAMESPACES = {
    "xmlns": "urn:oasis:names:tc:emergency:EDXL:HAVE:1.0",
    "xmlns_xnl": "urn:oasis:names:tc:ciq:xnl:3",
    "xmlns_gml": "http://www.opengis.net/gml",
}
AVERAGED_OVER = timedelta(hours=2)
CLOSED_COMMENT = "The emergency department is closed to all patients."
STATUS_CHANGES = (Kind.DECLARED, Kind.RENEWED, Kind.CLEARED, Kind.UNFLAGGED)
"""A person who ends an outage or an expired closure changes no status, only a flag."""


def have_document(standing: Standing, now: datetime, measures: FeedMeasures | None = None) -> bytes:
    plan, board = standing.version.plan, ServedBoard.model_validate(served_board(standing))
    waits, beds = _waits(standing, now), {row.slug: row.figures for row in board.beds.facilities}
    updates = _status_updates(standing)
    region_id = standing.row.region_id
    start = events_of(region_id).values_list(corrected_time(region_id), flat=True)[0]
    hospitals = []
    for row in board.facilities:
        if not row.is_ed:
            continue
        figures = beds.get(row.slug, {})
        times = [row.confirmed, updates.get(row.slug), *(f.time for f in figures.values())]
        if measures:
            times += [reading.time for reading in measures.of(row.slug).values()]
        notes = measures.sentences(row.slug) if measures else []
        updated = max(filter(None, times), default=start)
        hospitals.append(
            tag(
                "Hospital",
                _organisation(row),
                _department_status(plan, row, waits[row.slug], figures, notes),
                _bed_status(plan, figures),
                tag("LastUpdateTime", local(plan, updated).isoformat()),
            )
        )
    return document(tag("HospitalStatus", *hospitals, **NAMESPACES))


def _status_updates(standing: Standing) -> dict[str, datetime | None]:
    """Find when someone last changed each hospital's statuses. Timers and rules do not count."""
    region_id = standing.row.region_id
    forced_opening = Q(kind=Kind.FLAGGED, data__record__kind=FlagKind.FORCED_OPEN.value)
    changes = (Q(kind__in=STATUS_CHANGES) | forced_opening) & ~Q(actor="")
    events = events_of(region_id).filter(
        changes, scope=OuterRef("slug"), revision__lte=standing.revision
    )
    latest = Subquery(events.reverse().values(corrected=corrected_time(region_id))[:1])
    return dict(Facility.objects.filter(region_id=region_id).values_list("slug", latest))


def _organisation(row: FacilityRow) -> Element:
    name = tag(
        "xnl:OrganisationName", tag("xnl:NameElement", row.name), xnl_OrganisationID=row.slug
    )
    point = tag("gml:Point", tag("gml:pos", f"{row.latitude} {row.longitude}"))
    place = None if row.latitude is None else tag("OrganizationGeoLocation", point)
    return tag("Organization", tag("OrganizationInformation", name), place)


def _traffic(plan: Plan, row: FacilityRow) -> Element:
    """In HAVE, Closed asks for ambulances to go elsewhere, and Advisory is a limit on some."""
    words = standing_words(plan, row)
    reasons = "; ".join(s.reason for s in row.statuses if s.honoured and s.reason)
    return tag(
        "EMSTraffic",
        tag("EMSTrafficStatus", "Closed" if not row.open else "Advisory" if words else "Normal"),
        tag("EMSTrafficReason", ", ".join(words)) if words else None,
        tag("CommentText", reasons) if reasons else None,
    )


def _department_status(
    plan: Plan,
    row: FacilityRow,
    waits: list[timedelta],
    figures: dict[str, BedFigure],
    notes: list[str],
) -> Element:
    """Describe the ED. Its closure says nothing of the rest of the hospital.

    A category with no HAVE type may count patients, so it is a comment and not a kind of bed.
    """
    comments = [CLOSED_COMMENT] if row.availability.state in CLOSED_STATES else []
    for category in plan.bed_categories:
        if not category.have_type and category.slug in figures:
            comments.append(_describe_figure(category, figures[category.slug]))
    return tag(
        "EmergencyDepartmentStatus",
        _traffic(plan, row),
        _offload(plan, waits),
        *(tag("CommentText", comment) for comment in comments + notes),
    )


def _waits(standing: Standing, now: datetime) -> dict[str, list[timedelta]]:
    """Of recent handovers, and so far of the units that still wait."""
    waits, since = defaultdict(list), now - AVERAGED_OVER
    runs = Offload.objects.filter(region_id=standing.row.region_id, transferred__gt=since)
    for run in runs.filter(arrived__gt=since - timedelta(days=1)).select_related("facility"):
        if run.wait is not None:
            waits[run.facility.slug].append(run.wait)
    for facility, queue in standing.state.queues.items():
        waits[facility] += [max(now - arrival, timedelta()) for arrival in queue.arrivals]
    return waits


def _offload(plan: Plan, waits: list[timedelta]) -> Element | None:
    if not waits:
        return None
    mean = sum(waits, timedelta()) / len(waits)
    return tag(
        "EMSAmbulanceStatus",
        tag("EMSOffloadStatus", "Delayed" if mean > plan.offload.standard else "Normal"),
        tag("EMSOffloadMinutes", round(mean / timedelta(minutes=1))),
    )


def _bed_status(plan: Plan, figures: dict[str, BedFigure]) -> Element | None:
    capacities = list(_capacities(plan, figures))
    return tag("HospitalBedCapacityStatus", *capacities) if capacities else None


def _capacities(plan: Plan, figures: dict[str, BedFigure]) -> Iterator[Element]:
    """Give each category of free beds as a sub-category of its HAVE type."""
    for category in plan.bed_categories:
        if category.have_type and (figure := figures.get(category.slug)):
            free = tag("CapacityStatus", "Vacant/Available"), tag("AvailableCount", figure.count)
            yield tag(
                "BedCapacity",
                tag("BedType", category.have_type),
                tag("SubCategoryBedType", category.name),
                tag("Capacity", *free),
                tag("CommentText", _describe_figure(category, figure)),
            )


def _describe_figure(category: BedCategory, figure: BedFigure) -> str:
    words = f"{category.name}: {figure.count}, reported {figure.time.isoformat('T', 'seconds')}"
    return f"{words}, now stale" if figure.stale else words
