"""Finds the blocks of a file, whatever its format."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ccdproof.readers.tables.blocks import Block
from ccdproof.readers.tables.grids import Grid, csv_grids
from ccdproof.readers.tables.workbooks.read import is_workbook, sheet_grids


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
        return [block for grid in self.grids() for block in find(grid)]
