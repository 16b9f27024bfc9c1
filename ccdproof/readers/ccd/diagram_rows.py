"""`diagram` statements to diagrams."""

from __future__ import annotations

from dataclasses import replace

from ccdproof.core import build
from ccdproof.core.model import Box, Diagram, Model, Path
from ccdproof.core.names import state_label
from ccdproof.core.places import InputError, suggestion
from ccdproof.core.terms import CHOICES, EVENT, NUMBER, Op, Term
from ccdproof.core.walk import fold, postorder, with_args
from ccdproof.readers.ccd import syntax
from ccdproof.readers.ccd.elaborate import Elaborator
from ccdproof.readers.ccd.scope import Scope


def read_diagram(statement: syntax.DiagramStatement, scope: Scope, reader: Elaborator, model: Model) -> Diagram:
    boxes = tuple(_box(box, reader.typed(box.event, scope, EVENT, "a decision box"), model) for box in statement.boxes)
    written = statement.frequency
    frequency = written and reader.typed(written, scope, NUMBER, "an initiating frequency")
    diagram = Diagram(statement.name.text, boxes, (), reader.place(statement.name.at), frequency)
    paths: list[Path] = []
    for row in statement.rows:
        place = reader.place(row.at)
        if row.cells is not None:
            paths.append(diagram.row(_cells(row, boxes, reader), row.consequence.text, place))
            continue
        if row.rule is not None:
            event = _regrouped(reader.typed(row.rule, scope, EVENT, "a rule"), boxes)
            _require_only_boxes(event, boxes, reader, row.rule.at)
        elif row is statement.rows[-1]:
            event = build.negate(build.any_of((path.event for path in paths), EVENT))
        else:
            raise InputError("'otherwise' must be the last row", place)
        paths.append(Path(None, row.consequence.text, event, place))
    return replace(diagram, paths=tuple(paths))


def _box(box: syntax.Box, written: Term, model: Model) -> Box:
    """A box on a multi-state component has an exit for each state."""
    name, event = box.name, build.negate(written) if box.is_question else written
    working = build.negate(event)
    states = model.states_of(working)
    if states[:1] == (working,):
        return Box(name, event, {state_label(state): state for state in states})
    return Box(name, event, {"yes": working, "no": event}, box.is_question)


def _cells(row: syntax.Row, boxes: tuple[Box, ...], reader: Elaborator) -> tuple[str, ...]:
    cells = row.cells or ()
    if len(cells) != len(boxes):
        message = f"this row has {len(cells)} choices, but the diagram has {len(boxes)} boxes"
        raise InputError(message, reader.place(row.at))
    for cell, box in zip(cells, boxes, strict=True):
        allowed = {**box.exits, **CHOICES}
        if cell.text not in allowed:
            message = f"the box '{box.name}' takes {', '.join(allowed)}, not '{cell.text}'"
            raise InputError(message + suggestion(cell.text, allowed), reader.place(cell.at))
    return tuple(cell.text for cell in cells)


def _regrouped(rule: Term, boxes: tuple[Box, ...]) -> Term:
    """Find the box `a or b` in `a or b or c`."""
    events = (event for box in boxes if box.event for event in (box.event, build.negate(box.event)))
    gates = [event for event in events if event.op in (Op.AND, Op.OR)]

    def visit(term: Term, args: list[Term]) -> Term:
        found = [gate for gate in gates if gate.op is term.op and set(gate.args) <= set(args)]
        inside = {arg for gate in found for arg in gate.args}
        return (
            build.apply(term.op, EVENT, [*found, *(arg for arg in args if arg not in inside)])
            if found
            else with_args(term, args)
        )

    return fold(rule, visit, {event: event for box in boxes for event in box.exits.values()})


def _require_only_boxes(rule: Term, boxes: tuple[Box, ...], reader: Elaborator, at: int) -> None:
    exits = {form for box in boxes for event in box.exits.values() for form in (event, build.negate(event))}
    for term in postorder((rule,), exits):
        if term.op is Op.VAR and term.type == EVENT:
            message = f"a rule may speak only of its diagram's boxes, and '{term.value}' is not one"
            raise InputError(message, reader.place(at))
