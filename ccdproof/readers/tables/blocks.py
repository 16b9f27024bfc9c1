"""Parts a grid into blocks, each a header and the rows under it, and the remarks around them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ccdproof.readers.tables.grids import Grid, Row
from ccdproof.readers.tables.headings import LABEL_TITLES, Kind, is_of_units, meaning_of, squeezed
from ccdproof.readers.tables.quantities import is_a_quantity, plain, unit_of
from ccdproof.readers.tables.remarks import Remark

KeyFinder = Callable[[Row], int | None]  # the column of names, if the row is a header


class Written(NamedTuple):
    """A text, and the cell that it stands in."""

    text: str
    row: Row
    column: int


class Column(NamedTuple):
    """`group` is the merged heading above its own, and `unit_row` a unit below."""

    heading: Written
    group: Written | None = None
    unit_row: Written | None = None

    @property
    def index_(self) -> int:
        return self.heading.column

    @property
    def kind(self) -> Kind | None:
        return meaning_of(self.heading.text).kind or (meaning_of(self.group.text).kind if self.group else None)

    @property
    def whole_heading(self) -> str:
        return " ".join(part.text for part in (self.group, self.heading, self.unit_row) if part)

    @property
    def units(self) -> list[Written]:
        """Those that its header states."""
        units = [part._replace(text=meaning_of(part.text).unit) for part in (self.group, self.heading) if part]
        units += [self.unit_row._replace(text=self.unit_row.text.strip("()[]"))] if self.unit_row else []
        return [unit for unit in units if unit.text]

    def is_called(self, name: str) -> bool:
        names = [self.heading.text, self.whole_heading, *([self.unit_row.text] if self.unit_row else [])]
        return squeezed(name) in map(squeezed, names)


@dataclass
class Block:
    grid: Grid
    header: Row
    key: int  # the column of names
    columns: list[Column]
    remarks: list[Remark]  # of the whole grid
    rows: list[Row] = field(default_factory=list)

    @property
    def width(self) -> int:
        return self.columns[-1].index_ + 1

    @property
    def unit_columns(self) -> list[Column]:
        return [column for column in self.columns if is_of_units(column.heading.text) and column.index_ != self.key]

    @property
    def label_column(self) -> int | None:
        by_title = {meaning_of(column.heading.text).title: column.index_ for column in reversed(self.columns)}
        return next((by_title[title] for title in LABEL_TITLES if title in by_title), None)


def has_numbers(row: Row) -> bool:
    return any(is_a_quantity(text) for text in row.filled.values())


def blocks_in(grid: Grid, key_of: KeyFinder) -> list[Block]:
    blocks: list[Block] = []
    remarks = [Remark(grid.sheet, f"the name of the sheet '{grid.sheet}'")]
    lower: Row | None = None
    for index, row in enumerate(grid.rows):
        if row is lower:
            continue
        may_be_a_header = not row.is_comment and not (blocks and has_numbers(row) and not _repeats(row, blocks[-1]))
        if may_be_a_header and (key := key_of(row)) is not None:
            lower = next((below for below in grid.rows[index + 1 : index + 2] if _is_lower_half(below, row, key)), None)
            if lower or not (blocks and _repeats(row, blocks[-1])):
                upper = grid.rows[index - 1] if index and grid.rows[index - 1].number == row.number - 1 else None
                columns = list(_with_lower_half(row, lower) if lower else _with_upper_half(upper, row, key))
                blocks.append(Block(grid, row, key, columns, remarks))
        elif not blocks or row.is_comment:
            remarks.append(_remark(row, row.filled, heads_rows=bool(blocks)))
        else:
            blocks[-1].rows.append(row)
            remarks += _remarks_in(row, blocks[-1])
    return blocks


def _repeats(row: Row, block: Block) -> bool:
    return row.filled == block.header.filled


def _remark(row: Row, texts: dict[int, str], *, heads_rows: bool = False) -> Remark:
    return Remark(" ".join(texts.values()), f"cell {row.address(min(texts))}", row.number if heads_rows else None)


def _remarks_in(row: Row, block: Block) -> list[Remark]:
    """A section's title, a footer, or a note beside the table."""
    inside = {column: text for column, text in row.filled.items() if column < block.width}
    beside = {column: text for column, text in row.filled.items() if column >= block.width}
    is_prose = len(inside) == 1 or (bool(inside) and block.key not in inside and not has_numbers(row))
    remarks = [_remark(row, inside, heads_rows=True)] if is_prose else []
    return [*remarks, _remark(row, beside)] if beside else remarks


def _is_lower_half(row: Row, header: Row, key: int) -> bool:
    """Whether it holds the units or the subheadings of the header."""
    is_nameless = row.at(key).is_continued or plain(row.at(key).text).strip("()[]") in ("", "-", "unit", "units")
    own = {column: text for column, text in row.filled.items() if column != key and not row.at(column).is_continued}
    has_values = any(is_a_quantity(text) and text.count("%") == 0 for text in own.values())
    has_faults = any(cell.fault for cell in row.cells)
    has_a_unit = any(unit_of(text.strip("()[]")) for text in own.values())
    is_under_it = len(own) > 1 or has_a_unit or any(header.at(column).text for column in own)
    return is_nameless and is_under_it and not (has_values or has_faults or row.is_comment)


def _with_lower_half(upper: Row, lower: Row) -> Iterator[Column]:
    """A CSV file cannot merge cells, so a heading reaches to the right as far as there are subheadings."""
    above: Written | None = None
    for column in range(max(len(upper.cells), len(lower.cells))):
        text = "" if lower.at(column).is_continued else lower.at(column).text
        below = Written(text, lower, column) if text else None
        is_merged = above is not None and column < above.column + upper.at(above.column).span
        if upper.at(column).text:
            above = Written(upper.at(column).text, upper, column)
        elif not is_merged and not (below and above and lower.at(above.column).text):
            above = None
        is_alone = above is not None and above.column == column and upper.at(column).span == 1
        if above and above.column == column and (not below or (is_alone and _is_a_unit_row(above, below))):
            yield Column(above, unit_row=below)
        elif below:
            yield Column(below, above)


def _is_a_unit_row(above: Written, below: Written) -> bool:
    """Otherwise it is the first of several subheadings."""
    following = above.column + 1
    return bool(above.row.at(following).text or not below.row.at(following).text)


def _with_upper_half(upper: Row | None, header: Row, key: int) -> Iterator[Column]:
    """A cell that is merged over some columns heads them. One that reaches over the names is a title."""
    groups: dict[int, Written] = {}
    for first, cell in enumerate(upper.cells if upper else ()):
        span = range(first, first + cell.span)
        if upper and len(span) > 1 and key not in span:
            groups |= dict.fromkeys(span, Written(cell.text, upper, first))
    return (Column(Written(text, header, column), groups.get(column)) for column, text in header.filled.items())
