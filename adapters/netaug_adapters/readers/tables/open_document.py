"""OpenDocument spreadsheets (.ods), a layer per sheet.

GDAL and calamine read their values, but not which rows are hidden or struck out.
"""

import re
from xml.etree.ElementTree import Element

from netaug.errors import InputError
from netaug_adapters.meaning.columns import Columns
from netaug_adapters.meaning.vocabulary import UNSAVED_FORMULA
from netaug_adapters.readers.raw.decoding import decode
from netaug_adapters.readers.raw.layers import Layer
from netaug_adapters.readers.raw.safe_xml import parse_xml
from netaug_adapters.readers.tables.header import check_size
from netaug_adapters.readers.tables.sheets import Block, Sheet, layers_of

Styles = dict[str, dict[str, str]]
_USUAL = {
    "background-color": ("transparent", "#ffffff"),
    "color": ("#000000",),
    "font-style": ("normal",),
    "font-weight": ("normal",),
}


def read_open_document(content: bytes, columns: Columns) -> list[Layer]:
    root = parse_xml(decode(content).text)
    if root.find("body/spreadsheet") is None:
        raise InputError("It is an OpenDocument file, but no spreadsheet. Save it as CSV.")
    styles = {
        _own(style).get("name", ""): {k: v for part in style for k, v in _own(part).items()}
        for style in root.iter("style")
    }
    try:
        sheets = [_sheet(table, styles) for table in root.iterfind("body/spreadsheet/table")]
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"The spreadsheet is damaged ({error}). Save it again.") from None
    return layers_of(sheets, columns)


def _own(element: Element) -> dict[str, str]:
    """The element's attributes without their namespaces. The first of a name wins."""
    return {key.rpartition("}")[2]: value for key, value in reversed(element.attrib.items())}


def _sheet(table: Element, styles: Styles) -> Sheet:
    display = styles.get(_own(table).get("style-name", ""), {}).get("display")
    sheet = Sheet(_own(table).get("name", ""), is_hidden=display == "false")
    number, cells_read = 1, 0
    for row in table.iter("table-row"):
        repeats = int(_own(row).get("number-rows-repeated", 1))
        _add_row(sheet, number, row, styles)
        if number in sheet.rows:
            cells_read += repeats * len(sheet.rows[number])
            check_size(len(sheet.rows) + repeats, cells=cells_read)
            for copy in range(number, number + repeats):
                sheet.rows[copy], sheet.struck[copy] = sheet.rows[number], sheet.struck[number]
                if _own(row).get("visibility", "visible") != "visible":
                    sheet.hidden_rows.add(copy)
        number += repeats
    return sheet


def _add_row(sheet: Sheet, number: int, row: Element, styles: Styles) -> None:
    column = 0
    for cell in row:
        own = _own(cell)
        repeats, value = int(own.get("number-columns-repeated", 1)), _value(cell, own)
        if value != "":
            check_size(1, cells=column + repeats)
            cells = sheet.rows.setdefault(number, [])
            cells += [None] * (column - len(cells)) + [value] * repeats
            style = styles.get(own.get("style-name", ""), {})
            if style.get("text-line-through-style", "none") != "none":
                sheet.struck[number] += repeats
            sheet.looks.setdefault(number, set()).update(_looks(style))
            if (rows := int(own.get("number-rows-spanned", 1))) > 1:
                sheet.merged.append(Block(number, number + rows - 1, column))
        if notes := cell.findall("annotation/p"):
            sheet.comments[number] = " ".join(word for note in notes for word in note.itertext())
        column += repeats


def _looks(style: dict[str, str]) -> set[str]:
    own = {
        key: style[key] for key, usual in _USUAL.items() if style.get(key, usual[0]) not in usual
    }
    return {f"{value} text" if key == "color" else value for key, value in own.items()}


def _value(cell: Element, own: dict[str, str]) -> object:
    for space in cell.iter("s"):
        space.text = " "
    shown = "\n".join("".join(line.itertext()) for line in cell.findall("p")).strip()
    if "boolean-value" in own:
        return own["boolean-value"] == "true"
    if "value" in own and not re.fullmatch(r"0\d+|#.*|Err:.*", shown):
        number = float(own["value"])
        return int(number) if number.is_integer() else number
    if "formula" in own and cell.find("p") is None:
        return UNSAVED_FORMULA
    return own.get("date-value", shown)
