"""OASIS EDXL-HAVE 1.0: each emergency department's status, beds and offload time."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element

from diversion.actions.timekeeping import Standing
from diversion.board.rows import local
from diversion.board.shapes import FacilityRow
from diversion.models import Offload
from diversion.policy.availability import CLOSED_STATES
from diversion.policy.plan import Plan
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


def have_document(standing: Standing, now: datetime) -> bytes:
    plan, board = standing.version.plan, ServedBoard.model_validate(served_board(standing))
    waits, beds = _waits(standing, now), {row.slug: row.figures for row in board.beds.facilities}
    changed = local(plan, standing.state.as_of)
    hospitals = (
        tag(
            "Hospital",
            _organisation(row),
            tag("EmergencyDepartmentStatus", _traffic(plan, row), _offload(plan, waits[row.slug])),
            _bed_status(plan, beds.get(row.slug, {})),
            _facility_status(row),
            tag(
                "LastUpdateTime",
                max([changed, *(f.time for f in beds.get(row.slug, {}).values())]).isoformat(),
            ),
        )
        for row in board.facilities
    )
    return document(tag("HospitalStatus", *hospitals, **NAMESPACES))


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


def _facility_status(row: FacilityRow) -> Element | None:
    closed = row.availability.state in CLOSED_STATES
    return tag("HospitalFacilityStatus", tag("FacilityStatus", "Closed")) if closed else None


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
    """A category with no HAVE type may count patients, so it must not pass for free beds."""
    for category in plan.bed_categories:
        if figure := figures.get(category.slug):
            kind, words = category.have_type, f"{category.name}: {figure.count}"
            free = tag("CapacityStatus", "Vacant/Available"), tag("AvailableCount", figure.count)
            yield tag(
                "BedCapacity",
                tag("BedType", kind) if kind else None,
                tag("SubCategoryBedType", category.name),
                tag("Capacity", *free) if kind else None,
                tag("CommentText", f"{words}, reported {figure.time.isoformat('T', 'seconds')}"),
            )
