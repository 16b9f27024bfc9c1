"""Reads the cells of one column as quantities: rates come out per hour, and times in hours."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

from ccdproof.core.conditions import Note
from ccdproof.core.errors import LimitError
from ccdproof.core.places import InputError
from ccdproof.readers.tables.blocks import Block, has_numbers
from ccdproof.readers.tables.grids import Row
from ccdproof.readers.tables.headers import Column, Written
from ccdproof.readers.tables.headings import Kind, is_a_heading, meaning_of, squeezed
from ccdproof.readers.tables.quantities import (
    PERCENT,
    PLAIN,
    Unit,
    decimal_marks,
    is_a_quantity,
    number_and_unit,
    unit_of,
)
from ccdproof.readers.tables.remarks import Mention, mentions_in
from ccdproof.readers.tables.values import TableValue

EXAMPLES = "one such as 'per hour', 'per year', 'per 10^6 hours', 'FIT', 'hours' or '-'"
_OLD_FORMAT = (
    "an .xls file does not show ccdproof its errors, number formats, or hidden and struck rows; save it as .xlsx"
)


def marks_in(block: Block, columns: list[Column]) -> set[str]:
    """The decimal marks that these columns have."""
    texts = [row.at(column.index_).text for row in block.rows for column in columns]
    return decimal_marks(texts) or ({"."} if block.grid.has_decimal_points else set())


def _is_a_gap(text: str) -> bool:
    """Whether it is one of the usual ways to say that there is no value."""
    return bool(re.fullmatch(r"\W*|n\W?[ad]\.?|tb[acd]|nan|none|null|unknown|missing|(?:no|not|see) .*", text.lower()))


class ColumnReader:
    """`declared` is the unit that a `table` gives the column, and `remedy` says how a doubt can be settled.

    `other_units` are columns of units that may or may not be meant for this one.
    """

    def __init__(
        self,
        block: Block,
        column: Column,
        unit_column: Column | None,
        marks: set[str],
        remedy: str,
        declared: Unit | None = None,
        other_units: Sequence[Column] = (),
    ) -> None:
        self.column = column
        self.remedy = remedy
        self._block = block
        self._label_column = block.label_column
        self._width = block.width
        self._unit_column = unit_column
        self._marks = marks
        self._declared = declared
        self._other_units = other_units

    def value(self, row: Row) -> TableValue:
        index, grid = self.column.index_, self._block.grid
        number, own = self._number(row)
        in_the_row = row.at(self._unit_column.index_).text if self._unit_column else ""
        stated = [Written(own, row, index), *self.column.units]
        stated += [Written(in_the_row, row, self._unit_column.index_)] if self._unit_column else []
        stated = [unit for unit in stated if unit.text]
        if unit_of(own) == PERCENT and self._unit(row, stated[1:]) not in (None, PERCENT):
            number, stated = number * PERCENT.scale, stated[1:]  # as in 5% a year
        unit = self._unit(row, stated)
        if unit == PERCENT and not own and not grid.shows_formats and number <= 1:
            raise row.error(index, "the unit is in doubt: this cell may be formatted as a percentage already")
        warnings = [*self._doubts(row, unit, has_its_own=bool(own or in_the_row)), *self._cautions(row)]
        if (above := self._possible_header) and above.number < row.number:
            warnings.append(f"cell {above.address(index)} above it, '{above.at(index).text}', may head another table")
        warnings += [] if stated else self._units_nearby(row)
        scale, power = unit or PLAIN
        address = f"cell {row.address(index)}"
        return TableValue(
            number * scale,
            power,
            row.place,
            f"sheet {grid.sheet}, {address}" if grid.sheet else address,
            " ".join(filter(None, (f"{self.column.whole_heading}:", row.at(index).text, in_the_row))),
            has_a_unit=unit is not None,
            label="" if self._label_column is None else row.at(self._label_column).text,
            notes=(
                *(Note(row.place, (f"{address}: {warning}",)) for warning in warnings),
                *(() if grid.shows_formats else (Note(self._block.header.place, (_OLD_FORMAT,)),)),
            ),
        )

    def in_doubt(self, row: Row, why: str) -> str:
        return f"the unit of '{row.at(self._block.key).text}' is in doubt: {why}; {self.remedy}"

    def _number(self, row: Row) -> tuple[Fraction, str]:
        index = self.column.index_
        cell, first_extra = row.at(index), row.at(self._width).text
        if self._block.grid.has_decimal_points and first_extra[:1].isdigit() and " " not in first_extra:
            raise InputError("this row has more cells than the header; is there a decimal comma in it?", row.place)
        if cell.fault or not cell.text:
            raise row.error(index, cell.fault or f"'{row.at(self._block.key).text}' has no value")
        if (other := self._other_heading) and other.number < row.number:
            problem = f"cell {other.address(index)} above it is another heading, '{other.at(index).text}'"
            raise row.error(index, f"{problem}; give that part of the table a whole header")
        try:
            return number_and_unit(cell.text, self._marks)
        except (ValueError, LimitError) as error:
            raise row.error(index, str(error)) from None

    @cached_property
    def _other_heading(self) -> Row | None:
        """The first row that gives this column another meaning."""
        block, index = self._block, self.column.index_
        headings = {squeezed(column.heading.text) for column in block.columns}
        own_units = {self._declared, *(unit_of(unit.text) for unit in self.column.units)} - {None}
        for row in block.rows:
            text = row.at(index).text
            if not text or is_a_quantity(text) or squeezed(text) == squeezed(self.column.heading.text):
                continue
            meaning = meaning_of(text)
            if not meaning.kind and not own_units.isdisjoint(map(unit_of, (text.strip("()[]"), meaning.unit))):
                continue
            if is_a_heading(text) or squeezed(text) in headings:
                return row
        return None

    @cached_property
    def _possible_header(self) -> Row | None:
        """The first row that follows a blank one, and has words where a name and this value should be."""
        for before, row in itertools.pairwise(self._block.rows):
            cell = row.at(self.column.index_)
            has_words = row.at(self._block.key).text and not (_is_a_gap(cell.text) or cell.fault or has_numbers(row))
            if row.number > before.number + 1 and has_words:
                return row
        return None

    def _unit(self, row: Row, stated: list[Written]) -> Unit | None:
        """On which all agree. A declaration also settles a unit that is not known here."""
        units: dict[str, Unit] = {}
        for text, where, index in stated:
            if (unit := unit_of(text)) is not None:
                units[text] = unit
            elif self._declared is None or where.at(index).fault:
                raise where.error(index, f"unknown unit '{text}'; write {EXAMPLES}, or {self.remedy}")
        has_others = len(units) > 1 or self._declared is not None
        telling = {unit for text, unit in units.items() if text not in ("-", "1") or not has_others}
        name, index = row.at(self._block.key).text, self.column.index_
        if len(telling) > 1:
            raise row.error(index, f"the units of '{name}' disagree: {', '.join(units)}")
        if not (telling and self._declared):
            return telling.pop() if telling else self._declared
        (unit,) = telling
        if self.column.is_of_rates and (unit.power, self._declared.power) == (1, -1):
            unit = Unit(1 / unit.scale, -1)  # "Failure rate (years)"
        if unit.scale != self._declared.scale or self._declared.power not in (0, unit.power):
            raise row.error(
                index, f"the sheet gives '{name}' the unit '{', '.join(units)}', but the table declares another"
            )
        return unit

    @cached_property
    def _mentions(self) -> list[Mention]:
        is_relevant = self._declared.power < 0 if self._declared else self.column.kind or self.column.is_of_rates
        if not is_relevant:
            return []
        first: dict[tuple[Unit | None, bool, bool], Mention] = {}  # of each sort, as no later one adds a doubt
        for mention in (mention for remark in self._block.remarks for mention in mentions_in(remark)):
            is_below = (mention.remark.heads_from or 0) > self._block.header.number
            first.setdefault((mention.unit, mention.is_plain, is_below), mention)
        return [each for each in first.values() if self.column.kind is not Kind.PROBABILITY or each.unit is None]

    def _doubts(self, row: Row, unit: Unit | None, *, has_its_own: bool) -> list[str]:
        """A remark that names another unit is an error if it plainly means this value, and else a warning."""
        if unit and (has_its_own or unit.power >= 0):
            return []
        doubts = []
        for mention in self._mentions:
            if mention.unit == (unit or Unit(Fraction(1), -1)):
                continue
            remark = mention.remark
            heads_it = remark.heads_from is not None and self._block.header.number < remark.heads_from < row.number
            why = f"{remark.where} names a unit or a factor, and only a heading or a cell can give one"
            if mention.is_plain and (unit is None or (heads_it and not self._declared)):
                raise row.error(self.column.index_, self.in_doubt(row, why))
            if unit is None or mention.is_plain:
                counts = "declared" if self._declared else "its heading says" if unit else "written"
                doubts.append(self.in_doubt(row, f"{why}, so it counts as {counts}"))
        return doubts[:1]

    def _units_nearby(self, row: Row) -> list[str]:
        """For a value that the sheet gives no unit beyond doubt."""
        nearby = [Written(row.at(other.index_).text, row, other.index_) for other in self._other_units]
        nearby += [cell._replace(text=meaning_of(cell.text).unit) for cell in self.column.nearby]
        for text, where, index in nearby:
            if (unit := unit_of(text)) in (None, PLAIN, self._declared):
                continue
            why = f"'{text}' in cell {where.address(index)} may be meant for it"
            if self._declared is None:
                return [self.in_doubt(row, f"{why}, but it counts as written")]
            if unit and unit.power == self._declared.power:
                raise row.error(
                    self.column.index_, f"{why}, but the table declares another unit; put it in the heading"
                )
        aside = meaning_of(self.column.heading.text).aside
        is_open = aside and self._declared is None
        return [self.in_doubt(row, f"'{aside}' is no unit that is known, so it counts as written")] if is_open else []

    def _cautions(self, row: Row) -> list[str]:
        index = self.column.index_
        states = {
            "struck out": row.at(index).is_struck or row.at(self._block.key).is_struck,
            "on a hidden sheet": self._block.grid.is_hidden,
            "in a hidden row": row.is_hidden,
            "in a hidden column": index in self._block.grid.hidden_columns,
        }
        found = " and ".join(state for state, holds in states.items() if holds)
        return [f"'{row.at(self._block.key).text}' is used, though it is {found}"] if found else []
