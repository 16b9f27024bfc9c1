"""Finds the blocks of a file, whatever its format."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from ccdproof.readers.tables.blocks import Block
from ccdproof.readers.tables.grids import Grid, csv_grids
from ccdproof.readers.tables.quantities import is_a_quantity
from ccdproof.readers.tables.remarks import Remark
from ccdproof.readers.tables.workbooks.read import is_workbook, sheet_grids

_ROWS_OF_A_COVER = 100  # of a sheet without the table, in which a note on units is looked for


class TableFile:
    def __init__(self, path: str, data: bytes) -> None:
        self.path = path
        self._data = data
        self.sheets = sheet_grids(path, data) if is_workbook(path, data) else None

    def grids(self) -> Iterator[Grid]:
        """Each visible sheet, or each way to part a CSV file into cells."""
        if self.sheets is None:
            return csv_grids(self.path, self._data)
        return (sheet for sheet in self.sheets if not sheet.is_hidden)

    def blocks(self, find: Callable[[Grid], list[Block]]) -> list[Block]:
        """A CSV file has the first delimiter that gives it any."""
        if self.sheets is None:
            return next(filter(None, map(find, self.grids())), [])
        found = [(grid, find(grid)) for grid in self.grids()]
        covers = [remark for grid, blocks in found if not blocks for remark in _texts_of(grid)]
        return [replace(block, remarks=block.remarks + covers) for _, blocks in found for block in blocks]


def _texts_of(cover: Grid) -> Iterator[Remark]:
    for row in cover.rows[:_ROWS_OF_A_COVER]:
        for column, text in row.filled.items():
            if not is_a_quantity(text):
                yield Remark(text, f"cell {row.address(column)} of the sheet '{cover.sheet}'", is_on_another_sheet=True)
