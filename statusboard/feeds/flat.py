"""The board with one flat row for each facility, as CSV and as GeoJSON."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from diversion.actions.timekeeping import Standing
from diversion.board.document import board_document
from diversion.board.rows import open_words
from diversion.board.shapes import Board, FacilityRow
from diversion.measures.feeds import FeedMeasures
from diversion.policy.plan import Plan
from diversion.policy.wording.narrate import LAPSED

COLUMNS = [
    "facility",
    "name",
    "sectors",
    "open",
    "status",
    "statuses",
    "since",
    "expires",
    "confirmed",
    "units_en_route",
    "units_waiting",
    "latitude",
    "longitude",
    "revision",
    "state",
    "out_of_service",
    "kind",
]


def standing_words(plan: Plan, row: FacilityRow) -> list[str]:
    """All that a crew must know of it. Empty for a hospital that is simply open."""
    honoured = [s.status for s in row.statuses if s.honoured]
    words = [plan.say_status(slug) for slug in honoured + row.availability.outages]
    return [*words, LAPSED] if row.availability.state == "unconfirmed" else words


def _stamp(moment: datetime | None) -> str | None:
    return moment.isoformat("T", "seconds") if moment else None


def flat_rows(standing: Standing, measures: FeedMeasures | None = None) -> Iterator[dict[str, Any]]:
    plan, board = standing.version.plan, Board.model_validate(board_document(standing))
    for row in board.facilities:
        honoured = [s for s in row.statuses if s.honoured]
        values = (
            row.slug,
            row.name,
            " ".join(s.slug for s in plan.sectors if s.slug in plan.scopes_around(row.slug)),
            row.open,
            ", ".join(standing_words(plan, row)) or open_words(plan, row),
            " ".join(s.status for s in honoured),
            _stamp(min((s.since for s in honoured), default=None)),
            _stamp(min((s.expires for s in honoured if s.expires), default=None)),
            _stamp(row.confirmed),
            row.ambulances.en_route,
            row.ambulances.waiting,
            row.latitude,
            row.longitude,
            board.revision,
            row.availability.state,
            " ".join(row.availability.out_of_service),
            row.kind.value,
        )
        cells = dict(zip(COLUMNS, values, strict=True))
        yield cells | measures.cells(row.slug) if measures else cells


def geojson(standing: Standing, measures: FeedMeasures | None = None) -> dict[str, Any]:
    features = []
    for row in flat_rows(standing, measures):
        place = [row.pop("longitude"), row.pop("latitude")]
        point = None if None in place else {"type": "Point", "coordinates": place}
        features.append(
            {"type": "Feature", "id": row["facility"], "geometry": point, "properties": row}
        )
    return {"type": "FeatureCollection", "features": features}
