"""The sheets of an xlsx file, as rows of text."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import partial
from typing import Any

import openpyxl

from regions.files.text import FileError

LARGEST_UNPACKED = 200 * 2**20
WIDEST = 200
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
