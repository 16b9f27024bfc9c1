"""Collects the cells of a sheet, in any order, within the limit on its size."""

from __future__ import annotations

import bisect
import re
from decimal import Decimal

from ccdproof.core.errors import LimitError
from ccdproof.core.places import Source
from ccdproof.readers.tables.grids import BLANK, Cell, Grid, Row
from ccdproof.readers.tables.quantities import may_be_a_unit

MAX_CELLS = 5_000_000  # from A1 to the last row and column that have anything, over all sheets
MAX_COLUMNS = 16_384
UNSAVED_FORMULA = Cell("=…", "this formula has no saved value; open the workbook in a spreadsheet, and save it")


def number_cell(stored: str | float, words: str = "", *, is_percent: bool = False) -> Cell:
    """`words` are those that its format shows beside the number."""
    digits = Decimal(f"{float(stored):.15g}")  # all that a spreadsheet shows, without the noise of binary fractions
    text = f"{float(digits.scaleb(2)) if is_percent else float(digits):.15g}"
    if re.fullmatch(r"-?\d+\.\d{3}", text):  # whose mark could be taken for a thousands separator
        text += "0"
    words = " ".join(words.split())
    return Cell(text + "%" * is_percent + (f" {words}" if words != "-" and may_be_a_unit(words) else ""))


def raised(text: str) -> str:
    """A superscript, written so that 10⁶ and a footnote's mark are not taken for more digits."""
    is_a_number = re.fullmatch(r"[-−+]?\d+", text.strip())
    return (
        text.translate(str.maketrans("0123456789-−+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁺"))
        if is_a_number
        else f"^{text}"
        if text.strip()
        else text
    )


def date_cell(text: str) -> Cell:
    return Cell(text, "this cell is formatted as a date or a time of day, not as a number")


def require_room(cells: int, why: str) -> None:
    if cells > MAX_CELLS:
        raise LimitError(
            f"the limit is {MAX_CELLS:,} cells, from A1 to the last that is filled in each sheet, and {why}"
        )


class Sheet:
    """Rows count from 1, and columns from 0. `used` is the size of the sheets before it."""

    def __init__(self, title: str, used: int, *, is_hidden: bool, shows_formats: bool = True) -> None:
        self.title = title
        self.is_hidden = is_hidden
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self._shows_formats = shows_formats
        self._used = used
        self._cells: dict[int, dict[int, Cell]] = {}
        self._merged: list[tuple[int, int, int, int]] = []
        self._height = self._width = 0

    @property
    def used(self) -> int:
        return self._used + self._height * self._width

    def put(self, cell: Cell, row: int, column: int, rows: int = 1, columns: int = 1) -> None:
        if not cell.text:
            return
        if row < 1 or column < 0:
            raise ValueError("a cell lies outside its sheet")
        self._height, self._width = max(self._height, row + rows - 1), max(self._width, column + columns)
        require_room(self.used, f"'{self.title}' reaches row {self._height:,} and column {self._width:,}")
        for number in range(row, row + rows):
            self._cells.setdefault(number, {}).update(dict.fromkeys(range(column, column + columns), cell))

    def merge(self, row: int, column: int, rows: int, columns: int) -> None:
        self._merged.append((row, column, rows, columns))

    def grid(self, source_name: str) -> Grid:
        numbers = sorted(self._cells)
        for row, column, rows, columns in self._merged:
            if first := self._cells.get(row, {}).get(column):
                self._cells[row][column] = first._replace(span=min(columns, self._width - column))
                for below in numbers[bisect.bisect_right(numbers, row) : bisect.bisect_left(numbers, row + rows)]:
                    self._cells[below][column] = first._replace(is_continued=True)
        cells = {
            number: [own.get(column, BLANK) for column in range(max(own) + 1)] for number, own in self._cells.items()
        }
        lines = (" | ".join(cell.text for cell in cells.get(number, ())) for number in range(1, self._height + 1))
        source = Source(source_name, "\n".join(lines))
        return Grid(
            [Row(cells[number], number, source.at(number), number in self.hidden_rows) for number in numbers],
            self.title,
            hidden_columns=frozenset(self.hidden_columns),
            is_hidden=self.is_hidden,
            shows_formats=self._shows_formats,
        )
