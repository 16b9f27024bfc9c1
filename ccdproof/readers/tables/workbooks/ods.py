"""The sheets of an OpenDocument workbook (ODF 1.3, part 3, section 9)."""

from __future__ import annotations

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from ccdproof.readers.tables.grids import Cell, error_cell, text_cell
from ccdproof.readers.tables.workbooks.archive import Archive
from ccdproof.readers.tables.workbooks.sheets import MAX_COLUMNS, UNSAVED_FORMULA, Sheet, date_cell, number_cell, raised

CONTENT = "content.xml"
_SHOWN_NUMBER = re.compile(r"[-+−]?[.,]?\d(?:[.,'\s]?\d)*(?:[eE][-+−]?\d+|\s*/\s*\d+$)?")


def read_sheets(archive: Archive) -> list[Sheet]:
    content = archive.part(CONTENT)
    styles = [*archive.optional_part("styles.xml").iter("style"), *content.iter("style")]
    hidden = {style.get("name") for style in styles if style.find("table-properties[@display='false']") is not None}
    struck = _struck_styles(styles)
    _write_out_superscripts(content, styles)
    sheets: list[Sheet] = []
    for table in content.iter("table"):
        is_hidden = table.get("style-name", "") in hidden
        sheets.append(Sheet(table.get("name", ""), sheets[-1].used if sheets else 0, is_hidden=is_hidden))
        _fill(sheets[-1], table, struck)
    return sheets


def _struck_styles(styles: list[Element]) -> set[str]:
    struck: set[str] = set()
    for style in styles:  # a parent comes before its children
        text = style.find("text-properties[@text-line-through-style]")
        if style.get("parent-style-name") in struck if text is None else text.get("text-line-through-style") != "none":
            struck.add(style.get("name", ""))
    return struck


def _write_out_superscripts(content: Element, styles: list[Element]) -> None:
    positions = {
        style.get("name"): text.get("text-position", "")
        for style in styles
        for text in style.iterfind("text-properties")
    }
    for span in content.iter("span"):
        if re.match(r"super|[1-9]", positions.get(span.get("style-name"), "")):
            span.text = raised(span.text or "")


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(attribute, 1)), 1)


def _is_hidden(row_or_column: Element) -> bool:
    return row_or_column.get("visibility", "visible") != "visible"


def _fill(sheet: Sheet, table: Element, struck: set[str]) -> None:
    column_styles: dict[int, str] = {}
    for element in table.iter("table-column"):
        first = len(column_styles)
        span = range(first, min(first + _count(element, "number-columns-repeated"), MAX_COLUMNS))
        column_styles.update(dict.fromkeys(span, element.get("default-cell-style-name", "")))
        sheet.hidden_columns.update(span if _is_hidden(element) else ())
    number = 1
    for row in table.iter("table-row"):
        rows, column = _count(row, "number-rows-repeated"), 0
        for element in row:
            columns = _count(element, "number-columns-repeated")
            if element.tag == "table-cell" and (cell := _cell(element)).text:
                default = row.get("default-cell-style-name") or column_styles.get(column)
                styles = {
                    element.get("style-name", default),
                    *(span.get("style-name") for span in element.iterfind("p/span")),
                }
                sheet.put(cell._replace(is_struck=not struck.isdisjoint(styles)), number, column, rows, columns)
                sheet.hidden_rows.update(range(number, number + rows) if _is_hidden(row) else ())
                merged = _count(element, "number-rows-spanned"), _count(element, "number-columns-spanned")
                if merged != (1, 1):
                    sheet.merge(number, column, *merged)
            column += columns
        number += rows


def _pieces(element: Element) -> Iterator[str]:
    yield {"s": " ", "tab": " ", "line-break": "\n"}.get(element.tag) or element.text or ""
    for child in element:
        yield from _pieces(child)
        yield child.tail or ""


def _cell(element: Element) -> Cell:
    kind = element.get("value-type")
    shown = text_cell("\n".join("".join(_pieces(paragraph)) for paragraph in element.iterfind("p")))
    if shown.fault or kind == "error":
        return error_cell(shown.text or "#ERROR!")
    match kind:
        case "float" | "currency":
            return number_cell(element.attrib["value"], _SHOWN_NUMBER.sub("", shown.text, 1))
        case "percentage":
            words = _SHOWN_NUMBER.sub("", shown.text, 1).replace("%", "", 1)
            return number_cell(element.attrib["value"], words, is_percent=True)
        case "date" | "time":
            return date_cell(shown.text or kind)
        case None if "formula" in element.attrib and element.find("p") is None:
            return UNSAVED_FORMULA
    return shown if shown.text else text_cell(element.get("string-value") or element.get("boolean-value", ""))
