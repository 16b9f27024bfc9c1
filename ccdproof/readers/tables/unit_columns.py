"""Which column of units belongs to a declared column, in a table that has several values in a row."""

from __future__ import annotations

from ccdproof.readers.tables.blocks import Block
from ccdproof.readers.tables.headers import Column
from ccdproof.readers.tables.headings import Kind, speaks_of_rates, squeezed, units_of_what
from ccdproof.readers.tables.quantities import is_a_quantity


def unit_columns_for(column: Column, block: Block, *, is_declared: bool) -> tuple[Column | None, list[Column]]:
    """The one that serves it; or failing that, those that may be meant to."""
    named = {units.index_: _named_by(units, block) for units in block.unit_columns if _holds_units(units, block)}
    nearest_first = sorted(block.unit_columns, key=lambda units: abs(units.index_ - column.index_ - 1))
    general = [units for units in nearest_first if named.get(units.index_) == []]
    needs_one = column.is_of_rates or column.kind is Kind.VALUE or (column.kind is Kind.MEAN_LIFE and not is_declared)
    doubtful = []
    for units in (units for units in nearest_first if units.index_ in named):
        own, follows_it = named[units.index_], units.index_ == column.index_ + 1
        rivals = own or [other for other in block.columns if _is_of_rates_or_lives(other) and not other.units]
        is_taken = units.index_ < column.index_ and any(other.index_ == units.index_ - 1 for other in rivals)
        if own:
            is_for_it = column in own and (follows_it or not (column.is_of_rates and column.units))
            may_be = is_for_it or (follows_it and not column.is_of_rates and not speaks_of_rates(units.heading.text))
        else:
            is_for_it = follows_it or (len(general) == 1 and needs_one and not column.units)
            may_be = _is_of_rates_or_lives(column) or not is_taken
        if is_for_it and not is_taken:
            return units, []
        if may_be and column.kind is not Kind.PROBABILITY:
            doubtful.append(units)
    return None, doubtful


def _is_of_rates_or_lives(column: Column) -> bool:
    return column.is_of_rates or column.kind in (Kind.VALUE, Kind.MEAN_LIFE)


def _holds_units(column: Column, block: Block) -> bool:
    """Which one headed "Unit cost" does not."""
    return not all(is_a_quantity(text) for row in block.rows if (text := row.at(column.index_).text))


def _named_by(units: Column, block: Block) -> list[Column]:
    """By its heading: "Interval unit" names "Test interval", and "Rate unit" all rates."""
    purpose = units_of_what(units.heading.text) or ""
    return [
        column
        for column in block.columns
        if purpose and units_of_what(column.heading.text) is None
        if squeezed(purpose) in squeezed(column.whole_heading) or (speaks_of_rates(purpose) and column.is_of_rates)
    ]
