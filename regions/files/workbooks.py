"""Reading and writing xlsx files."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import IO, Any

import openpyxl
from openpyxl.cell.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter

from regions.files.text import NOT_IN_XML, FileError

LARGEST_UNPACKED = 200 * 2**20
WIDEST = 200
MOST_ROWS = 2**20 - 1
Rows = Iterator[tuple[int, list[str]]]

warnings.filterwarnings("ignore", module="openpyxl")


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except FileError:
        raise
    # A damaged workbook can raise almost anything from inside openpyxl.
    except Exception as error:
        raise FileError("This workbook cannot be read. Save it again as xlsx or CSV.") from error


def sheets_of(data: bytes) -> dict[str, Callable[[], Rows]]:
    with _reading():
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
                limit = LARGEST_UNPACKED // 2**20
                raise FileError(f"Unpacked, it is larger than {limit} MB, the most that is read.")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        return {f'"{s.title}"': partial(_rows, s) for s in sheets or [book.worksheets[0]]}


def _rows(sheet: Any) -> Rows:
    with _reading():
        # Some programs write the wrong size, which would cut the sheet short.
        sheet.reset_dimensions()
        for number, values in enumerate(sheet.iter_rows(values_only=True), start=1):
            yield number, [_text(value) for value in values[:WIDEST]]


def _text(value: object) -> str:
    if isinstance(value, date):
        return value.isoformat()
    return "" if value is None else str(value)


def write_workbook(sheets: Mapping[str, Any], file: IO[bytes]) -> None:
    """Rows that do not fit on one sheet go on to another."""
    book = openpyxl.Workbook(write_only=True)

    def new_sheet(title: str, header: list[str]) -> Any:
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for position, heading in enumerate(header, start=1):
            sheet.column_dimensions[get_column_letter(position)].width = max(len(heading) + 2, 22)
        sheet.append([_cell(sheet, heading) for heading in header])
        return sheet

    for title, (header, rows) in sheets.items():
        sheet = new_sheet(title, header)
        for count, row in enumerate(rows):
            if count and count % MOST_ROWS == 0:
                sheet = new_sheet(f"{title} {count // MOST_ROWS + 1}", header)
            sheet.append([_cell(sheet, value) for value in row])
    book.save(file)


def _cell(sheet: Any, value: Any) -> Any:
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, NOT_IN_XML.sub("", value))
    # Otherwise text that starts with = would be stored as a formula.
    cell.data_type = "s"
    return cell
