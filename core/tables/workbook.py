"""The cells of an Excel workbook, .xlsx or .xls, as text."""

import io
import warnings
import zipfile
from pathlib import Path
from typing import Any

from ..errors import Cancelled, FileError, MidstoryError
from ..limits import MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS
from ..progress import checked
from .cells import number_text

# 31 December 9999, as Excel counts days.
LAST_EXCEL_DAY = 2_958_465
_TOO_LARGE = "is too large to read as a workbook. Save the table as CSV."


def read_sheets(path: Path, data: bytes) -> dict[str, list[list[str]]]:
    """The rows of each visible sheet. A formula gives the value that was last shown for it."""
    import openpyxl

    too_large = FileError(path, _TOO_LARGE)
    sheets: dict[str, list[list[str]]] = {}
    cells = 0
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_WORKBOOK_BYTES:
                raise too_large
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not used
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            for sheet in book.worksheets:
                if sheet.sheet_state != "visible":
                    continue
                sheet.reset_dimensions()  # some programs record them wrongly
                rows = sheets[sheet.title] = []
                for row in checked(sheet.iter_rows(values_only=True)):
                    cells += len(row) + 1
                    if cells > MAX_WORKBOOK_CELLS:
                        raise too_large
                    rows.append(list(map(_text, row)))
                if len(rows) * max(map(len, rows), default=0) > MAX_WORKBOOK_CELLS:
                    raise too_large
    except (MidstoryError, Cancelled):
        raise
    except Exception as error:  # openpyxl passes on whatever the zip and XML layers raise
        raise FileError(
            path, "is damaged or is not an Excel workbook. Save the table again as .xlsx or CSV."
        ) from error
    return sheets


def read_old_sheets(path: Path, data: bytes) -> dict[str, list[list[str]]]:
    """As `read_sheets`, for the .xls files of Excel 97 to 2003."""
    import xlrd

    def text(kind: int, value: Any, date_mode: int) -> str:
        if kind == xlrd.XL_CELL_DATE and 1 <= value < LAST_EXCEL_DAY:
            return str(xlrd.xldate_as_datetime(value, date_mode))
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(value, "#ERROR!")
        if kind == xlrd.XL_CELL_BOOLEAN:
            return str(bool(value))
        # Every number is stored as a float, and plot 1 must not become plot 1.0.
        return _text(int(value) if isinstance(value, float) and value.is_integer() else value)

    too_large = FileError(path, _TOO_LARGE)
    if len(data) > MAX_WORKBOOK_BYTES:
        raise too_large
    sheets, cells = {}, 0
    try:
        with xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), on_demand=True, ragged_rows=True
        ) as book:
            for sheet in map(book.sheet_by_index, range(book.nsheets)):
                if (cells := cells + sheet.nrows * sheet.ncols) > MAX_WORKBOOK_CELLS:
                    raise too_large
                if not sheet.visibility:
                    sheets[sheet.name] = [
                        [text(cell.ctype, cell.value, book.datemode) for cell in row]
                        for row in checked(sheet.get_rows())
                    ]
    except (MidstoryError, Cancelled):
        raise
    except Exception as error:  # xlrd passes on whatever unpacking a damaged record raises
        raise FileError(
            path,
            "is damaged, password-protected or not an Excel workbook. Save the table again as .xlsx or CSV.",
        ) from error
    return sheets


def _text(value: object) -> str:
    return "" if value is None else number_text(value) if isinstance(value, float) else str(value)
