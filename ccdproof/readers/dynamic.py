"""Adds dynamic gates to a model, and refuses what they cannot be solved for, the same way for every format."""

from __future__ import annotations

from collections.abc import Sequence

from ccdproof.core.dynamics import (
    DEPENDENCY,
    GATES,
    PRIORITY_AND,
    PRIORITY_OR,
    SEQUENCE,
    SPARE,
    DynamicGate,
    dynamic_gate,
    is_lasting,
    on_standby,
    wakers,
)
from ccdproof.core.lifetimes import exponential_of
from ccdproof.core.model import Model
from ccdproof.core.places import InputError, Place
from ccdproof.core.terms import EVENT, ONE, Op, Term
from ccdproof.core.walk import contains, postorder, variables
from ccdproof.notation.term_text import excerpt
from ccdproof.quantify.dynamic.same_inputs import as_first_written


def add_gate(model: Model, kind: str, inputs: Sequence[Term], place: Place, probability: Term = ONE) -> Term:
    """A gate that is written twice is one gate, and so is an input of one, however its operands are arranged."""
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
        _refuse_after_a_summary(model, term, place)
        model.dynamic.append(DynamicGate(term, place, probability, len(model.dynamic)))
    return term


def _refuse_after_a_summary(model: Model, gate: Term, place: Place) -> None:
    """An average or a peak is computed where it stands, so nothing later may change its components."""
    bodies = [call.args[0] for call in model.summaries()] if gate.value not in (PRIORITY_AND, PRIORITY_OR) else []
    if bodies and not set(model.components_behind(bodies)).isdisjoint(postorder((gate,))):
        raise InputError(f"this '{gate.value}' may change an average or a peak above it; move it before that", place)


def note_switched_spares(model: Model, branches: Sequence[Term], place: Place) -> None:
    """An `if` cannot switch a spare gate off."""
    parts = [set(postorder((branch,))) for branch in branches]
    for gate in (gate.term for gate in model.dynamic if gate.kind == SPARE and any(gate.term in own for own in parts)):
        if any(gate not in own and not own.isdisjoint(variables(gate.args[1:], EVENT)) for own in parts):
            problem = (
                "a spare gate in one branch also acts on its spares in the other; give each design its own components"
            )
            raise InputError(problem, place)


def require_solvable(model: Model, *, is_whole: bool = True) -> None:
    from ccdproof.quantify.dynamic.modules import grouped

    primaries: dict[Term, DynamicGate] = {}
    for gate in (gate for gate in model.dynamic if gate.kind == SPARE):
        if (first := primaries.setdefault(gate.term.args[0], gate)) is not gate:
            raise InputError(f"this spare gate has the same primary as that at {first.place}", gate.place)
    standby, spares = on_standby(model.dynamic), wakers(model.dynamic)
    for event in (event for event in model.dormancy if event not in spares and is_whole):
        model.notes.append(
            f"{model.components[event].place}: '{event.value}' is in no spare gate, so it is never on standby"
        )
    for _, gates in grouped(model.dynamic):
        if any(gate.kind != DEPENDENCY for gate in gates):
            _require_lifetimes(model, gates, standby)


def _require_lifetimes(model: Model, gates: Sequence[DynamicGate], standby: set[Term]) -> None:
    """Each component is exponential in one and the same time, or has failed from the start or never does."""
    components = variables((gate.term for gate in gates), EVENT)
    lifetimes = {event: exponential_of(model.components[event].probability) for event in components}
    timed = {event: lifetime[1] for event, lifetime in lifetimes.items() if lifetime}
    first, time = next(iter(timed.items()), (components[0] if components else None, None))
    for event, lifetime in lifetimes.items():
        probability, place, _, _ = model.components[event]
        where = next(gate.place for gate in gates if event in postorder((gate.term,)))
        about = f"'{event.value}' is in the dynamic module at {where}"
        call = model.calls.get(probability)
        if call and call.name in ("tested", "repairable"):
            raise InputError(f"{about}, where nothing is repaired, but it is {call.name}", place)
        ages = lifetime[0] if lifetime else probability
        if not lifetime and (contains((ages,), Op.FUNCTION) or (time and time in postorder((ages,)))):
            wanted = (
                "exponential(rate, t), with a parameter for t, or a plain probability of having failed from the start"
            )
            raise InputError(f"{about}, so it must be {wanted}", place)
        if lifetime and time and time.op is not Op.CONST and time in postorder((ages,)):
            raise InputError(f"{about}, so its rate cannot depend on the time", place)
        if lifetime and first and lifetime[1] is not time:
            raise InputError(f"{about}, so it must have the same time as '{first.value}'", place)
        if lifetime and event in standby and event not in model.dormancy:
            wanted = "'standby cold', 'standby warm(0.1)' or 'standby hot' after its probability"
            raise InputError(f"'{event.value}' starts as a spare; say how it ages then, with {wanted}", place)
