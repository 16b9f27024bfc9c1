"""A table whose columns are declared by their headings. A cell is read only when it is asked for."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from ccdproof.core.places import InputError, Place, suggestion
from ccdproof.readers.tables.blocks import Block, blocks_in
from ccdproof.readers.tables.cells import ColumnReader, marks_in
from ccdproof.readers.tables.grids import Grid, Row
from ccdproof.readers.tables.headers import Column
from ccdproof.readers.tables.headings import squeezed
from ccdproof.readers.tables.quantities import Unit, is_a_quantity
from ccdproof.readers.tables.sources import TableFile
from ccdproof.readers.tables.unit_columns import unit_columns_for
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
        self._nameless_below: dict[Place, Row] = {}
        for block in blocks:
            readers = self._readers(block)
            for row, below in itertools.zip_longest(block.rows, block.rows[1:]):
                if row.at(block.key).text and not row.at(block.key).fault:
                    self.rows.setdefault(row.at(block.key).text, []).append((row, readers))
                if below and below.number == row.number + 1 and not below.at(block.key).text:
                    self._nameless_below[row.place] = below

    def value(self, name: str, field: Wanted) -> TableValue:
        """A row that has nothing but the name is the title of a section, if there is another."""
        with_column = [(row, readers[field]) for row, readers in self.rows[name] if field in readers]
        if not with_column:
            raise InputError(f"this row has no column '{field.text}' above it", self.rows[name][0][0].place)
        (row, reader), *others = [pair for pair in with_column if len(pair[0].filled) > 1] or with_column
        if others:
            raise InputError(f"'{name}' already has a row, at {row.place}", others[0][0].place)
        value = reader.value(row)
        if value.power > 0 and reader.column.is_of_rates and field.unit is None:
            raise row.error(reader.column.index_, reader.in_doubt(row, "this is a time, under a heading of rates"))
        below = self._nameless_below.get(row.place)
        if below and is_a_quantity(below.at(reader.column.index_).text):
            return value.warned(f"cell {below.address(reader.column.index_)} below it has no name, and is passed over")
        return value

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
                hint = f'; write "{found[0].whole_heading}", say' if found[0].groups else ""
                raise InputError(f"cells {cells} of '{self._file.path}' are both '{field.text}'{hint}", field.place)
            if found:
                columns[field] = found[0]
        marks = marks_in(block, list(columns.values()))
        return {field: _reader(block, column, marks, field.unit) for field, column in columns.items()}


def _columns_called(field: Wanted, block: Block) -> list[Column]:
    """By their own heading, to the letter if any has it so; else by all or any of the cells that head them."""

    def names(column: Column) -> set[str]:
        parts = [part.text for part in (*column.groups, column.heading, column.unit_row) if part]
        return {squeezed("".join(parts[i:j])) for i, j in itertools.combinations(range(len(parts) + 1), 2)}

    text = squeezed(field.text)
    alike = [column for column in block.columns if squeezed(column.heading.text) == text]
    exact = [column for column in alike if column.heading.text == field.text]
    return exact or alike or [column for column in block.columns if text in names(column)]


def _reader(block: Block, column: Column, marks: set[str], declared: Unit | None) -> ColumnReader:
    own, others = unit_columns_for(column, block, is_declared=bool(declared))
    return ColumnReader(block, column, own, marks, "say which with 'in' after the column's heading", declared, others)
