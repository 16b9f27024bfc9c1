"""Finds a table's header, and what each of its columns holds."""

from __future__ import annotations

import re
from enum import Enum, auto
from typing import NamedTuple

from ccdproof.core.places import InputError
from ccdproof.readers.tables.grids import Row
from ccdproof.readers.tables.quantities import plain, unit_of

_NAME_HEADS = (
    "name",
    "parameter",
    "param",
    "component",
    "id",
    "tag",
    "tag no",
    "tag number",
    "item",
    "event",
    "basic event",
)
_LABEL_HEADS = ("label", "description")
_HEAD = re.compile(r"(.*?),?\s*(?:[(\[](.*)[)\]]|((?:\bper |\bin |\b1?/|/).*))?")


class Kind(Enum):
    VALUE = auto()
    RATE = auto()
    PROBABILITY = auto()
    MEAN_LIFE = auto()


# A row's value is in a column of the first rank that has one for it.
_VALUE_HEADS = (
    {"value": Kind.VALUE, "probability": Kind.PROBABILITY, "rate|failure rate|lambda|λ": Kind.RATE},
    {"(?:lambda|λ) ?du?|frequency|failure rates": Kind.RATE, "pfd(?: ?avg)?|prob|unavailability": Kind.PROBABILITY},
    {"mtbf|mttf": Kind.MEAN_LIFE},
)


class ValueColumn(NamedTuple):
    index_: int
    rank: int
    kind: Kind
    head: str
    unit: str


class Columns(NamedTuple):
    header: Row
    name: int
    values: list[ValueColumn]
    unit: int | None
    label: int | None

    @property
    def width(self) -> int:
        return max(index for index, cell in enumerate(self.header.cells) if cell) + 1


def columns_of(row: Row) -> Columns | None:
    """None if the row is no header."""
    heads = [_HEAD.fullmatch(plain(cell.replace("_", " "))) for cell in row.cells]
    titles = [head[1].rstrip(".:") if head else "" for head in heads]
    name = next((titles.index(title) for title in _NAME_HEADS if title in titles), None)
    values = [
        ValueColumn(index, rank, kind, row.cells[index], head[2] or head[3] or "")
        for index, head in enumerate(heads)
        for rank, kinds in enumerate(_VALUE_HEADS)
        for pattern, kind in kinds.items()
        if head and re.fullmatch(pattern, titles[index])
    ]
    if name is None or not values:
        return None
    taken = {column.index_ for column in values}
    units = [i for i, cell in enumerate(row.cells) if re.search(r"\b(units?|uom)\b", plain(cell.replace("_", " ")))]
    units = [index for index in units if index not in taken]
    if len(units) > 1:
        raise InputError(
            f"both '{row.cells[units[0]]}' and '{row.cells[units[1]]}' could be the unit column", row.place
        )
    label = next((titles.index(title) for title in _LABEL_HEADS if title in titles), None)
    return Columns(row, name, values, units[0] if units else None, label)


def with_units_from(row: Row, columns: Columns) -> Columns | None:
    """If the row has no name, and only units under the values' headings."""
    cells = [cell.strip("()[]") for cell in row.cells] + [""] * columns.width
    below = [cells[column.index_] for column in columns.values]
    is_nameless = plain(cells[columns.name]) in ("", "-", "unit", "units")
    if not is_nameless or not any(below) or any(re.match(r"[\d.,]+$", text) for text in below):
        return None
    for column, text in zip(columns.values, below, strict=True):
        if text and column.unit and unit_of(text) != unit_of(column.unit):
            raise InputError(f"cell {row.cell(column.index_)}: '{text}' disagrees with '{column.head}'", row.place)
    return columns._replace(
        values=[c._replace(unit=text or c.unit) for c, text in zip(columns.values, below, strict=True)]
    )
