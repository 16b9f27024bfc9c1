"""The cells of a CSV file, or of each sheet of a workbook, as text."""

from __future__ import annotations

import csv
import io
import os
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

from ccdproof.core.places import InputError, Place, Source
from ccdproof.readers.text import decode

WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_PERCENT_STYLE = re.compile(rb"""<xf [^>]*numFmtId="(?:9|10)"|formatCode="[^"]*%|value-type="percentage\"""")


class Row(NamedTuple):
    cells: list[str]
    number: int
    place: Place

    def cell(self, column: int) -> str:
        """Its name, as a spreadsheet has it."""
        letters = ""
        while column >= 0:
            column, letters = column // 26 - 1, chr(ord("A") + column % 26) + letters
        return f"{letters}{self.number}"


class Grid(NamedTuple):
    rows: list[Row]  # that are not blank
    source: Source
    title: str = ""
    has_decimal_points: bool = False  # since commas part its cells, or its numbers are stored as numbers
    shows_percent: bool = False  # somewhere a stored 0.05 is shown as 5%


def is_workbook(name: str, data: bytes) -> bool:
    return os.path.splitext(name)[1].lower() in WORKBOOKS or data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def csv_grids(name: str, data: bytes) -> Iterator[Grid]:
    """One for each delimiter that the file may have."""
    source = decode(name, data)
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
        rows, line = list[Row](), 1
        try:
            for cells in reader:
                rows.append(Row([cell.strip().strip("\u200b") for cell in cells], len(rows) + 1, source.at(line)))
                line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"this is not a CSV table: {error}", source.at(line)) from None
        yield Grid([row for row in rows if any(row.cells)], source, has_decimal_points=delimiter == ",")


def sheet_grids(name: str, data: bytes) -> list[Grid]:
    """Of the sheets that are not hidden. A formula counts as the value that was saved with it."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        titles = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        sheets = {title: book.get_sheet_by_name(title).to_python(skip_empty_area=False) for title in titles}
    except (CalamineError, OSError, ValueError, OverflowError) as error:
        raise InputError(f"this is not a workbook that can be read: {error}", Place(Source(name, ""), 0)) from None
    grids, shows_percent = [], _shows_percent(data)
    for title, values in sheets.items():
        cells = [[_text(value) for value in row] for row in values]
        source = Source(f"{name}[{title}]" if len(sheets) > 1 else name, "\n".join(map(" | ".join, cells)))
        rows = [Row(row, number, source.at(number)) for number, row in enumerate(cells, 1) if any(row)]
        grids.append(Grid(rows, source, title, False, shows_percent))
    return grids


def _text(value: object) -> str:
    """A stored number is written so that no mark in it can be taken for a thousands separator."""
    if isinstance(value, float):
        text = f"{value:.15g}"  # all that a spreadsheet shows, without the noise of binary fractions
        return f"{text}0" if re.fullmatch(r"-?\d+\.\d{3}", text) else text
    return " ".join(str(value).split())


def _shows_percent(data: bytes) -> bool:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            parts = (part for part in archive.namelist() if part in ("xl/styles.xml", "content.xml"))
            return any(_PERCENT_STYLE.search(archive.read(part)) for part in parts)
    except zipfile.BadZipFile:
        return True  # an old workbook, whose styles cannot be seen
