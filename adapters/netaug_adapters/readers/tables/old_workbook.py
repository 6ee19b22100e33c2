"""Excel 97-2003 workbooks (.xls), a layer per sheet."""

import io
from typing import Any

import xlrd

from netaug.errors import InputError
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.readers.raw.files import File
from netaug_adapters.readers.raw.layers import Layer
from netaug_adapters.readers.tables.sheets import Block, Sheet, layers_of

_LEAST_VISIBLE_TWIPS = 40  # two points
_BOLD = 700


def read_old_workbook(file: File, columns: Columns) -> list[Layer]:
    try:
        book = xlrd.open_workbook(
            file_contents=file.data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
        sheets = [_sheet(book, source) for source in book.sheets()]
    except Exception:  # xlrd raises errors of any class
        raise InputError(
            "It is a locked or damaged Excel file, or another Office document. "
            "Save it as plain xlsx or CSV."
        ) from None
    return layers_of(sheets, columns)


def _sheet(book: Any, source: Any) -> Sheet:
    sheet = Sheet(source.name, is_hidden=source.visibility != 0)
    for number, cells in enumerate(source.get_rows(), 1):
        styles = [book.xf_list[cell.xf_index] for cell in cells if cell.value != ""]
        if styles:
            sheet.rows[number] = [_value(book, cell) for cell in cells]
            sheet.struck[number] = sum(book.font_list[s.font_index].struck_out for s in styles)
            sheet.looks[number] = {look for style in styles for look in _looks(book, style)}
    sheet.merged = [Block(top + 1, stop, left) for top, stop, left, _ in source.merged_cells]
    sheet.hidden_rows = {
        row + 1
        for row, info in source.rowinfo_map.items()
        if info.hidden or (info.height_mismatch and info.height < _LEAST_VISIBLE_TWIPS)
    }
    sheet.comments = {row + 1: note.text for (row, _), note in source.cell_note_map.items()}
    return sheet


def _looks(book: Any, style: Any) -> set[str]:
    font, ground = book.font_list[style.font_index], style.background
    looks = {"italic"} if font.italic else set()
    if font.weight >= _BOLD:
        looks.add("bold")
    if ground.fill_pattern and (rgb := book.colour_map.get(ground.pattern_colour_index)):
        looks.add(f"#{bytes(rgb).hex()}")
    if any(rgb := book.colour_map.get(font.colour_index) or ()):
        looks.add(f"#{bytes(rgb).hex()} text")
    return looks


def _value(book: Any, cell: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code[cell.value]
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        return str(xlrd.xldate_as_datetime(cell.value, book.datemode))
    if cell.ctype == xlrd.XL_CELL_NUMBER and cell.value.is_integer():
        shown = book.format_map[book.xf_list[cell.xf_index].format_key].format_str
        is_padded = len(shown) > 1 and not shown.strip("0")  # an id such as 007
        return str(int(cell.value)).zfill(len(shown)) if is_padded else int(cell.value)
    return cell.value.strip() if isinstance(cell.value, str) else cell.value
