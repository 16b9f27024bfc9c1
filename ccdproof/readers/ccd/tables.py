"""The `table` statement."""

from __future__ import annotations

from functools import partial

from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.ground import Grounder
from ccdproof.core.places import InputError
from ccdproof.core.terms import NUMBER, Op
from ccdproof.core.units import ANY, power_of
from ccdproof.core.walk import contains
from ccdproof.readers.builder import Builder
from ccdproof.readers.ccd import syntax
from ccdproof.readers.ccd.elaborate import Elaborator
from ccdproof.readers.ccd.scope import Scope
from ccdproof.readers.table_values import define_cell
from ccdproof.readers.tables.declared import DeclaredTable, Wanted
from ccdproof.readers.tables.quantities import Unit
from ccdproof.readers.tables.sources import TableFile


def declare_table(statement: syntax.Table, file: TableFile, reader: Elaborator, builder: Builder, scope: Scope) -> None:
    def wanted(text: syntax.Name, unit: syntax.Expr | None = None) -> Wanted:
        return Wanted(text.text, reader.place(text.at), unit and _unit(unit, reader, scope))

    name, place = statement.name.text, reader.place(statement.name.at)
    scope.require_new(name, place)
    fields: dict[str, Wanted] = {}
    for field in statement.fields:
        if field.name.text in fields:
            raise InputError(f"this table already has a column '{field.name.text}'", reader.place(field.name.at))
        fields[field.name.text] = wanted(field.heading, field.unit)
    sheet = statement.sheet and wanted(statement.sheet)
    table = DeclaredTable(file, sheet, wanted(statement.key), list(fields.values()))
    if not table.rows:
        raise InputError(f"'{file.path}' has a header but no rows", place)
    for row in table.rows:
        for field_name, column in fields.items():
            define_cell(f"{name}.{row}.{field_name}", partial(table.value, row, column), place, builder, scope)
    example = f"{name}.ROW.{next(iter(fields))}"
    scope.unreadable[name] = InputError(f"'{name}' is a table; name one of its values, as in {example}", place)


def _unit(node: syntax.Expr, reader: Elaborator, scope: Scope) -> Unit:
    term = reader.typed(node, scope, NUMBER, "a unit")
    error = InputError("a unit is a positive constant, such as FIT, month, 1 / year or 1%", reader.place(node.at))
    if contains((term,), Op.PARAM, Op.VAR, Op.LAW, Op.SUMMARY, Op.BESIDE):
        raise error
    try:
        scale = Grounder().ground(term)
    except (LimitError, UndefinedError):
        raise error from None
    power = power_of(reader.units_of_all([node], scope) or ANY)
    if scale.op is not Op.CONST or scale.value <= 0 or power.denominator != 1:
        raise error
    return Unit(scale.value, int(power))
