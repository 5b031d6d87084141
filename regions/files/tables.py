"""The one reader of tables that people save from spreadsheets."""

import csv
import io
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

from regions.files.text import FileError, decode
from regions.names import fold, join

DELIMITERS = ",;\t|"
ROWS_SEARCHED_FOR_HEADER = 20
END = "\0"


def read_table(
    data: bytes, required: Sequence[str], optional: Sequence[str] = ()
) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's number and its cells, in the order of the columns asked for.

    Title rows, blank rows and other columns are passed over.
    """
    text = decode(data)
    delimiter, header_row, header = _find_header(text, required)
    wanted = [fold(column) for column in (*required, *optional)]
    for column in wanted:
        if header.count(column) > 1:
            raise FileError(f'Row {header_row}: there are two columns named "{column}".')
    width = len(header)
    # A missing column reads the blank cell that is added to every row.
    positions = [header.index(column) if column in header else width for column in wanted]
    for number, cells in islice(_rows(text, delimiter), header_row, None):
        if not "".join(cells).strip():
            continue
        if len(cells) > width and "".join(cells[width:]).strip():
            raise FileError(f"Row {number}: it has {len(cells)} cells, but the header has {width}.")
        cells += [""] * (width + 1 - len(cells))
        yield number, [cells[position].strip() for position in positions]


def _rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    number = 0
    # An open quotation mark swallows all that follows it, this last line included.
    reader = csv.reader(io.StringIO(f"{text}\n{END}"), delimiter=delimiter, skipinitialspace=True)
    with suppress(csv.Error):
        for cells in reader:
            if cells == [END]:
                return
            if cells and cells[-1].endswith(END):
                break
            number += 1
            yield number, cells
    raise FileError(f"Row {number + 1}: a quotation mark is not closed.")


def _find_header(text: str, required: Sequence[str]) -> tuple[str, int, list[str]]:
    missing = list(required)
    for delimiter in DELIMITERS:
        # Under the wrong delimiter, sound quotation marks can seem broken.
        with suppress(FileError):
            for number, cells in islice(_rows(text[:50_000], delimiter), ROWS_SEARCHED_FOR_HEADER):
                header = [fold(cell) for cell in cells]
                absent = [column for column in required if fold(column) not in header]
                if not absent:
                    return delimiter, number, header
                missing = min(missing, absent, key=len)
    raise FileError(
        f"No header row has the columns {join(required)}. Missing: {', '.join(missing)}."
    )
