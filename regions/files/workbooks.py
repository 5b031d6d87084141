"""Reading and writing xlsx files."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date
from functools import partial
from itertools import chain
from typing import Any

import openpyxl
from openpyxl.cell.cell import WriteOnlyCell

from regions.files.text import FileError

LARGEST_UNPACKED = 200 * 2**20
WIDEST = 200
NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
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


def write_workbook(sheets: Mapping[str, Any]) -> bytes:
    book, file = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, (header, rows) in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for row in chain([header], rows):
            sheet.append([_cell(sheet, value) for value in row])
    book.save(file)
    return file.getvalue()


def _cell(sheet: Any, value: Any) -> Any:
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, NOT_IN_XML.sub("", value))
    # Otherwise text that starts with = would be stored as a formula.
    cell.data_type = "s"
    return cell
