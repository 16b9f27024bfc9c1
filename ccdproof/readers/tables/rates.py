"""A table that is imported without a declaration: a name and one value in each row, found by their headings."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property

from ccdproof.core.conditions import Note
from ccdproof.core.names import is_reserved
from ccdproof.core.places import InputError, Place, Source
from ccdproof.readers.tables.blocks import Block, blocks_in, has_numbers
from ccdproof.readers.tables.cells import ColumnReader, marks_in
from ccdproof.readers.tables.grids import Row
from ccdproof.readers.tables.headers import Column
from ccdproof.readers.tables.headings import NAME_TITLES, Kind, meaning_of
from ccdproof.readers.tables.quantities import is_a_quantity, plain, unit_of
from ccdproof.readers.tables.sources import TableFile
from ccdproof.readers.tables.suggestions import declaration, declaration_for
from ccdproof.readers.tables.values import TableValue, Unreadable

_POWERS = {Kind.VALUE: (-1, 0, 1), Kind.RATE: (-1, 0, 1), Kind.PROBABILITY: (0,), Kind.MEAN_LIFE: (1,)}
_MOST_LISTED = 5


def read_rates(file: TableFile, written_as: str) -> dict[str, TableValue | Unreadable]:
    """Of every sheet that has a header. `written_as` is the file's name as a declaration would have it."""
    blocks = file.blocks(lambda grid: blocks_in(grid, _name_column))
    if not blocks:
        wanted = "a column 'name' or 'tag', and a column 'value', 'rate' or 'probability'"
        remedy = f"or declare its columns: {declaration_for(file, written_as)}"
        raise InputError(f"no header row found; it needs {wanted}; {remedy}", Place(Source(file.path, ""), 0))
    found: dict[str, TableValue | Unreadable] = {}
    passed_over: list[Note] = []
    for table in (_Table(block, written_as) for block in blocks):
        for name, value in table.values():
            found[name] = _either(name, found[name], value) if name in found else value
        passed_over += table.passed_over()
    if not found:
        raise InputError("this table has a header but no rows", blocks[0].header.place)
    unreadable = [value for value in found.values() if isinstance(value, Unreadable)]
    if len(unreadable) == len(found):
        raise max(unreadable, key=lambda row: row.has_a_value).error
    return {
        name: value._replace(notes=(*value.notes, *passed_over)) if isinstance(value, TableValue) else value
        for name, value in found.items()
    }


def _either(name: str, first: TableValue | Unreadable, second: TableValue | Unreadable) -> TableValue | Unreadable:
    """Of two rows with one name. A section may be called like one of its rows."""
    with_values = [row for row in (first, second) if isinstance(row, TableValue) or row.has_a_value]
    if len(with_values) < 2:
        return (*with_values, first)[0]
    return Unreadable(InputError(f"'{name}' is already defined, at {first.place}", second.place), second.place)


def _name_column(row: Row) -> int | None:
    meanings = {column: meaning_of(text) for column, text in row.filled.items()}
    titles = {meaning.title: column for column, meaning in reversed(meanings.items())}
    has_values = any(meaning.kind for meaning in meanings.values())
    return next((titles[title] for title in NAME_TITLES if title in titles), None) if has_values else None


class _Table:
    def __init__(self, block: Block, written_as: str) -> None:
        self._block = block
        self._written_as = written_as
        first, second, *_ = (*block.unit_columns, None, None)
        if first and second:
            both = f"both '{first.heading.text}' and '{second.heading.text}' could be the unit column"
            raise InputError(f"{both}; {self._remedy(block.columns)}", block.header.place)
        self._unit_column = first
        columns = sorted((column for column in block.columns if meaning_of(column.heading.text).kind), key=_rank)
        if not columns:
            problem = "this header has several columns under one heading"
            raise InputError(f"{problem}; {self._remedy(block.columns)}", block.header.place)
        marks = marks_in(block, columns)
        self._readers = [ColumnReader(block, column, first, marks, self._remedy([column])) for column in columns]
        self._not_values = {block.key, block.label_column, first and first.index_}
        self._skipped: list[tuple[Row, str]] = []
        self._notes_on_columns: dict[tuple[int, ...], Note] = {}

    def _remedy(self, columns: list[Column]) -> str:
        return f"declare it: {declaration(self._written_as, self._block, columns)}"

    def values(self) -> Iterator[tuple[str, TableValue | Unreadable]]:
        key, width = self._block.key, self._block.width
        for row in self._block.rows:
            name = row.at(key).text
            filled = [reader for reader in self._readers if row.at(reader.column.index_).text not in ("", "-")]
            if filled and row.at(key).fault:  # so there is no telling whether it is used
                raise row.error(key, row.at(key).fault)
            try:
                value: TableValue | Unreadable = self._value(row, filled)
                if beside := [column for column in row.filled if column >= width]:
                    self._skipped.append((row, f"cell {row.address(beside[0])}, beside the table"))
            except InputError as error:
                value = Unreadable(error, row.place, has_a_value=bool(filled))
                is_prose = not filled and not has_numbers(row)
                self._skipped.append((row, f"cell {row.address(min(row.filled))}" if is_prose else error.message))
            yield name, value

    def passed_over(self) -> list[Note]:
        if not self._skipped:
            return []
        texts = [text for _, text in self._skipped[:_MOST_LISTED]]
        texts += [f"and {len(self._skipped) - _MOST_LISTED} more"] * (len(self._skipped) > _MOST_LISTED)
        return [Note(self._skipped[0][0].place, (f"passed over: {'; '.join(texts)}",))]

    def _value(self, row: Row, filled: list[ColumnReader]) -> TableValue:
        name = row.at(self._block.key).text
        if not name or not name.isprintable() or "`" in name or is_reserved(name):
            raise row.error(self._block.key, f"{name!r} cannot be a name" if name else "this row has no name")
        if not filled:
            raise row.error(self._readers[0].column.index_, f"'{name}' has no value")
        reader, column = filled[0], filled[0].column
        if filled[1:] and _rank(other := filled[1].column) == _rank(column):
            both = f"both '{column.heading.text}' and '{other.heading.text}' could be the value column"
            raise row.error(other.index_, f"{both}; {self._remedy([column, other])}")
        value = reader.value(row)
        if value.value < 0:
            problem = f"'{row.at(column.index_).text}' is negative, and no rate, time or probability is"
            raise row.error(column.index_, problem)
        if not value.has_a_unit:
            self._refuse_a_stray_unit(row, reader)
        value = value._replace(notes=(*value.notes, *self._other_numbers(row, column)))
        return self._by_its_kind(row, reader, value)

    def _by_its_kind(self, row: Row, reader: ColumnReader, value: TableValue) -> TableValue:
        kind, index = reader.column.kind, reader.column.index_
        assert kind
        if value.power not in _POWERS[kind]:
            why = f"it does not fit the heading '{reader.column.heading.text}'" if value.has_a_unit else "it has none"
            raise row.error(index, reader.in_doubt(row, why))
        if kind is Kind.MEAN_LIFE:
            if not value.value:
                raise row.error(index, "a mean time to failure cannot be 0")
            return value._replace(value=Fraction(1) / value.value, power=-1, is_from_a_mean_life=True)
        doubt = ""
        if kind is Kind.RATE and value.power == 1:
            doubt = reader.in_doubt(row, "this is a time, among rates; write 'per year', say, if that is meant")
        elif kind is not Kind.PROBABILITY and not value.has_a_unit and self._has_other_units:
            doubt = reader.in_doubt(row, "other rows have one, and this counts as written; give it one, or '-'")
        return value._replace(is_under_rates=kind is Kind.RATE, doubt=doubt)

    @cached_property
    def _has_other_units(self) -> bool:
        """Whether any row's own unit is one that changes its number."""
        columns = [reader.column for reader in self._readers] + list(filter(None, [self._unit_column]))
        texts = {row.at(column.index_).text for row in self._block.rows for column in columns}
        units = (unit_of(text) or unit_of(text.lstrip("0123456789.,eE+- ")) for text in texts)
        return any(unit and unit.power and unit.scale != 1 for unit in units)

    def _refuse_a_stray_unit(self, row: Row, reader: ColumnReader) -> None:
        for index, text in row.filled.items():
            words = f"per {text}" if plain(self._block.header.at(index).text) == "per" else text
            is_a_word = len(words) > 2 or words.startswith("/")
            if index not in self._not_values and is_a_word and (unit := unit_of(words)) and unit.power < 0:
                raise row.error(index, f"'{text}' looks like a unit; name its column 'unit', or {reader.remedy}")

    def _other_numbers(self, row: Row, taken: Column) -> list[Note]:
        others = [
            column
            for column in self._block.columns
            if column is not taken and column.index_ not in self._not_values and _holds_a_number(row, column)
        ]
        key = tuple(column.index_ for column in (taken, *others))
        if others and key not in self._notes_on_columns:
            words = f"the value is taken from {_cited(taken)}, not from {', '.join(map(_cited, others))}"
            remedy = f"to choose, {self._remedy([taken, *others])}"
            self._notes_on_columns[key] = Note(self._block.header.place, (f"{words}; {remedy}",))
        return [self._notes_on_columns[key]] if others else []


def _rank(column: Column) -> int:
    return meaning_of(column.heading.text).rank


def _holds_a_number(row: Row, column: Column) -> bool:
    cell = row.at(column.index_)
    return is_a_quantity(cell.text) or (cell.text.startswith(("#", "=")) and bool(cell.fault))


def _cited(column: Column) -> str:
    return f"'{column.heading.text}' (cell {column.heading.row.address(column.index_)})"
