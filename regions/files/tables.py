"""The one reader of tables that people save from spreadsheets: CSV of any kind, or xlsx."""

import csv
import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice

from regions.files.text import FileError, decode
from regions.names import fold, join, suggest

DELIMITERS = ",;\t|"
ROWS_SEARCHED_FOR_HEADER = 20
END = "\0"
Rows = Iterator[tuple[int, list[str]]]
Columns = Mapping[str, Sequence[str]]
"""Each column that is wanted, with the headings that it may have, the likeliest first."""


@dataclass
class Table:
    header_row: int
    headings: list[str]
    found: dict[str, str]
    """The heading under which each column was found."""
    _positions: list[int | None]
    _rows: Rows

    def __iter__(self) -> Rows:
        """Each row's number and cells, in the order of the columns asked for.

        Title rows, blank rows, repeats of the header and other columns are passed over.
        """
        width, headings = len(self.headings), self.headings
        # A missing column reads the blank cell that is added to every row.
        positions = [width if position is None else position for position in self._positions]
        for number, cells in islice(self._rows, self.header_row, None):
            if not "".join(cells).strip() or cells == headings:
                continue
            if len(cells) > width and "".join(cells[width:]).strip():
                raise FileError(
                    f"Row {number}: it has {len(cells)} cells, but the header has {width}."
                )
            cells += [""] * (width + 1 - len(cells))
            yield number, [cells[position].strip() for position in positions]


class MissingColumnsError(FileError):
    def __init__(self, message: str, table: Table) -> None:
        super().__init__(message)
        self.table = table
        """The likeliest header, from which a person can choose."""


def read_table(data: bytes, columns: Columns, required: Sequence[str]) -> Table:
    tables = {name: _find_header(rows, columns) for name, rows in _readings(data).items()}
    complete = [name for name, table in tables.items() if set(required) <= set(table.found)]
    if _is_workbook(data) and len(complete) > 1:
        raise FileError(f"The sheets {join(complete)} all look right. Keep only the one to read.")
    table = max((tables[name] for name in complete or tables), key=_likelihood)
    if missing := [column for column in required if column not in table.found]:
        message = f"No header row has the column{'s' * (len(required) > 1)} {join(required)}."
        hint = suggest(
            columns[missing[0]][0] if columns[missing[0]] else "", filter(None, table.headings)
        )
        detail = f"Missing: {', '.join(missing)}. {hint}" if table.headings else "It is empty."
        raise MissingColumnsError(f"{message} {detail}", table)
    for heading in table.found.values():
        if [*map(fold, table.headings)].count(fold(heading)) > 1:
            raise FileError(f'Row {table.header_row}: there are two columns named "{heading}".')
    return table


def _is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def _readings(data: bytes) -> Mapping[str, Callable[[], Rows]]:
    """The rows of each sheet of a workbook, or those of a text under each delimiter."""
    if _is_workbook(data):
        # openpyxl is slow to import, and few runs need it.
        from regions.files.workbooks import sheets_of

        return sheets_of(data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError("This is an old or a locked Excel file. Save it as xlsx or CSV.")
    text = decode(data)
    return {delimiter: partial(_rows, text, delimiter) for delimiter in DELIMITERS}


def _likelihood(table: Table) -> tuple[int, ...]:
    return len(table.found), sum(map(bool, table.headings)), -table.header_row


def _find_header(rows: Callable[[], Rows], columns: Columns) -> Table:
    best, unread = Table(0, [], {}, [], iter(())), rows()
    # Under the wrong delimiter, sound quotation marks can seem broken.
    with suppress(FileError):
        for number, cells in islice(rows(), ROWS_SEARCHED_FOR_HEADER):
            folded = [fold(cell) for cell in cells]
            positions = [
                next(
                    (folded.index(name) for name in map(fold, names) if name and name in folded),
                    None,
                )
                for names in columns.values()
            ]
            found = {
                column: cells[position].strip()
                for column, position in zip(columns, positions, strict=True)
                if position is not None
            }
            table = Table(number, cells, found, positions, unread)
            best = max(best, table, key=_likelihood)
    return best


def _rows(text: str, delimiter: str) -> Rows:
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
