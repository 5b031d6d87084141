"""One table of a report. The page, the spreadsheets and the API all come from its definition."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from inspect import getdoc
from typing import Annotated, Any

from pydantic import Field

from diversion.board.shapes import Shape
from diversion.reports.period import HOUR, MINUTE
from diversion.reports.report import Report

Facility = Annotated[str, Field(title="Hospital")]
Share = Annotated[float, Field(title="Share of time, %")]


def titled(title: str) -> Any:
    return Field(title=title)


def hours(length: float) -> float:
    return round(length / HOUR, 4)


def minutes(length: float) -> float:
    return round(length / MINUTE, 2)


def percent(part: float, whole: float) -> float:
    return round(100 * part / whole, 2) if whole else 0


@dataclass(frozen=True)
class Table:
    key: str
    title: str
    row: type[Shape]
    rows: Callable[[Report], Iterable[Shape]]
    charted: str
    """The column that is drawn as bars."""

    @property
    def method(self) -> str:
        return " ".join((getdoc(self.rows) or "").split())

    @property
    def headings(self) -> dict[str, str]:
        fields = self.row.model_fields.items()
        return {name: field.title or name.replace("_", " ").capitalize() for name, field in fields}


def table(
    key: str, title: str, row: type[Shape], charted: str = ""
) -> Callable[[Callable[[Report], Iterable[Shape]]], Table]:
    """The function's docstring is the table's statement of its method."""
    return lambda rows: Table(key, title, row, rows, charted)
