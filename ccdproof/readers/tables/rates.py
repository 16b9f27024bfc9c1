"""Tables of parameters: a name and a value in each row. Rates come out per hour, and times in hours."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import NoReturn

from ccdproof.core.errors import LimitError
from ccdproof.core.places import InputError, Place, Source
from ccdproof.core.terms import number
from ccdproof.core.units import BARE
from ccdproof.readers.tables import quantities
from ccdproof.readers.tables.columns import Columns, Kind, ValueColumn, columns_of, with_units_from
from ccdproof.readers.tables.grids import Grid, Row, csv_grids, is_workbook, sheet_grids
from ccdproof.readers.tables.quantities import Unit, plain, unit_of
from ccdproof.readers.tables.values import TableValue

_NAMES_A_RATE = re.compile(r"rate|lambda|λ|freq", re.IGNORECASE)
_NAMES_A_TIME = re.compile(r"time|interval|mt[bt][fr]|period|duration|life|^(t|tau|ti|τ)(_|\d|$)", re.IGNORECASE)
_PLAIN, _HOUR, _PER_HOUR = (Unit(Fraction(1), power) for power in (0, 1, -1))
_POWERS = {Kind.VALUE: (-1, 0, 1), Kind.RATE: (-1, 0, 1), Kind.PROBABILITY: (0,), Kind.MEAN_LIFE: (1,)}
_EXAMPLES = "one such as 'per hour', 'per year', 'per 10^6 hours', 'FIT', 'hours' or '-'"


def read_rates(name: str, data: bytes) -> dict[str, TableValue]:
    """Of every sheet that has a header; a CSV file has the first delimiter that gives it one."""
    if is_workbook(name, data):
        tables = list(filter(None, map(_table, sheet_grids(name, data))))
    else:
        tables = [table] if (table := next(filter(None, map(_table, csv_grids(name, data))), None)) else []
    if not tables:
        message = (
            "no header row found; it needs a column 'name' or 'tag', and a column 'value', 'rate' or 'probability'"
        )
        raise InputError(message, Place(Source(name, ""), 0))
    found: dict[str, TableValue] = {}
    for key, value in (pair for table in tables for pair in table.values()):
        if key in found:
            raise InputError(f"'{key}' is already defined, at {found[key].place}", value.place)
        found[key] = value
    if not found:
        raise InputError("this table has a header but no rows", tables[0].columns.header.place)
    return found


def _table(grid: Grid) -> _Table | None:
    for index, row in enumerate(grid.rows):
        if not _is_comment(row) and (columns := columns_of(row)):
            rows = [later for later in grid.rows[index + 1 :] if later.cells != row.cells and not _is_comment(later)]
            if rows and (with_units := with_units_from(rows[0], columns)):
                columns, rows = with_units, rows[1:]
            titles = [other for position, other in enumerate(grid.rows) if position < index or _is_comment(other)]
            return _Table(grid, columns, rows, [grid.title, *(" ".join(title.cells) for title in titles)])
    return None


def _is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#")


def _fail(row: Row, column: int, message: str) -> NoReturn:
    raise InputError(f"cell {row.cell(column)}: {message}", row.place)


class _Table:
    def __init__(self, grid: Grid, columns: Columns, rows: list[Row], titles: list[str]) -> None:
        self.columns = columns
        self._grid = grid
        self._rows = [row._replace(cells=row.cells + [""] * columns.width) for row in rows]
        self._in_titles = {unit for title in titles for unit in quantities.units_in_title(title)}
        texts = [row.cells[column.index_] for row in self._rows for column in columns.values]
        self._marks = quantities.decimal_marks(texts) or ({"."} if grid.has_decimal_points else set())

    def values(self) -> Iterator[tuple[str, TableValue]]:
        read = [(row, column := self._value_column(row), *self._quantity(row, column)) for row in self._rows]
        stated = {unit for *_, unit in read if unit and unit.power}
        for row, column, value, unit in read:
            yield row.cells[self.columns.name], self._value(row, column, value, unit, stated)

    def _value_column(self, row: Row) -> ValueColumn:
        columns, name = self.columns, row.cells[self.columns.name]
        if any(row.cells[columns.width :]):
            raise InputError("this row has more cells than the header; is there a decimal comma in it?", row.place)
        if not name or "`" in name or not name.isprintable():
            _fail(row, columns.name, f"{name!r} cannot be a name" if name else "this row has no name")
        filled = sorted((c for c in columns.values if row.cells[c.index_] not in ("", "-")), key=lambda c: c.rank)
        if not filled:
            _fail(row, columns.values[0].index_, f"'{name}' has no value")
        if filled[1:] and filled[0].rank == filled[1].rank:
            _fail(row, filled[1].index_, f"both '{filled[0].head}' and '{filled[1].head}' could be the value column")
        for index, cell in enumerate(row.cells):
            is_used = index in (columns.name, columns.unit, columns.label, filled[0].index_)
            in_words = f"per {cell}" if plain((columns.header.cells + [""] * index)[index]) == "per" else cell
            if (
                not is_used
                and (unit := unit_of(in_words))
                and unit.power < 0
                and len(in_words) > 2 - cell.startswith("/")
            ):
                _fail(row, index, f"'{cell}' looks like a unit; name its column 'unit'")
        return filled[0]

    def _quantity(self, row: Row, column: ValueColumn) -> tuple[Fraction, Unit | None]:
        """The number as written, and the unit that its cell, its row or its column gives it."""
        try:
            value, own = quantities.number_and_unit(row.cells[column.index_], self._marks)
        except (ValueError, LimitError) as error:
            _fail(row, column.index_, str(error))
        written = [(own, row, column.index_), (column.unit, self.columns.header, column.index_)]
        written += [(row.cells[self.columns.unit], row, self.columns.unit)] if self.columns.unit is not None else []
        units = {}
        for text, where, index in written:
            if text:
                units[text] = unit_of(text) or _fail(where, index, f"unknown unit '{text}'; write {_EXAMPLES}")
        telling = {unit for text, unit in units.items() if text != "-" or len(units) == 1}
        if len(telling) > 1:
            _fail(row, column.index_, f"the units of '{row.cells[self.columns.name]}' disagree: {', '.join(units)}")
        unit = telling.pop() if telling else None
        if unit == unit_of("%") and not own and self._grid.shows_percent and value <= 1:
            _fail(row, column.index_, "the unit is in doubt: this cell may be formatted as a percentage already")
        return value, unit

    def _value(
        self, row: Row, column: ValueColumn, value: Fraction, unit: Unit | None, stated: set[Unit]
    ) -> TableValue:
        """`stated` are the units of the table's other rates and times."""
        name, index = row.cells[self.columns.name], column.index_
        is_time = bool(_NAMES_A_TIME.search(name)) and not _NAMES_A_RATE.search(name)
        is_rate = column.kind is Kind.RATE or (column.kind is Kind.VALUE and bool(_NAMES_A_RATE.search(name)))
        doubt, in_doubt = "", f"the unit of '{name}' is in doubt"
        if unit is None and self._in_titles and (column.kind is not Kind.PROBABILITY or None in self._in_titles):
            if len(self._in_titles) > 1 or None in self._in_titles or not is_rate or is_time:
                _fail(row, index, f"{in_doubt}: a title names a unit or a factor; give this row its own unit, or '-'")
            (unit,) = self._in_titles
        elif column.unit and unit and unit.power < 0 and self._in_titles - {unit}:
            _fail(row, index, f"{in_doubt}: a title names another unit than '{column.head}' does, or a factor")
        if unit is None and (column.kind is Kind.MEAN_LIFE or ((is_rate or is_time) and stated - {_PER_HOUR, _HOUR})):
            _fail(row, index, f"{in_doubt}: it has none; write {_EXAMPLES}")
        if unit and unit.power not in _POWERS[column.kind]:
            _fail(row, index, f"{in_doubt}: it does not fit the heading '{column.head}'")
        if unit and unit.power == 1 and is_rate and not is_time:
            doubt = f"{in_doubt}: a rate is not a time; write 'per year', say, if that is meant"
        scale, power = unit or _PLAIN
        value *= scale
        if column.kind is Kind.MEAN_LIFE and not is_time:
            value, power = (1 / value, -1) if value else _fail(row, index, "a mean time to failure cannot be 0")
        written = " ".join(filter(None, (row.cells[index], column.unit or self._unit_cell(row))))
        return TableValue(
            number(value),
            row.place,
            row.cell(index),
            f"{column.head}: {written}",
            frozenset({Fraction(power)}) if power else BARE,
            is_rate=power < 0 or (column.kind is Kind.RATE and unit is None),
            label=row.cells[self.columns.label] if self.columns.label is not None else "",
            doubt=doubt,
            needs_no_unit=unit is None and bool(stated - {_PER_HOUR, _HOUR}),
        )

    def _unit_cell(self, row: Row) -> str:
        return "" if self.columns.unit is None else row.cells[self.columns.unit]
