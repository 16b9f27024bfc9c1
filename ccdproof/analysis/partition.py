"""Whether a diagram's paths overlap or leave a gap, for the commands that add up their probabilities."""

from __future__ import annotations

from collections.abc import Iterable

from ccdproof.core import build
from ccdproof.core.model import Diagram, Model
from ccdproof.core.terms import EVENT, Op, Term, fresh_variable
from ccdproof.core.walk import substitute
from ccdproof.quantify.bdd.decision_diagram import DecisionDiagram
from ccdproof.quantify.bdd.manager import TooLarge
from ccdproof.quantify.quantifier import grounded


def partition_warnings(model: Model, diagrams: Iterable[Diagram]) -> list[str]:
    """Paths that collect expressions are meant to overlap, so only `check` judges those."""
    warnings = []
    for diagram in (diagram for diagram in diagrams if not diagram.weighted):
        faults = {
            diagram.overlap: "overlap, so some outcomes are counted twice",
            diagram.gap: "are not exhaustive, so some outcomes are not counted",
        }
        try:
            found = _possible(_possible(list(faults), diagram, model, roughly=True), diagram, model, roughly=False)
        except TooLarge:
            warnings.append(f"'{diagram.name}' is too large to tell here whether its paths cover each outcome once")
            continue
        warnings += [f"the paths of '{diagram.name}' {faults[event]}; `ccdproof check` shows one" for event in found]
    return warnings


def _possible(events: list[Term], diagram: Diagram, model: Model, *, roughly: bool) -> list[Term]:
    """Those that have an outcome. Taking the gates behind the boxes as plain events is far quicker, and loses none."""
    if not events:
        return []
    gates = [box.event for box in diagram.boxes if box.event] if roughly else []
    inner = (gate.args[0] if gate.op is Op.NOT else gate for gate in gates)
    stand_ins = {gate: fresh_variable("box", EVENT) for gate in inner if gate.args}
    whole = substitute(build.list_of(events, EVENT.list), stand_ins)
    plain = [grounded(model, event, diagram.place) for event in whole.args]
    logic = DecisionDiagram(plain, model.states_of)
    return [event for event, form in zip(events, plain, strict=True) if logic.outcome_in(form) is not None]
