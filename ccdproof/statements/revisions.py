"""The claims that two models, or two forms of a diagram, have the same logic."""

from __future__ import annotations

from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.basis import Component
from ccdproof.core.model import Diagram, Path, Study
from ccdproof.core.places import InputError
from ccdproof.core.terms import EVENT, Role, Term, number, variable
from ccdproof.core.theorem import Theorem
from ccdproof.core.walk import fold, with_args
from ccdproof.quantify.quantifier import grounded
from ccdproof.statements.obligations import Obligation, Revised


def same_consequences(before: Diagram, after: Diagram, model: Study) -> list[Obligation]:
    """That each consequence of a diagram is the same set in its reduced form."""
    return [
        Obligation(_sameness(f"{before.name}.{name}", before.event(name), after.event(name)), model)
        for name in before.consequences
    ]


def _sameness(name: str, old: Term, new: Term) -> Theorem:
    return Theorem(name, {}, (), build.empty(build.differ(old, new)))


def _tops(model: Study) -> list[str]:
    consequences = {f"{d.name}.{name}" for d in model.diagrams.values() for name in d.consequences}
    return [name for name in model.outcomes() if name not in consequences]


def states_taken(diagram: Diagram, path: Path) -> list[tuple[str, str]]:
    """Where a tree forks on collected expressions, the states that a path takes are part of its logic."""
    taken = zip(diagram.boxes, path.cells or (), strict=True) if diagram.weighted else ()
    return [(box.name, cell) for box, cell in taken if cell != "skip"]


def _logic(model: Study, other: Study) -> dict[str, Term]:
    outcomes = model.outcomes()
    # What is an outcome in the other model is compared, even if this one has since built on it.
    named = model.gates | model.measured()
    outcomes |= {name: named[name] for name in other.outcomes() if name in named and name not in outcomes}
    for diagram in model.diagrams.values():
        for name, paths in diagram.consequences.items() if diagram.weighted else ():
            states = (
                [variable(f"{box} = {cell}", EVENT, Role.AUXILIARY) for box, cell in states_taken(diagram, path)]
                for path in paths
            )
            events = (build.all_of((path.event, *taken), EVENT) for path, taken in zip(paths, states, strict=True))
            outcomes[f"{diagram.name}.{name}"] = build.any_of(events, EVENT)
    memo = states_as_gates(model, other)
    return {name: fold(grounded(model, event), with_args, memo) for name, event in outcomes.items()}


def states_as_gates(model: Study, other: Study) -> dict[Term, Term]:
    """MEF has no multi-state components, so in a converted model their states are gates."""
    return {
        state: other.gates[state.value]
        for state, component in model.components.items()
        if component.states
        and all(peer.value in other.gates and peer not in other.components for peer in component.states)
    }


def paired(old: Study, new: Study) -> tuple[list[Obligation], tuple[str, ...], tuple[str, ...]]:
    """An obligation for each outcome that both have, then the names added and those removed.

    Components are paired by name, and so are outcomes, but two lone top events are paired in any case.
    """
    model = _joint_model(old, new)
    before, after = _logic(old, new), _logic(new, old)
    if not before or not after:
        raise InputError(f"the {'new' if before else 'old'} model has no consequence, sequence or top event to compare")
    old_tops, new_tops = _tops(old), _tops(new)
    if len(old_tops) == len(new_tops) == 1 and old_tops != new_tops:
        before.pop(new_tops[0], None)
        after[old_tops[0]] = after.pop(new_tops[0])
    shared = [name for name in before if name in after]
    owed = [Obligation(_sameness(name, before[name], after[name]), model, Revised(before[name])) for name in shared]
    return (
        owed,
        tuple(name for name in after if name not in before),
        tuple(name for name in before if name not in after),
    )


def _joint_model(old: Study, new: Study) -> Study:
    """The components of both. Only logic is compared, so each gets a probability that means nothing."""
    units: dict[str, tuple[Term, ...]] = {}
    forks: dict[str, dict[Term, None]] = {}
    for model in (old, new):
        for event, (_, place, states, *_) in model.components.items():
            name = event.owner or event.value
            if set(units.setdefault(name, states or (event,))) != set(states or (event,)):
                raise InputError(f"'{name}' has different states in the two models, so they cannot be compared", place)
        for box, cell in (pair for d in model.diagrams.values() for path in d.paths for pair in states_taken(d, path)):
            forks.setdefault(box, {})[variable(f"{box} = {cell}", EVENT, Role.AUXILIARY)] = None
    components: dict[Term, Component] = {}
    for unit in (*units.values(), *map(tuple, forks.values())):
        chance = number(Fraction(1, max(len(unit), 2)))
        components |= dict.fromkeys(unit, Component(chance, None, unit if unit[1:] else ()))
    return Study(components=components)
