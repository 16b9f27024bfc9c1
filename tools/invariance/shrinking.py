"""Makes a failing model small enough to read, by dropping statements."""

from __future__ import annotations

from collections.abc import Callable

from tools.invariance.syntax import Model, Statement


def shrunk(model: Model, still_fails: Callable[[Model], bool]) -> Model:
    """Users come after what they use, so one pass from the end frees each statement before its turn."""
    for statement in reversed(model.statements):
        smaller = _dropping(model, statement)
        if _is_whole(smaller) and still_fails(smaller):
            model = smaller
    return model


def _dropping(model: Model, dropped: Statement) -> Model:
    """Without the statement, and without all that needs it."""
    gone = dropped.defines
    for statement in model.statements:
        if statement.names() & gone:
            gone |= statement.defines
    return model.having(statement for statement in model.statements if statement.label not in gone)


def _is_whole(model: Model) -> bool:
    return bool(model.stating("diagram", "measure", "theorem")) and model.time in model.defined()
