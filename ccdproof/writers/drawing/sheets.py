"""Whole pictures: a diagram with the fault trees of its boxes, or one fault tree."""

from __future__ import annotations

from collections.abc import Sequence

from ccdproof.core import build
from ccdproof.core.defaults import TREE_COLUMNS
from ccdproof.core.model import Diagram, Model
from ccdproof.core.space import Occurring
from ccdproof.core.terms import EVENT, Term
from ccdproof.core.walk import fold, with_args
from ccdproof.evaluator.sample_space import holds_in
from ccdproof.notation.term_text import Notation
from ccdproof.quantify.quantifier import grounded
from ccdproof.writers.drawing.canvas import LINE, MARK, MUTED, Canvas, wrapped
from ccdproof.writers.drawing.consequence_diagram import PAGE_WIDTH, consequence_diagram
from ccdproof.writers.drawing.fault_tree import fault_tree
from ccdproof.writers.plain import counted, listed

MOST_TREES = 12
_LONGEST_RULE = 2_000


def _endings(diagram: Diagram) -> list[str]:
    """A rule has no boxes to pass through, so its consequence box says when it applies."""
    notation = Notation({box.event: box.name for box in diagram.boxes if box.event and box.event.args}, _LONGEST_RULE)
    return [
        path.consequence if path.cells is not None else f"{path.consequence} when {notation.text(path.event)}"
        for path in diagram.paths
    ]


class Sheet:
    """With `failed`, the outcome in which just those components have failed is marked."""

    def __init__(self, model: Model, failed: Occurring | None = None, width: int = TREE_COLUMNS) -> None:
        self._model = model
        self._failed = failed
        self._width = width
        # "Not in the working state" is drawn as the OR of the other states.
        units = {component.states for component in model.components.values() if component.states}
        self._as_states = {build.negate(states[0]): build.any_of(states[1:], EVENT) for states in units}
        gates = {name: fold(gate, with_args, self._as_states) for name, gate in model.gates.items()}
        self._names = {gate: name for name, gate in reversed(gates.items()) if gate.args and gate.ground}
        self._occurs: dict[Term, bool] = {}
        listed_states = failed or frozenset()
        self._outcome = listed_states | {states[0] for states in units if listed_states.isdisjoint(states)}

    def occurs(self, event: Term) -> bool:
        if self._failed is not None and event not in self._occurs:
            self._occurs[event] = holds_in(grounded(self._model, event), self._outcome)
        return self._occurs.get(event, False)

    def _page(self) -> Canvas:
        page = Canvas()
        if self._failed is not None:
            names = [
                e.value for e in self._model.components if e in self._failed and self._model.states_of(e)[:1] != (e,)
            ]
            lines = wrapped(f"Marked: what occurs with {listed(names)} failed", 90)
            page.text(0, len(lines) * LINE / 2, lines, "start", MARK, bold=True)
            page.height += 12
        return page

    def _tree(self, name: str, event: Term) -> Canvas:
        event = fold(grounded(self._model, event), with_args, self._as_states)
        return fault_tree(name, event, self._model, self._names, self.occurs, self._width)

    def fault_tree(self, name: str, event: Term) -> str:
        page = self._page()
        page.place(self._tree(name, event), 0, page.height)
        return page.svg(f"Fault tree of {name}")

    def diagram(self, diagram: Diagram, probabilities: Sequence[str] = (), *, with_trees: bool = True) -> str:
        page = self._page()
        page.place(consequence_diagram(diagram, _endings(diagram), probabilities, self.occurs), 0, page.height)
        if with_trees:
            self._add_trees(page, diagram, max(page.width, PAGE_WIDTH))
        return page.svg(f"Cause-consequence diagram {diagram.name}")

    def _add_trees(self, page: Canvas, diagram: Diagram, width: float) -> None:
        x, y = 0.0, page.height + 30
        boxes = [(number, box.name, box.event) for number, box in enumerate(diagram.boxes, 1) if box.event]
        trees = [(f"FT{number}", self._tree(name, event)) for number, name, event in boxes[:MOST_TREES]]
        for tag, tree in trees:
            if x and x + tree.width > width:
                x, y = 0, page.height + 30
            page.text(x + 13, y, [tag], "start", MUTED, bold=True)
            page.place(tree, x, y + 14)
            x += tree.width + 30
        if hidden := len(boxes) - len(trees):
            page.text(0, page.height + 20, [f"{counted(hidden, 'more fault tree')} not drawn"], "start", MUTED)
