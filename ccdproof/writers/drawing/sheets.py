"""Whole pictures: a diagram with the fault trees of its boxes, or one fault tree."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.defaults import TREE_COLUMNS
from ccdproof.core.dynamics import CONSTRAINTS, DynamicGate
from ccdproof.core.model import Diagram, Study
from ccdproof.core.places import InputError
from ccdproof.core.space import Occurring
from ccdproof.core.terms import EVENT, NEVER, ONE, Op, Term
from ccdproof.core.walk import fold, postorder, substitute, with_args
from ccdproof.evaluator.sample_space import holds_in
from ccdproof.notation.term_text import excerpt
from ccdproof.quantify.quantifier import grounded
from ccdproof.writers.drawing.canvas import CHARACTER, LINE, MARK, MUTED, Canvas, wrapped
from ccdproof.writers.drawing.captions import DIAGRAM_LEGEND, TREE_LEGEND, endings, question, subject_of
from ccdproof.writers.drawing.consequence_diagram import PAGE_WIDTH, Captions, consequence_diagram
from ccdproof.writers.drawing.fault_tree import Facts, fault_tree
from ccdproof.writers.plain import counted, listed

MOST_TREES = 12
_LEGEND_COLUMNS = 110


class Numbers(NamedTuple):
    """Those in a diagram's picture, as text."""

    frequency: str = ""
    paths: Sequence[list[str]] = ()
    branches: Mapping[tuple[str, ...], str] = MappingProxyType({})


NO_NUMBERS = Numbers()


class Sheet:
    """With `failed`, the outcome in which just those components have failed is marked.

    `chances` gives the probabilities of some events. `prefix` keeps its references apart from another model's.
    """

    def __init__(
        self,
        model: Study,
        failed: Occurring | None = None,
        width: int = TREE_COLUMNS,
        chances: Callable[[list[Term]], Mapping[Term, str]] = lambda _: {},
        prefix: str = "",
    ) -> None:
        for gate in model.dynamic if failed else ():
            raise InputError(
                f"what has failed does not tell what this '{gate.kind}' does, so no outcome is marked", gate.place
            )
        self._model = model
        self._constraints: dict[Term, list[DynamicGate]] = {}  # several statements may say the same of the same events
        for gate in (gate for gate in model.dynamic if gate.kind in CONSTRAINTS):
            self._constraints.setdefault(gate.term, []).append(gate)
        self._failed = failed
        self._width = width
        self._chances = chances
        self._prefix = prefix
        # "Not in the working state" is drawn as the OR of the other states.
        units = {component.states for component in model.components.values() if component.states}
        self._as_states = {build.negate(states[0]): build.any_of(states[1:], EVENT) for states in units}
        gates = {name: fold(gate, with_args, self._as_states) for name, gate in model.gates.items()}
        self._names = {gate: name for name, gate in reversed(gates.items()) if gate.args and gate.ground}
        self._occurs: dict[Term, bool] = {}
        listed_states = failed or frozenset()
        self._outcome = listed_states | {states[0] for states in units if listed_states.isdisjoint(states)}

    @cached_property
    def trees(self) -> dict[Term, tuple[str, str]]:
        """The reference and the name of each gate behind a box, or among the model's other outcomes."""
        model = self._model
        subjects = [subject_of(box) for diagram in model.diagrams.values() for box in diagram.boxes]
        consequences = {f"{name}.{ending}" for name, d in model.diagrams.items() for ending in d.consequences}
        subjects += [(name, event) for name, event in model.outcomes().items() if name not in consequences]
        subjects += [(_constraint_name(gates), term) for term, gates in self._constraints.items()]
        names = {event: name for name, event in reversed(subjects) if event and event.args}
        in_order = dict.fromkeys(event for _, event in subjects if event in names and event)
        return {event: (f"FT{self._prefix}{number}", names[event]) for number, event in enumerate(in_order, 1)}

    def as_drawn(self, event: Term) -> Term:
        return fold(grounded(self._model, event), with_args, self._as_states)

    def shared_in(self, event: Term) -> set[Term]:
        """What feeds more than one gate or box, in the event's tree or in a diagram that it stands in."""
        beside = ([subject_of(box)[1] for box in diagram.boxes] for diagram in self._model.diagrams.values())
        events = {event, *(other for boxes in beside if event in boxes for other in boxes if other)}
        roots = set(map(self.as_drawn, events))
        uses = Counter([*roots, *(arg for gate in postorder(roots) for arg in gate.args)])
        return {term for term, count in uses.items() if count > 1 and term.op is not Op.CONST}

    def occurs(self, event: Term) -> bool:
        if self._failed is not None and event not in self._occurs:
            at_rest = substitute(grounded(self._model, event), {gate.term: NEVER for gate in self._model.dynamic})
            self._occurs[event] = holds_in(at_rest, self._outcome)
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
        facts = Facts(self._names, self._model.labels, self.shared_in(event), self._chances)
        return fault_tree(name, self.as_drawn(event), facts, self.occurs, self._width)

    def fault_tree(self, name: str, event: Term, *, with_legend: bool = True) -> str:
        page = self._page()
        page.place(self._tree(name, event), 0, page.height)
        if with_legend:
            self._add_trees(page, list(self._constraints), max(page.width, PAGE_WIDTH))
            _add_legend(page, TREE_LEGEND)
        return page.svg(f"Fault tree of {name}")

    def diagram(self, diagram: Diagram, numbers: Numbers = NO_NUMBERS, *, alone: bool = True, form: str = "") -> str:
        """If it stands `alone` it has its fault trees and a legend. `form` tells it from others of the diagram."""
        labels, page = self._model.labels, self._page()
        subjects = [subject_of(box)[1] for box in diagram.boxes]
        captions = Captions(
            [labels.get(diagram.name, diagram.name), numbers.frequency],
            [question(box, labels) for box in diagram.boxes],
            [self.trees[event][0] if event in self.trees and event else "" for event in subjects],
            endings(diagram, labels),
            numbers.paths,
            numbers.branches,
            "" if alone else f"{self._prefix}{list(self._model.diagrams).index(diagram.name) + 1}{form}.",
        )
        page.place(consequence_diagram(diagram, captions, self.occurs), 0, page.height)
        if alone:
            events = [event for event in self.trees if event in subjects or event in self._constraints]
            self._add_trees(page, events, max(page.width, PAGE_WIDTH))
            _add_legend(page, DIAGRAM_LEGEND + f" {TREE_LEGEND}" * bool(events))
        return page.svg(f"Cause-consequence diagram {diagram.name}")

    def _add_trees(self, page: Canvas, events: Sequence[Term], width: float) -> None:
        x, y = 0.0, page.height + 30
        for event in events[:MOST_TREES]:
            tag, name = self.trees[event]
            tree = self._tree(name, event)
            if x and x + tree.width > width:
                x, y = 0, page.height + 30
            page.text(x + 13, y, [tag], "start", MUTED, bold=True)
            page.place(tree, x, y + 14)
            x += tree.width + 30
        if (hidden := len(events) - MOST_TREES) > 0:
            page.text(0, page.height + 20, [f"{counted(hidden, 'more fault tree')} not drawn"], "start", MUTED)


def _constraint_name(gates: list[DynamicGate]) -> str:
    if any(gate.probability is ONE for gate in gates):
        return gates[0].kind
    chances = ", and again with ".join(excerpt(gate.probability, 30) for gate in gates)
    return f"{gates[0].kind} with probability {chances}"


def _add_legend(page: Canvas, text: str) -> None:
    lines = wrapped(text, max(min(int(page.width / CHARACTER), _LEGEND_COLUMNS), _LEGEND_COLUMNS // 2 + 10))
    page.text(0, page.height + 16 + len(lines) * LINE / 2, lines, "start", MUTED)
