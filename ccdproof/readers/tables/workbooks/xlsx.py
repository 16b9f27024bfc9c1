"""The sheets of an Office Open XML workbook (ECMA-376, part 1, section 18)."""

from __future__ import annotations

import posixpath
import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from ccdproof.readers.tables.grids import BLANK, Cell, error_cell, text_cell
from ccdproof.readers.tables.quantities import may_be_a_unit
from ccdproof.readers.tables.workbooks.archive import Archive
from ccdproof.readers.tables.workbooks.sheets import MAX_COLUMNS, UNSAVED_FORMULA, Sheet, date_cell, number_cell, raised

WORKBOOK = "xl/workbook.xml"
_TRUE = ("1", "true")
_DATES = (*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59))
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%", **{str(number): "yyyy" for number in _DATES}}
_FORMAT_PART = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|[_*].|\[(?![hms]+\])[^\]]*\]|general|e[-+]|(?P<code>.)', re.I
)


class _Style(NamedTuple):
    words: str = ""  # that its format shows beside a number
    codes: str = ""  # the rest of the format
    is_struck: bool = False


def read_sheets(archive: Archive) -> list[Sheet]:
    relations = list(archive.part("xl/_rels/workbook.xml.rels"))
    paths = {relation.get("Id"): _path(relation) for relation in relations}
    by_kind = {relation.get("Type", "").rpartition("/")[2]: _path(relation) for relation in relations}
    strings = list(map(_string, archive.optional_part(by_kind.get("sharedStrings", "xl/sharedStrings.xml"))))
    styles = _styles(archive.optional_part(by_kind.get("styles", "xl/styles.xml")))
    sheets: list[Sheet] = []
    for entry in archive.part(WORKBOOK).iterfind("sheets/sheet"):
        is_hidden = entry.get("state", "visible") != "visible"
        sheets.append(Sheet(entry.get("name", ""), sheets[-1].used if sheets else 0, is_hidden=is_hidden))
        _fill(sheets[-1], archive.part(paths[entry.get("id")]), strings, styles)
    return sheets


def _path(relation: Element) -> str:
    return posixpath.normpath(posixpath.join("/xl", relation.get("Target", ""))).lstrip("/")


def _is_struck(font: Element | None) -> bool:
    return font is not None and any(strike.get("val", "1") in _TRUE for strike in font.iterfind("strike"))


def _run_text(run: Element) -> str:
    text = run.findtext("t", "")
    return text if run.find("rPr/vertAlign[@val='superscript']") is None else raised(text)


def _string(item: Element) -> Cell:
    runs = [item, *item.iterfind("r")]
    text = "".join(map(_run_text, runs))
    text = re.sub(r"_x(00[0-9A-Fa-f]{2})_", lambda escape: chr(int(escape[1], 16)), text)
    return text_cell(text)._replace(is_struck=any(_is_struck(run.find("rPr")) for run in runs))


def _styles(root: Element) -> list[_Style]:
    formats = {item.get("numFmtId", ""): item.get("formatCode", "") for item in root.iterfind("numFmts/numFmt")}
    struck = {str(index) for index, font in enumerate(root.iterfind("fonts/font")) if _is_struck(font)}
    styles = []
    for style in root.iterfind("cellXfs/xf"):
        number = style.get("numFmtId", "0")
        words, codes = _words_and_codes(formats.get(number) or _BUILT_IN_FORMATS.get(number, ""))
        styles.append(_Style(words, codes, style.get("fontId") in struck))
    return styles


def _words_and_codes(format_: str) -> tuple[str, str]:
    """Of its first section, which is for positive numbers."""
    words = codes = ""
    for part in _FORMAT_PART.finditer(format_):
        if part["code"] == ";":
            break
        code = part["code"] or ""
        is_shown_as_it_is = code in (" ", "/", "^") or not code.isascii()
        words += part["quoted"] or part["escaped"] or code * is_shown_as_it_is
        codes += code
    return words.strip() * (words.strip() != "/"), codes  # a lone stroke is that of a fraction


def _position(address: str) -> tuple[int, int]:
    match = re.fullmatch(r"\$?([A-Z]{1,3})\$?([0-9]{1,7})", address.upper())
    if match is None:
        raise ValueError(f"'{address}' is no cell")
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]), column - 1


def _fill(sheet: Sheet, root: Element, strings: list[Cell], styles: list[_Style]) -> None:
    for columns in root.iterfind("cols/col"):
        if columns.get("hidden") in _TRUE:
            sheet.hidden_columns.update(
                range(max(int(columns.attrib["min"]) - 1, 0), min(int(columns.attrib["max"]), MAX_COLUMNS))
            )
    number = 0
    for row in root.iterfind("sheetData/row"):
        number, column = int(row.get("r", number + 1)), -1
        if row.get("hidden") in _TRUE:
            sheet.hidden_rows.add(number)
        for element in row.iterfind("c"):
            number, column = _position(element.attrib["r"]) if "r" in element.attrib else (number, column + 1)
            style = styles[int(element.get("s", 0))] if styles else _Style()
            cell = _cell(element, strings, style)
            sheet.put(cell._replace(is_struck=True) if style.is_struck else cell, number, column)
    for merged in root.iterfind("mergeCells/mergeCell"):
        first, _, last = merged.attrib["ref"].partition(":")
        (top, left), (bottom, right) = _position(first), _position(last or first)
        sheet.merge(top, left, bottom - top + 1, right - left + 1)


def _cell(element: Element, strings: list[Cell], style: _Style) -> Cell:
    kind, value = element.get("t", "n"), element.findtext("v")
    if (inline := element.find("is")) is not None:
        return _string(inline)
    if not value:
        is_an_empty_result = kind == "str" and value is not None
        return UNSAVED_FORMULA if element.find("f") is not None and not is_an_empty_result else BLANK
    match kind:
        case "s":
            return strings[int(value)]
        case "e":
            return error_cell(value)
        case "b":
            return Cell("TRUE" if value in _TRUE else "FALSE")
        case "n":
            return _number(value, style)
    return text_cell(value)


def _number(stored: str, style: _Style) -> Cell:
    if re.search("[dmyhs]", style.codes, re.I):
        return date_cell(f"date {stored}")
    if may_be_a_unit(style.words) and re.search(r"[0#?],+(?![0#?,])", style.codes):
        return Cell(stored, f"this cell's format shows it in thousands, beside '{style.words}'")
    return number_cell(stored, style.words, is_percent="%" in style.codes)
