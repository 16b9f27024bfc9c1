"""Parts a grid into blocks, each a header and the rows under it, and the remarks around them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from ccdproof.readers.tables.grids import BLANK, Grid, Row
from ccdproof.readers.tables.headers import Column, columns_of, lower_rows
from ccdproof.readers.tables.headings import LABEL_TITLES, meaning_of, squeezed, units_of_what
from ccdproof.readers.tables.quantities import is_a_quantity
from ccdproof.readers.tables.remarks import Remark

_MOST_HEADER_ROWS = 3
KeyFinder = Callable[[Row], int | None]  # the column of names, if the row is a header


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
        return [
            column
            for column in self.columns
            if units_of_what(column.heading.text) is not None and column.index_ != self.key
        ]

    @property
    def label_column(self) -> int | None:
        by_title = {meaning_of(column.heading.text).title: column.index_ for column in reversed(self.columns)}
        return next((by_title[title] for title in LABEL_TITLES if title in by_title), None)


def has_numbers(row: Row) -> bool:
    return any(is_a_quantity(text) for text in row.filled.values())


def blocks_in(grid: Grid, key_of: KeyFinder) -> list[Block]:
    return [block for part in _side_by_side(grid, key_of) for block in _one_below_another(part, key_of)]


def _side_by_side(grid: Grid, key_of: KeyFinder) -> list[Grid]:
    """A header that has its column of names several times is that of several tables."""
    for header in grid.rows:
        if _may_be_a_header(header) and (key := key_of(header)) is not None:
            keys = [column for column, text in header.filled.items() if squeezed(text) == squeezed(header.at(key).text)]
            offset = keys[0] - min(header.filled)
            starts = [0, *(other - offset for other in keys[1:])]
            bounds = list(zip(starts, [*starts[1:], None], strict=True))
            are_headers = all(
                key_of(header._replace(cells=header.cells[start:end])) is not None for start, end in bounds
            )
            return [_between(grid, header, *ends) for ends in bounds] if bounds[1:] and are_headers else [grid]
    return []


def _between(grid: Grid, header: Row, start: int, end: int | None) -> Grid:
    rows = (
        row if row.number < header.number else row._replace(cells=[BLANK] * start + row.cells[start:end])
        for row in grid.rows
    )
    return grid._replace(rows=[row for row in rows if row.filled])


def _may_be_a_header(row: Row) -> bool:
    return not row.is_comment or row.at(0).text == "#"


def _one_below_another(grid: Grid, key_of: KeyFinder) -> list[Block]:
    blocks: list[Block] = []
    remarks = [Remark(grid.sheet, f"the name of the sheet '{grid.sheet}'")]
    lower: list[Row] = []
    for index, row in enumerate(grid.rows):
        if lower:
            lower.pop()
            continue
        is_data = bool(blocks) and has_numbers(row) and not _has_the_key_heading(row, blocks[-1])
        if _may_be_a_header(row) and not is_data and (key := key_of(row)) is not None:
            lower = lower_rows(row, key, grid.rows[index + 1 : index + _MOST_HEADER_ROWS])
            if lower or not (blocks and _repeats(row, blocks[-1])):
                uppers = [upper for upper in grid.rows[max(index - 2, 0) : index] if _lies_above(upper, row, blocks)]
                blocks.append(Block(grid, row, key, list(columns_of(uppers, [row, *lower], key)), remarks))
        elif not blocks or row.is_comment:
            remarks.append(_remark(row, row.filled, heads_rows=bool(blocks)))
        else:
            blocks[-1].rows.append(row)
            remarks += _remarks_in(row, blocks[-1])
    return blocks


def _lies_above(upper: Row, header: Row, blocks: list[Block]) -> bool:
    """Whether it is near enough to be part of the header, and no part of an earlier table."""
    is_taken = bool(blocks) and (upper.number <= blocks[-1].header.number or has_numbers(upper))
    return header.number - upper.number < _MOST_HEADER_ROWS and not is_taken


def _has_the_key_heading(row: Row, block: Block) -> bool:
    return row.at(block.key).text == block.header.at(block.key).text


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
