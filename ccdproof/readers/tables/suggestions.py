"""Drafts the `table` declaration that would settle what a plain import cannot tell."""

from __future__ import annotations

import re

from ccdproof.core.names import KEYWORDS, in_quotes
from ccdproof.readers.tables.blocks import Block, blocks_in, has_numbers
from ccdproof.readers.tables.grids import Grid, Row
from ccdproof.readers.tables.headers import Column
from ccdproof.readers.tables.headings import Kind, meaning_of
from ccdproof.readers.tables.quantities import is_a_quantity, unit_of
from ccdproof.readers.tables.sources import TableFile

_MOST_COLUMNS = 8
_ROWS_LOOKED_AT = 50


def declaration(file: str, block: Block, columns: list[Column]) -> str:
    """Of those of the columns that hold numbers. UNIT stands where the user must say."""
    rows = block.rows[:_ROWS_LOOKED_AT]
    columns = [column for column in columns if column.index_ != block.key]
    numeric = [column for column in columns if any(is_a_quantity(row.at(column.index_).text) for row in rows)]
    fields: dict[str, str] = {}
    for column in (numeric or columns)[:_MOST_COLUMNS]:
        is_unique = sum(other.heading.text == column.heading.text for other in block.columns) == 1
        has_a_unit = bool(column.units) and all(unit_of(unit.text) for unit in column.units)
        needs_one = not has_a_unit and (column.units or column.kind not in (None, Kind.PROBABILITY))
        heading = in_quotes(column.heading.text if is_unique else column.whole_heading)
        fields[_field_name(column, set(fields))] = heading + " in UNIT" * bool(needs_one)
    sheet = f" sheet {in_quotes(block.grid.sheet)}" if block.grid.sheet else ""
    body = ", ".join(f"{name} = {heading}" for name, heading in fields.items())
    return f"table parts from {in_quotes(file)}{sheet} by {in_quotes(block.header.at(block.key).text)} {{ {body} }}"


def declaration_for(file: TableFile, written_as: str) -> str:
    """For a file with no heading that is known: its first row of several texts may be the header."""

    def first_column(row: Row) -> int | None:
        return min(row.filled) if len(row.filled) > 1 and not has_numbers(row) else None

    def find(grid: Grid) -> list[Block]:
        return [block for block in blocks_in(grid, first_column) if any(map(has_numbers, block.rows))]

    for block in file.blocks(find):
        return declaration(written_as, block, block.columns)
    return f'table parts from {in_quotes(written_as)} by "HEADING" {{ rate = "HEADING" in UNIT }}'


def _field_name(column: Column, taken: set[str]) -> str:
    name = "_".join(re.findall(r"[^\W\d_]+", meaning_of(column.heading.text).title)) or "value"
    while name in taken or name in KEYWORDS:
        name += "_"
    return name
