"""The syntax tree. `at` is an offset into the source text."""

from __future__ import annotations

from typing import NamedTuple


class Expr(NamedTuple):
    """An expression.

    kind     text        args
    number   the digits
    name     the name
    choice   yes, no, skip
    call     the name    the arguments
    list                 the elements
    for                  the list, the body (another `for` node if `joined`), a `name` for each variable
    joined               the same, for a clause that is followed by another
    item                 the list, the index
    slice                the list, the start, the stop; an end that is left out is `missing`
    if                   condition, value, condition, value, ..., the last value
    not, -               the operand
    chain                operand, operator, operand, ...: operators of one precedence
    operator the symbol
    """

    kind: str
    text: str
    args: tuple[Expr, ...]
    at: int


class Name(NamedTuple):
    text: str
    at: int
    label: str = ""


class Let(NamedTuple):
    name: Name
    parameters: tuple[Name, ...] | None
    body: Expr


class CommonCause(NamedTuple):
    model: Name
    factors: tuple[Expr, ...]
    name: Name | None


class Declaration(NamedTuple):
    """`param` or `component`: with a value, a range, states, or none of them."""

    keyword: str
    names: tuple[Name, ...]
    value: Expr | None = None
    range: tuple[Expr, Expr] | None = None
    states: tuple[tuple[Name, Expr], ...] | None = None
    common: CommonCause | None = None
    deviate: Expr | None = None  # a call of its distribution
    dormancy: Expr | None = None
    text: str = ""  # of what follows the names


class Constraint(NamedTuple):
    """`dependency`, whose first event is its trigger, `sequence` or `exclusive`."""

    kind: str
    events: tuple[Expr, ...]
    probability: Expr | None
    at: int


class Row(NamedTuple):
    """A row of cells, a `when` rule, or, with neither, the `otherwise` rule."""

    cells: tuple[Name, ...] | None
    rule: Expr | None
    consequence: Name
    at: int


class Box(NamedTuple):
    event: Expr
    name: str
    is_question: bool


class DiagramStatement(NamedTuple):
    name: Name
    boxes: tuple[Box, ...]
    rows: tuple[Row, ...]
    frequency: Expr | None
    frequency_text: str


class MeasureStatement(NamedTuple):
    name: Name
    value: Expr


class Import(NamedTuple):
    paths: tuple[str, ...]
    at: int


class Field(NamedTuple):
    name: Name
    heading: Name
    unit: Expr | None


class Table(NamedTuple):
    """What stands in quotes is a `Name` too, for its place."""

    name: Name
    path: Name
    sheet: Name | None
    key: Name
    fields: tuple[Field, ...]


class Given(NamedTuple):
    name: Name
    kind: str
    depth: int


class Assume(NamedTuple):
    claim: Expr
    text: str


class TheoremStatement(NamedTuple):
    name: Name
    title: str
    body: tuple[Given | Let | Assume, ...]
    claim: Expr
    expect: str | None
    text: str


class Subsystem(NamedTuple):
    name: Name
    parameters: tuple[Name, ...]
    body: tuple[Let | Declaration | Instance | Constraint, ...]
    fails: Expr


class Instance(NamedTuple):
    names: tuple[Name, ...]
    subsystem: Name
    arguments: tuple[Expr, ...]


Statement = (
    Let
    | Declaration
    | DiagramStatement
    | MeasureStatement
    | Import
    | Table
    | TheoremStatement
    | Subsystem
    | Instance
    | Constraint
)
