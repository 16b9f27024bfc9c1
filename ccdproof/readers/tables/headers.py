"""The columns of a header, which may have a merged row above it, and subheadings and units below."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ccdproof.readers.tables.grids import Row
from ccdproof.readers.tables.headings import Kind, is_a_bare_unit, meaning_of, speaks_of_rates
from ccdproof.readers.tables.quantities import is_a_quantity, may_be_a_unit, plain, unit_of
from ccdproof.readers.tables.remarks import tells_of_something_else

_REACH = 5  # columns that the last heading of a row may be meant for, where cells are not merged


class Written(NamedTuple):
    """A text, and the cell that it stands in."""

    text: str
    row: Row
    column: int


class Column(NamedTuple):
    index_: int
    heading: Written
    groups: tuple[Written, ...] = ()  # the headings above its own
    unit_row: Written | None = None
    nearby: tuple[Written, ...] = ()  # cells above it or to its left that may be meant for it too

    @property
    def kind(self) -> Kind | None:
        return next(filter(None, (meaning_of(part.text).kind for part in (self.heading, *self.groups))), None)

    @property
    def whole_heading(self) -> str:
        return " ".join(part.text for part in (*self.groups, self.heading, self.unit_row) if part)

    @property
    def is_of_rates(self) -> bool:
        return speaks_of_rates(self.whole_heading) or self.kind is Kind.RATE

    @property
    def units(self) -> list[Written]:
        """Those that its header states."""
        units = [part._replace(text=meaning_of(part.text).unit) for part in (*self.groups, self.heading)]
        units += [self.unit_row._replace(text=self.unit_row.text.strip("()[]"))] if self.unit_row else []
        return [unit for unit in units if unit.text]


def lower_rows(header: Row, key: int, following: Sequence[Row]) -> list[Row]:
    """Those that hold the header's subheadings and units."""

    def is_part_of_it(row: Row) -> bool:
        is_nameless = row.at(key).is_continued or plain(row.at(key).text).strip("()[]:") in ("", "-", "unit", "units")
        own = {column: text for column, text in row.filled.items() if column != key and not row.at(column).is_continued}
        has_values = any(is_a_quantity(text) and "%" not in text for text in own.values())
        if not is_nameless or has_values or row.is_comment or any(cell.fault for cell in row.cells):
            return False
        # A text in the first column is the title of a section, unless it is a unit or has subheadings beside it.
        first = min(header.filled)
        has_a_unit = any(unit_of(text.strip("()[]")) for column, text in own.items() if header.at(column).text)
        has_a_subheading = any(column > first and header.at(column).text for column in own)
        return has_a_unit or has_a_subheading or {first, first + 1} <= own.keys()

    return list(itertools.takewhile(is_part_of_it, following))


def columns_of(uppers: Sequence[Row], rows: Sequence[Row], key: int) -> Iterator[Column]:
    """`rows` are the header and its lower rows, and `uppers` are those just above them."""
    levels: list[dict[int, Written]] = []
    for row in reversed(rows):
        levels.insert(0, _spread(row, levels[0] if levels else {}))
    above = [_headings_above(upper, key) for upper in uppers]
    last_unit: Written | None = None
    for index in sorted(set().union(*levels)):
        parts = [level[index] for level in levels if index in level]
        if len(parts) == 1 and parts[0].column != index:  # it only lies under a merged cell
            continue
        is_shared = len(parts) > 1 and any(level.get(index + step) is parts[-2] for level in levels for step in (-1, 1))
        unit_row = parts.pop() if len(parts) > 1 and _is_a_unit(parts[-1], parts[-2], is_shared=is_shared) else None
        over_it = [level[index] for level in above if index in level]
        groups = [group for group in over_it if _is_a_merged_heading(group)]
        nearby = [group for group in over_it if group not in groups]
        nearby += [last_unit] if last_unit and speaks_of_rates(parts[-1].text) else []
        yield Column(index, parts[-1], (*groups, *parts[:-1]), unit_row, tuple(nearby))
        last_unit = unit_row or last_unit


def _spread(row: Row, below: dict[int, Written]) -> dict[int, Written]:
    """A CSV file cannot merge cells, so a heading also reaches to the right as far as there are subheadings."""
    found: dict[int, Written] = {}
    for first, text in row.filled.items():
        if row.at(first).is_continued:
            continue
        end = first + row.at(first).span
        while first in below and end in below and not row.at(end).text:
            end += 1
        found |= dict.fromkeys(range(first, end), Written(text, row, first))
    return found


def _is_a_unit(text: Written, parent: Written, *, is_shared: bool) -> bool:
    """Otherwise it is a subheading. What stands alone under a rate, say, must be its unit."""
    if is_shared:
        return is_a_bare_unit(text.text)
    is_only_a_unit = unit_of(text.text.strip("()[]")) is not None or (
        may_be_a_unit(text.text) and "(" not in text.text[1:]
    )
    return meaning_of(parent.text).kind is not None or is_only_a_unit


def _headings_above(upper: Row, key: int) -> dict[int, Written]:
    """Each as far as it is merged, or else up to the next. One that stands over the names is a title."""
    found: dict[int, Written] = {}
    firsts = list(upper.filled)
    for first, following in zip(firsts, [*firsts[1:], firsts[-1] + _REACH], strict=True):
        text, span = upper.at(first).text, upper.at(first).span
        is_of_something_else = tells_of_something_else(text)
        if key not in range(first, first + span) and (meaning_of(text).kind or not is_of_something_else):
            found |= dict.fromkeys(range(first, first + span if span > 1 else following), Written(text, upper, first))
    return found


def _is_a_merged_heading(cell: Written) -> bool:
    """Prose that ends in a unit may be a title."""
    meaning = meaning_of(cell.text)
    is_in_brackets = unit_of(meaning.unit) is not None and plain(cell.text).endswith((")", "]"))
    is_prose = bool(meaning.unit and meaning.title) and not (meaning.kind or is_in_brackets or unit_of(cell.text))
    return cell.row.at(cell.column).span > 1 and not is_prose
