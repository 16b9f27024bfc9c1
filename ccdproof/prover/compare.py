"""Whether two models have the same logic, and what else differs between them. Trusted."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from ccdproof.analysis.quantify import Quantifier, grounded
from ccdproof.core import build
from ccdproof.core.errors import InputError
from ccdproof.core.interval import Interval
from ccdproof.core.model import Component, Diagram, Model, Path, Theorem
from ccdproof.core.results import Comparison, Finding
from ccdproof.core.terms import EVENT, Term, number, variable
from ccdproof.core.walk import fold, variables, with_args
from ccdproof.prover.options import Options
from ccdproof.prover.run import Obligation, Progress, check_all
from ccdproof.prover.sample_space import members

_SAME_TO = 10**15  # probabilities that agree to 15 digits count as unchanged


def same_consequences(before: Diagram, after: Diagram, model: Model) -> list[Obligation]:
    """That each consequence of a diagram is the same set in its reduced form."""
    return [
        Obligation(_sameness(f"{before.name}.{name}", before.event(name), after.event(name)), model)
        for name in before.consequences
    ]


def _sameness(name: str, old: Term, new: Term) -> Theorem:
    return Theorem(name, {}, (), build.empty(build.differ(old, new)))


def _tops(model: Model) -> list[str]:
    consequences = {f"{d.name}.{name}" for d in model.diagrams.values() for name in d.consequences}
    return [name for name in model.outcomes() if name not in consequences]


def _choices(diagram: Diagram, path: Path) -> list[tuple[str, str]]:
    """Where a tree forks on collected expressions, the states that a path takes are part of its logic."""
    taken = zip(diagram.boxes, path.cells or (), strict=True) if diagram.weighted else ()
    return [(box.name, cell) for box, cell in taken if cell != "skip"]


def _logic(model: Model, other: Model) -> dict[str, Term]:
    outcomes = model.outcomes()
    # What is an outcome in the other model is compared, even if this one has since built on it.
    named = model.gates | model.measured()
    outcomes |= {name: named[name] for name in other.outcomes() if name in named and name not in outcomes}
    for diagram in model.diagrams.values():
        for name, paths in diagram.consequences.items() if diagram.weighted else ():
            states = ([variable(f"{box} = {cell}", EVENT) for box, cell in _choices(diagram, path)] for path in paths)
            events = (build.all_of((path.event, *taken), EVENT) for path, taken in zip(paths, states, strict=True))
            outcomes[f"{diagram.name}.{name}"] = build.any_of(events, EVENT)
    memo = _states_as_gates(model, other)
    return {name: fold(grounded(model, event), with_args, memo) for name, event in outcomes.items()}


def _states_as_gates(model: Model, other: Model) -> dict[Term, Term]:
    """MEF has no multi-state components, so in a converted model their states are gates."""
    return {
        state: other.gates[state.value]
        for state, component in model.components.items()
        if component.states
        and all(peer.value in other.gates and peer not in other.components for peer in component.states)
    }


def compare(old: Model, new: Model, options: Options, progress: Progress | None = None) -> Comparison:
    """Components are paired by name, and so are outcomes, but two lone top events are paired in any case."""
    model = _joint_model(old, new)
    before, after = _logic(old, new), _logic(new, old)
    if not before or not after:
        raise InputError(f"the {'new' if before else 'old'} model has no consequence, sequence or top event to compare")
    old_tops, new_tops = _tops(old), _tops(new)
    if len(old_tops) == len(new_tops) == 1 and old_tops != new_tops:
        before.pop(new_tops[0], None)
        after[old_tops[0]] = after.pop(new_tops[0])
    pairs = {name: (event, after[name]) for name, event in before.items() if name in after}
    findings = check_all([Obligation(_sameness(name, *pair), model) for name, pair in pairs.items()], options, progress)
    return Comparison(
        tuple(_explained(finding, pairs[finding.name][0], model) for finding in findings),
        tuple(name for name in after if name not in before),
        tuple(name for name in before if name not in after),
        _changed_numbers(old, new),
    )


def _joint_model(old: Model, new: Model) -> Model:
    """The components of both. Only logic is compared, so each gets a probability that means nothing."""
    units: dict[str, tuple[Term, ...]] = {}
    forks: dict[str, dict[Term, None]] = {}
    for model in (old, new):
        for event, (_, place, states) in model.components.items():
            name = event.value.rpartition(".")[0] if states else event.value
            if set(units.setdefault(name, states or (event,))) != set(states or (event,)):
                raise InputError(f"'{name}' has different states in the two models, so they cannot be compared", place)
        for box, cell in (pair for d in model.diagrams.values() for path in d.paths for pair in _choices(d, path)):
            forks.setdefault(box, {})[variable(f"{box} = {cell}", EVENT)] = None
    components: dict[Term, Component] = {}
    for unit in (*units.values(), *map(tuple, forks.values())):
        chance = number(Fraction(1, max(len(unit), 2)))
        components |= dict.fromkeys(unit, Component(chance, None, unit if unit[1:] else ()))
    return Model(components=components)


def _explained(finding: Finding, old_event: Term, model: Model) -> Finding:
    example = finding.counterexample
    if example is None or example.witness is None:
        return finding
    outcome = frozenset(event for event in model.components if event.value in example.witness)
    side = "old" if members(old_event, [outcome])[0] else "new"
    return replace(finding, reason=f"it occurs only in the {side} model")


def _numbers(model: Model, other: Model) -> dict[str, Interval]:
    """Each component's probability, and each product of expressions that an event tree collects."""
    states = _states_as_gates(other, model)
    inside = set(variables(states.values(), EVENT))
    terms = {state.value: build.probability(gate) for state, gate in states.items()}
    for diagram in model.diagrams.values():
        routes = ((" ".join(map("=".join, _choices(diagram, path))), path.weight) for path in diagram.paths)
        terms |= {f"{diagram.name}: {route}": grounded(model, weight) for route, weight in routes if weight}
    components = Quantifier(model, [build.probability(event) for event in model.components])
    found = {atom.value: p for atom, p in components.chances(model.components).items() if atom not in inside}
    values = Quantifier(model, list(terms.values())).encloser(components.box, 30)
    return found | {name: value for name, term in terms.items() if (value := values.number(term))}


def _changed_numbers(old: Model, new: Model) -> dict[str, tuple[Interval | None, Interval | None]]:
    before, after = _numbers(old, new), _numbers(new, old)

    def same(a: Interval | None, b: Interval | None) -> bool:
        return a is not None and b is not None and all(abs(x - y) * _SAME_TO <= x for x, y in zip(a, b, strict=True))

    return {
        name: (before.get(name), after.get(name))
        for name in before | after
        if not same(before.get(name), after.get(name))
    }
