"""Brings the values of a table into a scope, as parameters."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from ccdproof.core.places import InputError, Place
from ccdproof.core.terms import number
from ccdproof.core.units import ANY
from ccdproof.readers.builder import Builder
from ccdproof.readers.ccd.scope import Deferred, Entry, Scope
from ccdproof.readers.tables.values import TableValue, Unreadable


def define_rows(rows: Mapping[str, TableValue | Unreadable], builder: Builder, scope: Scope) -> None:
    """Of a plain import. Each row is a parameter at once, but is warned of only if it is used."""

    def used(entry: Entry, name: str, value: TableValue) -> Entry:
        builder.add_notes(() if builder.is_set(name) else value.notes)
        return entry

    for name, row in rows.items():
        if isinstance(row, Unreadable):
            scope.unreadable[name] = row.error
        else:
            value = row.fitted(name, ANY)
            scope.define(name, Deferred(partial(used, _parameter(name, value, builder, scope), name, value)), row.place)


def define_cell(name: str, read: Callable[[], TableValue], place: Place, builder: Builder, scope: Scope) -> None:
    """Of a declared table. It becomes a parameter when it is first used."""

    def used() -> Entry:
        try:
            value = read()
        except InputError:
            if not builder.is_set(name):
                raise
            return Entry(builder.parameter(name, None, place, place, scope), place, builder.units[name])
        builder.add_notes(() if builder.is_set(name) else value.notes)
        return _parameter(name, value, builder, scope)

    scope.define(name, Deferred(used), place)


def _parameter(name: str, value: TableValue, builder: Builder, scope: Scope) -> Entry:
    builder.context.has_units |= value.power != 0
    builder.describe(name, value.label)
    term = builder.parameter(name, number(value.value), value.place, value.place, scope, value.units)
    if not builder.is_set(name):
        builder.model.origins[name] = value.origin
    return Entry(term, value.place, builder.units[name])
