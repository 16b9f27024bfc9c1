"""A table whose columns are declared by their headings. A cell is read only when it is asked for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ccdproof.core.places import InputError, Place, suggestion
from ccdproof.readers.tables.blocks import Block, Column, blocks_in
from ccdproof.readers.tables.cells import ColumnReader, marks_in
from ccdproof.readers.tables.grids import Grid, Row
from ccdproof.readers.tables.headings import Kind, squeezed
from ccdproof.readers.tables.quantities import Unit
from ccdproof.readers.tables.sources import TableFile
from ccdproof.readers.tables.values import TableValue

_MOST_LISTED = 20


class Wanted(NamedTuple):
    """A sheet or a column, as the declaration names it."""

    text: str
    place: Place
    unit: Unit | None = None


class DeclaredTable:
    def __init__(self, file: TableFile, sheet: Wanted | None, key: Wanted, fields: Sequence[Wanted]) -> None:
        self._file = file
        self._key = key
        self._fields = fields
        blocks = self._blocks_in(self._sheet(sheet)) if sheet else file.blocks(self._blocks_in)
        if not blocks:
            raise self._no_header([self._sheet(sheet)] if sheet else list(file.grids()))
        for field in fields:
            if not any(_columns_called(field, block) for block in blocks):
                raise self._no_column(field, [column.heading.text for column in blocks[0].columns])
        self.rows: dict[str, list[tuple[Row, dict[Wanted, ColumnReader]]]] = {}
        for block in blocks:
            readers = self._readers(block)
            for row in block.rows:
                if row.at(block.key).text and not row.at(block.key).fault:
                    self.rows.setdefault(row.at(block.key).text, []).append((row, readers))

    def value(self, name: str, field: Wanted) -> TableValue:
        """A row that has nothing but the name is the title of a section, if there is another."""
        with_column = [(row, readers[field]) for row, readers in self.rows[name] if field in readers]
        if not with_column:
            raise InputError(f"this row has no column '{field.text}' above it", self.rows[name][0][0].place)
        (row, reader), *others = [pair for pair in with_column if len(pair[0].filled) > 1] or with_column
        if others:
            raise InputError(f"'{name}' already has a row, at {row.place}", others[0][0].place)
        return reader.value(row)

    def _sheet(self, wanted: Wanted) -> Grid:
        if self._file.sheets is None:
            raise InputError(f"'{self._file.path}' is not a workbook, so it has no sheets", wanted.place)
        alike = [grid for grid in self._file.sheets if squeezed(grid.sheet) == squeezed(wanted.text)]
        found = [grid for grid in alike if grid.sheet == wanted.text] or alike
        if len(found) != 1:
            known = ", ".join(f"'{grid.sheet}'" for grid in self._file.sheets[:_MOST_LISTED])
            raise InputError(f"'{self._file.path}' has no sheet '{wanted.text}'; it has {known}", wanted.place)
        return found[0]

    def _key_column(self, row: Row) -> int | None:
        key = squeezed(self._key.text)
        return next((column for column, text in row.filled.items() if squeezed(text) == key), None)

    def _blocks_in(self, grid: Grid) -> list[Block]:
        blocks = blocks_in(grid, self._key_column)
        return [block for block in blocks if any(_columns_called(field, block) for field in self._fields)]

    def _no_header(self, grids: list[Grid]) -> InputError:
        for block in (block for grid in grids for block in blocks_in(grid, self._key_column)):
            return self._no_column(self._fields[0], [column.heading.text for column in block.columns])
        rows = (row for grid in grids for row in grid.rows[:_MOST_LISTED] if len(row.filled) > 1)
        return self._no_column(self._key, next((list(row.filled.values()) for row in rows), []))

    def _no_column(self, wanted: Wanted, headings: list[str]) -> InputError:
        known = ", ".join(f"'{heading}'" for heading in headings[:_MOST_LISTED])
        hint = suggestion(wanted.text, headings) or f"; it has {known}" * bool(known)
        return InputError(f"'{self._file.path}' has no column '{wanted.text}'{hint}", wanted.place)

    def _readers(self, block: Block) -> dict[Wanted, ColumnReader]:
        columns: dict[Wanted, Column] = {}
        for field in self._fields:
            found = _columns_called(field, block)
            if found[1:]:
                cells = " and ".join(column.heading.row.address(column.index_) for column in found[:2])
                hint = f'; write "{found[0].whole_heading}", say' if found[0].group else ""
                raise InputError(f"cells {cells} of '{self._file.path}' are both '{field.text}'{hint}", field.place)
            if found:
                columns[field] = found[0]
        marks, remedy = marks_in(block, list(columns.values())), "say which with 'in' after the column's heading"
        return {
            field: ColumnReader(block, column, _unit_column(block, column), marks, remedy, field.unit)
            for field, column in columns.items()
        }


def _columns_called(field: Wanted, block: Block) -> list[Column]:
    return [column for column in block.columns if column.is_called(field.text)]


def _unit_column(block: Block, column: Column) -> Column | None:
    """The one that follows it; or else the only one, if this is a column of rates, times or values with no unit."""
    units = block.unit_columns
    for unit in units:
        if unit.index_ == column.index_ + 1:
            return unit
    is_open = column.kind not in (None, Kind.PROBABILITY) and not column.units
    return units[0] if len(units) == 1 and is_open else None
