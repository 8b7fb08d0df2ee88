"""The cells of an Excel workbook, as text."""

import io
import warnings
import zipfile
from pathlib import Path

from ..errors import Cancelled, FileError, MidstoryError
from ..limits import MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS
from ..progress import checked
from .cells import number_text


def read_sheets(path: Path, data: bytes) -> dict[str, list[list[str]]]:
    """The rows of each visible sheet. A formula gives the value that was last shown for it."""
    import openpyxl

    too_large = FileError(path, "is too large to read as a workbook. Save the table as CSV.")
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


def _text(value: object) -> str:
    return "" if value is None else number_text(value) if isinstance(value, float) else str(value)
