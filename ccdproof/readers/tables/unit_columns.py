"""Which column of units belongs to a declared column, in a table that has several values in a row."""

from __future__ import annotations

from ccdproof.readers.tables.blocks import Block
from ccdproof.readers.tables.headers import Column
from ccdproof.readers.tables.headings import Kind, speaks_of_rates, squeezed, units_of_what
from ccdproof.readers.tables.quantities import is_a_quantity


def unit_columns_for(column: Column, block: Block, *, is_declared: bool) -> tuple[Column | None, list[Column]]:
    """The one that serves it; or failing that, those that may be meant to."""
    columns = [units for units in block.unit_columns if _holds_units(units, block)]
    for units in sorted(columns, key=lambda units: abs(units.index_ - column.index_ - 1)):
        if _serves(units, column, block, is_declared=is_declared):
            return units, []
    return None, [units for units in columns if _may_serve(units, column, block)]


def _serves(units: Column, column: Column, block: Block, *, is_declared: bool) -> bool:
    """A column of units serves what it follows or names; or all rates and the like, if it is the only one."""
    if column.index_ == units.index_ - 1 and not _names_the_next(units, column, block):
        return not column.units or _names(units, column) or not units_of_what(units.heading.text)
    if column.index_ > units.index_ and _is_taken(units, block):
        return False
    needs_one = column.is_of_rates or column.kind is Kind.VALUE or (column.kind is Kind.MEAN_LIFE and not is_declared)
    is_the_only_one = sum(_holds_units(other, block) for other in block.unit_columns) == 1
    is_for_another = any(_names(units, other) and not other.is_of_rates for other in block.columns)
    return _names(units, column) or (is_the_only_one and needs_one and not (column.units or is_for_another))


def _may_serve(units: Column, column: Column, block: Block) -> bool:
    if column.kind is Kind.PROBABILITY:
        return False
    return column.index_ < units.index_ or column.is_of_rates or not _is_taken(units, block)


def _holds_units(column: Column, block: Block) -> bool:
    """Which one headed "Unit cost" does not."""
    return not all(is_a_quantity(text) for row in block.rows if (text := row.at(column.index_).text))


def _names(units: Column, column: Column) -> bool:
    purpose = squeezed(units_of_what(units.heading.text) or "")
    return bool(purpose) and units_of_what(column.heading.text) is None and purpose in squeezed(column.whole_heading)


def _names_the_next(units: Column, before: Column, block: Block) -> bool:
    """As in "Rate, Interval unit, Interval". A rate that has no other unit still takes "Rate unit"."""
    following = [column for column in block.columns if column.index_ == units.index_ + 1]
    is_for_the_rate = _names(units, before) or (before.is_of_rates and speaks_of_rates(units.heading.text))
    return any(_names(units, column) for column in following) and not is_for_the_rate


def _is_taken(units: Column, block: Block) -> bool:
    """By a column of rates or values just before it, which has no other unit."""
    before = [column for column in block.columns if column.index_ == units.index_ - 1]
    return any((c.kind or c.is_of_rates) and not c.units and not _names_the_next(units, c, block) for c in before)
