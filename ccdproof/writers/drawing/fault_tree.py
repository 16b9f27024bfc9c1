"""A fault tree, top event first. What does not fit is folded into a transfer triangle."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ccdproof.core import dynamics
from ccdproof.core.terms import EVENT, Op, Term
from ccdproof.core.walk import variables
from ccdproof.writers.drawing.canvas import CHARACTER, LINE, MUTED, PAD, PAPER, SHARED, TINT, Canvas, wrapped
from ccdproof.writers.plain import counted

Occurs = Callable[[Term], bool]
_COLUMNS = 17
_BOX_WIDTH = _COLUMNS * CHARACTER + 2 * PAD
_SLOT = _BOX_WIDTH + 26
_SYMBOL, _STEM = 30, 10
_MOST_STACKED = 8
_MOST_LEVELS = 6


@dataclass
class _Node:
    term: Term | None
    lines: list[str]
    is_shared: bool = False
    below: str = ""  # what stands in for the inputs of a folded gate
    gates: list[_Node] = field(default_factory=list)
    stack: list[_Node] = field(default_factory=list)  # basic events, one above the other

    @property
    def is_open(self) -> bool:
        return bool(self.gates or self.stack)

    @property
    def slots(self) -> int:
        return max(1, sum(gate.slots for gate in self.gates) + bool(self.stack))

    @property
    def box_height(self) -> float:
        return len(self.lines) * LINE + 2 * PAD - 4


class Facts(NamedTuple):
    """What a fault tree's picture says of its events."""

    names: Mapping[Term, str]  # of gates
    labels: Mapping[str, str]
    shared: Container[Term]
    chances: Callable[[list[Term]], Mapping[Term, str]]


def fault_tree(name: str, event: Term, facts: Facts, occurs: Occurs, width: int = 6) -> Canvas:
    """`width` is how many columns it may unfold to."""
    gate_names, nodes = facts.names, list[_Node]()

    def is_negated_component(term: Term) -> bool:
        return term.op is Op.NOT and term not in gate_names and term.args[0].op is Op.VAR

    def node(term: Term, title: str = "") -> _Node:
        negated = is_negated_component(term)
        own = title or gate_names.get(term) or (term.args[0] if negated else term).value
        own = {True: "always", False: "never"}[own] if isinstance(own, bool) else own if isinstance(own, str) else ""
        own = own if title or term in gate_names or term.op is not Op.DYNAMIC else ""
        label = facts.labels.get(own, "")
        lines = wrapped(f"not {own}" if negated and not title else own, _COLUMNS) if own else []
        lines += wrapped(label, _COLUMNS) if label and label != own else []
        nodes.append(_Node(term, lines, term in facts.shared and not title))
        return nodes[-1]

    def is_basic(term: Term) -> bool:
        return not term.args or is_negated_component(term)

    root = node(event, name)
    if not event.args and event.value != name:
        root.lines += node(event).lines
    queue, opened = deque([(root, 1)]), set()
    while queue:
        gate, level = queue.popleft()
        if gate.term is None or not gate.term.args:
            continue
        basics = sorted(filter(is_basic, gate.term.args), key=lambda term: not occurs(term))
        inputs = sorted((arg for arg in gate.term.args if not is_basic(arg)), key=lambda term: not occurs(term))
        room = width - root.slots + 1
        if gate.term in opened or level > _MOST_LEVELS or (gate is not root and len(inputs) + bool(basics) > room):
            gate.below = (
                "drawn elsewhere" if gate.term in opened else counted(len(variables((gate.term,), EVENT)), "component")
            )
            continue
        opened.add(gate.term)
        shown = inputs if len(inputs) + bool(basics) <= room else inputs[: room - 1]
        gate.gates = [node(term) for term in shown]
        gate.stack = [node(term) for term in basics[:_MOST_STACKED]]
        if gate.term.op is Op.DYNAMIC:
            for child in (*gate.gates, *gate.stack):
                child.lines.insert(0, _role(gate.term, gate.term.args.index(child.term)))
        if hidden := len(gate.term.args) - len(gate.gates) - len(gate.stack):
            gate.stack.append(_Node(None, [counted(hidden, "more input")]))
        queue += [(child, level + 1) for child in gate.gates]
    boxed = {drawn.term: None for drawn in nodes if drawn.term and drawn.lines and not _is_a_constraint(drawn.term)}
    chances = facts.chances(list(boxed))
    for drawn in (drawn for drawn in nodes if drawn.lines):
        drawn.lines += wrapped(f"P = {chances[drawn.term]}", _COLUMNS) if drawn.term and drawn.term in chances else []
        drawn.lines += ["(shared)"] * drawn.is_shared

    canvas = Canvas()
    _draw(canvas, root, 0, 0, occurs)
    return canvas


def _is_a_constraint(term: Term) -> bool:
    return term.op is Op.DYNAMIC and term.value in dynamics.CONSTRAINTS


def _role(gate: Term, position: int) -> str:
    """Inputs are not drawn in their order, so each says which it is."""
    if gate.value == dynamics.SPARE:
        return f"[spare {position}]" if position else "[primary]"
    if gate.value == dynamics.DEPENDENCY:
        return "[dependent]" if position else "[trigger]"
    return f"[input {position + 1}]"


def _event_box(canvas: Canvas, node: _Node, centre: float, top: float, occurs: Occurs) -> float:
    """Returns its bottom. A gate without a name has no box."""
    if not node.lines:
        return top
    marked = node.term is not None and occurs(node.term)
    canvas.box(
        centre - _BOX_WIDTH / 2, top, _BOX_WIDTH, node.box_height, SHARED if node.is_shared else PAPER, marked=marked
    )
    canvas.text(centre, top + node.box_height / 2, node.lines, bold=marked)
    return top + node.box_height


def _basic_event(canvas: Canvas, node: _Node, centre: float, top: float, occurs: Occurs) -> float:
    y = _event_box(canvas, node, centre, top, occurs)
    if node.term is None:
        return y
    canvas.shape(f"M{centre} {y}a8 8 0 0 0 0 16a8 8 0 0 0 0 -16z", centre + 8, y + 16, TINT, marked=occurs(node.term))
    return y + 16


def _draw(canvas: Canvas, node: _Node, left: float, top: float, occurs: Occurs) -> None:
    centre = left + node.slots * _SLOT / 2
    if node.term is None or not node.term.args:
        _basic_event(canvas, node, centre, top, occurs)
        return
    y = _event_box(canvas, node, centre, top, occurs) + _STEM
    canvas.line((centre, y - _STEM), (centre, y))
    if not node.is_open:
        canvas.shape(f"M{centre} {y}l14 22h-28z", centre + 14, y + 22, TINT, marked=occurs(node.term))
        canvas.text(centre, y + 34, [node.below], colour=MUTED)
        return
    bus = y + _SYMBOL + _STEM
    canvas.line((centre, y + _SYMBOL - 8), (centre, bus))
    _gate_symbol(canvas, node.term, centre, y, occurs(node.term))
    for gate in node.gates:
        middle = left + gate.slots * _SLOT / 2
        canvas.line((centre, bus), (middle, bus), (middle, bus + _STEM))
        _draw(canvas, gate, left, bus + _STEM, occurs)
        left += gate.slots * _SLOT
    y, rail = bus + _STEM, left + 4
    for basic in node.stack:
        canvas.line((centre, bus), (rail, bus), (rail, y + basic.box_height / 2), (rail + 9, y + basic.box_height / 2))
        y = _basic_event(canvas, basic, left + _SLOT / 2, y, occurs) + 6


def _gate_symbol(canvas: Canvas, gate: Term, centre: float, top: float, marked: bool) -> None:
    bottom = top + _SYMBOL
    dome = f"M{centre - 17} {bottom}v-13a17 17 0 0 1 34 0v13z"
    shield = f"M{centre - 17} {bottom}q0 -22 17 -30q17 8 17 30q-17 -12 -34 0z"
    if gate.op is Op.AND:
        outline, name = dome, "AND"
    elif gate.op is Op.DYNAMIC:
        frame = f"M{centre - 17} {bottom}v-30h34v30z"
        outline, name = {
            dynamics.PRIORITY_AND: (f"{dome}m0 0l17 -30l17 30", "PAND"),
            dynamics.PRIORITY_OR: (f"{shield}m7 -4l10 -26l10 26", "POR"),
            dynamics.SPARE: (f"{frame}m0 -13h34m-22 0v13m11 0v-13", "SPARE"),
            dynamics.DEPENDENCY: (f"M{centre - 5} {bottom}l-12 -15l12 -15h22v30z", "FDEP"),
            dynamics.SEQUENCE: (f"{frame}m6 -15h22m-7 -6l7 6m-7 6l7 -6", "SEQ"),
            dynamics.EXCLUSIVE: (f"{frame}m9 -7l16 -16m-16 0l16 16", "MUTEX"),
        }[gate.value]
    elif gate.op is Op.NOT:
        outline, name = f"M{centre} {top}a4 4 0 0 0 0 8l-15 22h30l-15 -22a4 4 0 0 0 0 -8z", "NOT"
    else:
        outline, name = shield, "OR"
    if gate.op is Op.VOTE:
        (fewest, most), size = gate.value, len(gate.args)
        name = (
            f"≥{fewest}/{size}"
            if most == size
            else f"={fewest}/{size}"
            if most == fewest
            else f"{fewest}-{most}/{size}"
        )
    canvas.shape(outline, centre + 17, bottom, TINT, marked=marked)
    canvas.text(centre + 22, top + _SYMBOL / 2, [name], "start", MUTED)
