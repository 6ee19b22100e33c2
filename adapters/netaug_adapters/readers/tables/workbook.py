"""Excel workbooks, a layer per sheet. Formulas give the value that was last saved."""

import datetime
import io
import warnings
from typing import Any

import openpyxl

from netaug.errors import InputError
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.readers.raw import limits
from netaug_adapters.readers.raw.files import Archive, File
from netaug_adapters.readers.raw.layers import Layer
from netaug_adapters.readers.raw.safe_xml import check_no_entities
from netaug_adapters.readers.tables.header import Row, table_layer

SHEET = "sheet"
_EXCEL_ROWS = 1 << 20


def read_workbook(file: File, archive: Archive, columns: Columns) -> list[Layer]:
    for name in archive.names:
        check_no_entities(archive.open(name).data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            book = openpyxl.load_workbook(
                io.BytesIO(file.data), read_only=True, data_only=True, keep_links=False
            )
            sheets = {sheet.title: _rows(sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class for a damaged workbook
        raise InputError(f"The workbook is damaged ({error}). Save it again.") from None
    return [table_layer(name, rows, columns, SHEET) for name, rows in sheets.items()]


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs state a size that leaves rows out
    rows, cells_read = [], 0
    for number, cells in enumerate(sheet.iter_rows(), 1):
        cells_read += len(cells)
        if cells_read > limits.TABLE_CELLS or number > _EXCEL_ROWS:
            raise InputError(
                f"Sheet {sheet.title!r} is past the limit of {limits.TABLE_CELLS:,} cells."
            )
        values = [_value(cell) for cell in cells]
        if any(value not in (None, "") for value in values):
            rows.append(Row(number, values))
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > limits.TABLE_CELLS:
        raise InputError(
            f"Sheet {sheet.title!r} is past the limit of {limits.TABLE_CELLS:,} cells."
        )
    return [Row(number, [*cells, *[None] * (width - len(cells))]) for number, cells in rows]


def _value(cell: Any) -> object:
    value = cell.value
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return str(value)
    if type(value) is int and len(shown := cell.number_format) > 1 and not shown.strip("0"):
        return str(value).zfill(len(shown))  # an id such as 007
    return value
