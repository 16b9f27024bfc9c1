"""Adds dynamic gates to a model, and refuses inputs that they cannot have, the same way for every format."""

from __future__ import annotations

from collections.abc import Sequence

from ccdproof.core.dynamics import (
    DEPENDENCY,
    GATES,
    SEQUENCE,
    SPARE,
    DynamicGate,
    dynamic_gate,
    is_lasting,
)
from ccdproof.core.model import Model
from ccdproof.core.places import InputError, Place
from ccdproof.core.terms import EVENT, ONE, Op, Term
from ccdproof.core.walk import contains, fold, postorder, variables, with_args
from ccdproof.notation.term_text import excerpt
from ccdproof.readers.same_inputs import as_first_written


def add_gate(model: Model, kind: str, inputs: Sequence[Term], place: Place, probability: Term = ONE) -> Term:
    """A gate that is written twice is one gate, and so is an input of one, however its operands are arranged."""
    inputs = [fold(event, _alone, {}) for event in inputs] if contains(inputs, Op.BESIDE) else inputs
    if len(inputs) < 1 + (kind not in GATES):
        raise InputError(f"'{kind}' has too few inputs", place)
    if len(set(inputs)) < len(inputs):
        raise InputError(f"an input of this '{kind}' is repeated", place)
    for part in postorder(inputs, children=lambda part: () if part.op is Op.DYNAMIC else part.args):
        if not is_lasting(part) or (part.op is Op.VAR and (part not in model.components or model.states_of(part))):
            wanted = "two-state components, and AND, OR, at-least and dynamic gates over them"
            raise InputError(f"'{kind}' takes {wanted}, but not {excerpt(part, 40)}", place)
    for dependent in inputs[1:] if kind == DEPENDENCY else ():
        if dependent.op is not Op.VAR:
            name = model.event_names().get(dependent) or excerpt(dependent, 40)
            raise InputError(f"a dependency can fail only components, and '{name}' is a gate", place)
    if kind in (DEPENDENCY, SEQUENCE):  # either can bring a failure into the instant of another
        affected = set(postorder(inputs[1:]))
        for gate in (gate for gate in model.dynamic if gate.kept_apart and not affected.isdisjoint(gate.kept_apart)):
            raise InputError(f"this '{kind}' may let inputs of the exclusive gate at {gate.place} fail at once", place)
    term = dynamic_gate(kind, as_first_written(model.dynamic, kind, inputs))
    if kind not in GATES or all(gate.term is not term for gate in model.dynamic):
        model.dynamic.append(DynamicGate(term, place, probability, len(model.dynamic)))
    return term


def _alone(term: Term, args: list[Term]) -> Term:
    """A gate takes events, not the divisors that an index passed over on the way to them."""
    return args[0] if term.op is Op.BESIDE else with_args(term, args)


def note_switched_spares(model: Model, branches: Sequence[Term], place: Place) -> None:
    """An `if` cannot switch a spare gate off."""
    parts = [set(postorder((branch,))) for branch in branches]
    for gate in (gate.term for gate in model.dynamic if gate.kind == SPARE and any(gate.term in own for own in parts)):
        if any(gate not in own and not own.isdisjoint(variables(gate.args[1:], EVENT)) for own in parts):
            problem = (
                "a spare gate in one branch also acts on its spares in the other; give each design its own components"
            )
            raise InputError(problem, place)
