"""Tells a workbook's format by its content, and reads it."""

from __future__ import annotations

import io
import os
import zipfile
import zlib
from xml.parsers.expat import ExpatError

from ccdproof.core.errors import LimitError
from ccdproof.core.places import InputError, Place, Source
from ccdproof.readers.tables.grids import Grid, text_cell
from ccdproof.readers.tables.workbooks import ods, xlsx
from ccdproof.readers.tables.workbooks.archive import Archive
from ccdproof.readers.tables.workbooks.sheets import Sheet, number_cell, require_room

_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# `zipfile` raises RuntimeError for a password, and for a compression that it lacks.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ExpatError, ValueError, LookupError)


def is_workbook(name: str, data: bytes) -> bool:
    return os.path.splitext(name)[1].lower() in _SUFFIXES or data.startswith((_ZIP, _COMPOUND_FILE))


def sheet_grids(name: str, data: bytes) -> list[Grid]:
    """A formula counts as the value that was saved with it."""
    place = Place(Source(name, ""), 0)
    try:
        sheets = _old_sheets(data) if data.startswith(_COMPOUND_FILE) else _zipped_sheets(Archive(data))
    except LimitError as error:
        raise InputError(f"this workbook is too large: {error}", place) from None
    except _DAMAGE as error:
        raise InputError(f"this is not a workbook that can be read: {error}", place) from None
    has_several = sum(not sheet.is_hidden for sheet in sheets) > 1
    return [sheet.grid(f"{name}[{sheet.title}]" if has_several or sheet.is_hidden else name) for sheet in sheets]


def _zipped_sheets(archive: Archive) -> list[Sheet]:
    return ods.read_sheets(archive) if ods.CONTENT in archive else xlsx.read_sheets(archive)


def _old_sheets(data: bytes) -> list[Sheet]:
    """Of an `.xls` file."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    sheets: list[Sheet] = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for entry in book.sheets_metadata:
            is_hidden, used = entry.visible != SheetVisibleEnum.Visible, sheets[-1].used if sheets else 0
            sheets.append(sheet := Sheet(entry.name, used, is_hidden=is_hidden, shows_formats=False))
            values = book.get_sheet_by_name(entry.name)
            last_row, last_column = values.end or (0, 0)
            require_room(used + (last_row + 1) * (last_column + 1), f"'{entry.name}' reaches row {last_row + 1:,}")
            for number, row in enumerate(values.to_python(skip_empty_area=False), 1):
                for column, value in enumerate(row):
                    sheet.put(number_cell(value) if isinstance(value, float) else text_cell(str(value)), number, column)
            for (top, left), (bottom, right) in values.merged_cell_ranges or ():
                sheet.merge(top + 1, left, bottom - top + 1, right - left + 1)
    except (CalamineError, OverflowError) as error:
        raise ValueError(str(error)) from None
    return sheets
