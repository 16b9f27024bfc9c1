"""The cells of a CSV file or of a sheet, with all that a reader of the sheet would see in them."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from ccdproof.core.places import InputError, Place
from ccdproof.readers.text import decode

_ERROR_VALUE = re.compile(r"#[A-ZÀ-Ý][A-ZÀ-Ý/0_]+[!?]|#N/A|#NV|Err:\d+")


class Cell(NamedTuple):
    text: str
    fault: str = ""  # why it has no value, though it is not blank
    is_struck: bool = False
    span: int = 1  # of columns that are merged
    is_continued: bool = False  # it is merged with the cell above, and repeats it


BLANK = Cell("")


def text_cell(text: str) -> Cell:
    if re.match(r"\s*\d+ *[\r\n]\s*(?!1/)\d", text):  # a space would make one number of 120 and 150
        text = "; ".join(text.splitlines())
    text = " ".join(text.replace("\u200b", "").split())
    return error_cell(text) if _ERROR_VALUE.fullmatch(text) else Cell(text)


def error_cell(text: str) -> Cell:
    return Cell(text, f"'{text}' is not a number, but a spreadsheet's error")


class Row(NamedTuple):
    cells: list[Cell]
    number: int
    place: Place
    is_hidden: bool = False

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else BLANK

    @property
    def filled(self) -> dict[int, str]:
        """The text of each cell that has any, by its column."""
        return {column: cell.text for column, cell in enumerate(self.cells) if cell.text}

    @property
    def is_comment(self) -> bool:
        return self.at(0).text.startswith("#") and not self.at(0).fault

    def address(self, column: int) -> str:
        """Such as B3."""
        letters = ""
        while column >= 0:
            column, letters = column // 26 - 1, chr(ord("A") + column % 26) + letters
        return f"{letters}{self.number}"

    def error(self, column: int, message: str) -> InputError:
        return InputError(f"cell {self.address(column)}: {message}", self.place)


class Grid(NamedTuple):
    rows: list[Row]  # that are not blank
    sheet: str = ""
    has_decimal_points: bool = False  # since commas part its cells
    hidden_columns: frozenset[int] = frozenset()
    is_hidden: bool = False
    shows_formats: bool = True  # an .xls file does not, nor its errors


def csv_grids(name: str, data: bytes) -> Iterator[Grid]:
    """One for each delimiter that the file may have."""
    source = decode(name, data)
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
        rows, line = list[Row](), 1
        try:
            for texts in reader:
                rows.append(Row(list(map(text_cell, texts)), len(rows) + 1, source.at(line)))
                line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"this is not a CSV table: {error}", source.at(line)) from None
        yield Grid([row for row in rows if row.filled], has_decimal_points=delimiter == ",")
