"""Tables of parameters, as spreadsheets save them: a name and a value in each row, and perhaps a unit."""

from __future__ import annotations

import csv
import io
import re
from fractions import Fraction
from typing import NamedTuple

from ccdproof.core.errors import LimitError
from ccdproof.core.places import InputError, Place, Source, suggestion
from ccdproof.core.terms import Term, number
from ccdproof.reals.numerals import parse_decimal

_NAME_HEADS = ("name", "parameter", "param", "component", "id")
_VALUE_HEADS = ("value", "rate", "failure rate", "lambda", "λ", "probability")
_HOURS = {"h": 1, "hr": 1, "hour": 1, "d": 24, "day": 24, "y": 8760, "yr": 8760, "a": 8760, "year": 8760}
_UNITS = {
    **{f"{per}{unit}": Fraction(1, hours) for unit, hours in _HOURS.items() for per in ("/", "1/", "per ")},
    **{unit + plural: Fraction(hours) for unit, hours in _HOURS.items() for plural in ("", "s")[: len(unit)]},
    "": Fraction(1),
    "-": Fraction(1),
    "1": Fraction(1),
    "per demand": Fraction(1),
    "%": Fraction(1, 100),
    "fit": Fraction(1, 10**9),
}
_HEAD = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]]|((?:per |/).*))?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")  # 1,234: a decimal mark, or thousands?


class _Row(NamedTuple):
    cells: list[str]
    place: Place


class _Columns(NamedTuple):
    name: int
    value: int
    unit: int | None
    unit_of_all: str
    width: int


def read_rates(source: Source) -> dict[str, tuple[Term, Place]]:
    """Rates come out per hour, and times in hours."""
    rows, columns, delimiter = _table(source)
    if not rows:
        raise InputError("this table has a header but no rows", source.at(1))
    values = [row.cells[columns.value] for row in rows if len(row.cells) > columns.value]
    marks = {mark for text in values if not _GROUPED.fullmatch(text) for mark in ".," if text.count(mark) == 1}
    if not marks and delimiter == ",":
        marks = {"."}
    found: dict[str, tuple[Term, Place]] = {}
    for cells, place in rows:
        if any(cells[columns.width :]):
            raise InputError("this row has more cells than the header; is there a decimal comma in it?", place)
        cells = cells + [""] * columns.width
        name, text = cells[columns.name], cells[columns.value]
        if not name or not text:
            raise InputError(f"'{name}' has no value" if name else "this row has no name", place)
        unused = (c for i, c in enumerate(cells) if i not in (columns.name, columns.value, columns.unit))
        if stray := next(
            (cell for cell in unused if re.match(r"per |1?/|fit$", key := _unit_key(cell)) and key in _UNITS), None
        ):
            raise InputError(f"'{stray}' looks like a unit; name its column 'unit'", place)
        if "`" in name or not name.isprintable():
            raise InputError(f"{name!r} cannot be a name", place)
        if name in found:
            raise InputError(f"'{name}' is already defined, at {found[name][1]}", place)
        units = [cells[columns.unit] if columns.unit is not None else "", columns.unit_of_all, "%" * text.endswith("%")]
        scales = {_scale(unit, place) for unit in units if unit not in ("", "-")}
        if len(scales) > 1:
            raise InputError(f"the units of '{name}' disagree: {', '.join(filter(None, units))}", place)
        found[name] = (number(_value(text, marks, place) * (scales.pop() if scales else 1)), place)
    return found


def _table(source: Source) -> tuple[list[_Row], _Columns, str]:
    """The rows below the header, under the first delimiter that gives one."""
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
        rows, line = [], 1
        try:
            for cells in reader:
                cells = [cell.strip().strip("\u200b") for cell in cells]
                if any(cells) and not cells[0].startswith("#"):
                    rows.append(_Row(cells, source.at(line)))
                line = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"this is not a CSV table: {error}", source.at(line)) from None
        for index, row in enumerate(rows):
            if columns := _columns(row):
                return [later for later in rows[index + 1 :] if later.cells != row.cells], columns, delimiter
    message = "no header row found; it needs a column 'name' and a column 'value' or 'rate'"
    raise InputError(message, source.at(1))


def _columns(row: _Row) -> _Columns | None:
    heads = [_HEAD.fullmatch(" ".join(cell.lower().replace("_", " ").split())) for cell in row.cells]
    titles = [head[1] if head else "" for head in heads]
    name = next((titles.index(title) for title in _NAME_HEADS if title in titles), None)
    values = [index for index, title in enumerate(titles) if title in _VALUE_HEADS]
    if name is None or not values:
        return None
    if len(values) > 1:
        raise InputError(
            f"both '{row.cells[values[0]]}' and '{row.cells[values[1]]}' could be the value column", row.place
        )
    head = heads[values[0]]
    unit = (head[2] or head[3] or "") if head else ""
    _scale(unit, row.place)
    units = [
        i
        for i, cell in enumerate(row.cells)
        if i != values[0] and re.search(r"\b(units?|uom)\b", cell.lower().replace("_", " "))
    ]
    if len(units) > 1:
        raise InputError(
            f"both '{row.cells[units[0]]}' and '{row.cells[units[1]]}' could be the unit column", row.place
        )
    unit_column = units[0] if units else None
    width = max(index for index, cell in enumerate(row.cells) if cell) + 1
    return _Columns(name, values[0], unit_column, unit, width)


def _unit_key(unit: str) -> str:
    return " ".join(unit.lower().split()).replace("/ ", "/").replace(" /", "/").removeprefix("failures").strip()


def _scale(unit: str, place: Place) -> Fraction:
    key = _unit_key(unit)
    if key not in _UNITS:
        raise InputError(
            f"unknown unit '{unit}'{suggestion(key, _UNITS) or '; write per hour, per year or FIT, say'}", place
        )
    return _UNITS[key]


def _value(text: str, marks: set[str], place: Place) -> Fraction:
    """`marks` are the decimal marks that the table's other values show."""
    plain = text.replace("−", "-").removesuffix("%").strip()
    if (grouped := _GROUPED.fullmatch(plain)) and marks != {grouped[1]}:
        raise InputError(
            f"'{text}' could have a decimal mark or a thousands separator; write it so that it cannot", place
        )
    try:
        value = parse_decimal(plain.replace(",", "."))
    except ValueError:
        raise InputError(f"'{text}' is not a number", place) from None
    except LimitError as error:
        raise InputError(str(error), place) from None
    if value < 0:
        raise InputError(f"'{text}' is negative, and no rate, time or probability is", place)
    return value
