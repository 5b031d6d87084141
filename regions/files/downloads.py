"""Files that pages hand out."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from django.http import HttpResponse
from django.utils.http import content_disposition_header

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
Cell = str | float | None
Sheet = tuple[Sequence[str], Iterable[Sequence[Cell]]]
"""A header and its rows."""
FORMULA_STARTS = ("=", "+", "-", "@")


def download(name: str, content_type: str, content: str | bytes = "") -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=name)
    headers = {"Content-Disposition": disposition or ""}
    return HttpResponse(content, content_type, headers=headers)


def inert(cell: Cell) -> Cell:
    """A spreadsheet would run text that starts like a formula."""
    return (
        f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(FORMULA_STARTS) else cell
    )


def csv_download(name: str, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> HttpResponse:
    # Without the byte-order mark, Excel takes the file for Windows-1252.
    response = download(name, "text/csv; charset=utf-8", "\ufeff")
    writer = csv.writer(response, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows(map(inert, row) for row in chain([header], rows))
    return response


def xlsx_download(name: str, sheets: Mapping[str, Sheet]) -> HttpResponse:
    # openpyxl is slow to import, and few runs need it.
    from regions.files.workbooks import write_workbook

    return download(name, XLSX, write_workbook(sheets))
