"""Whether two models have the same logic, and what else differs between them."""

from __future__ import annotations

from dataclasses import replace

from ccdproof.analysis.quantify import Quantifier, grounded
from ccdproof.core import build
from ccdproof.core.errors import InputError
from ccdproof.core.interval import Interval
from ccdproof.core.model import Component, Diagram, Model, Theorem
from ccdproof.core.results import Comparison, Finding
from ccdproof.core.terms import EVENT, Term, number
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


def _logic(model: Model, other: Model) -> dict[str, Term]:
    """In an event tree that forks on expressions, which way a path forks is part of its logic."""
    outcomes = model.outcomes()
    # What is an outcome in the other model is compared, even if this one has since built on it.
    named = model.gates | model.measured()
    outcomes |= {name: named[name] for name in other.outcomes() if name in named and name not in outcomes}
    for diagram in model.diagrams.values():
        for name, paths in diagram.consequences.items():
            outcomes[f"{diagram.name}.{name}"] = build.any_of(
                (build.all_of((p.event, p.branch), EVENT) for p in paths), EVENT
            )
    return {name: grounded(model, event) for name, event in outcomes.items()}


def _tops(model: Model, outcomes: dict[str, Term]) -> list[str]:
    consequences = {f"{d.name}.{name}" for d in model.diagrams.values() for name in d.consequences}
    return [name for name in outcomes if name not in consequences]


def compare(old: Model, new: Model, options: Options, progress: Progress | None = None) -> Comparison:
    """Components are paired by name, and so are outcomes, but two lone top events are paired in any case."""
    before, after = _logic(old, new), _logic(new, old)
    if not before or not after:
        raise InputError(f"the {'new' if before else 'old'} model has no consequence, sequence or top event to compare")
    old_tops, new_tops = _tops(old, before), _tops(new, after)
    if len(old_tops) == len(new_tops) == 1 and old_tops[0] not in after and new_tops[0] not in before:
        after = {old_tops[0] if name == new_tops[0] else name: event for name, event in after.items()}
    pairs = {name: (event, after[name]) for name, event in before.items() if name in after}
    model = _joint_model(old, new)
    findings = check_all([Obligation(_sameness(name, *pair), model) for name, pair in pairs.items()], options, progress)
    return Comparison(
        tuple(_explained(finding, pairs[finding.name][0], model) for finding in findings),
        tuple(name for name in after if name not in before),
        tuple(name for name in before if name not in after),
        _changed_numbers(old, new),
    )


def _joint_model(old: Model, new: Model) -> Model:
    """The components of both. Only logic is compared, so each gets a probability that means nothing."""
    components: dict[Term, Component] = {}
    units: dict[str, tuple[Term, ...]] = {}
    for model in (old, new):
        coins = [coin for diagram in model.diagrams.values() for coin in diagram.placeholders]
        for event in (*model.components, *coins):
            states = model.states_of(event)
            name = event.value.rpartition(".")[0] if states else event.value
            if set(units.setdefault(name, states)) != set(states):
                message = f"'{name}' has different states in the two models, so their logic cannot be compared"
                raise InputError(message, model.components[event].place)
            components[event] = Component(build.div(number(1), number(len(states) or 2)), None, units[name])
    return Model(components=components)


def _explained(finding: Finding, old_event: Term, model: Model) -> Finding:
    example = finding.counterexample
    if example is None or example.witness is None:
        return finding
    outcome = frozenset(event for event in model.components if event.value in example.witness)
    side = "old" if members(old_event, [outcome])[0] else "new"
    return replace(finding, reason=f"it occurs only in the {side} model")


def _numbers(model: Model) -> dict[str, Interval]:
    """Each component's probability, and each product of expressions that an event tree collects."""
    quantifier = Quantifier(model, [build.probability(event) for event in model.components])
    found = {atom.value: chance for atom, chance in quantifier.chances(model.components).items()}
    for diagram in model.diagrams.values():
        for row, path in enumerate(diagram.paths if diagram.weighted else (), 1):
            if weight := quantifier.encloser(quantifier.box, 30).number(grounded(model, path.weight)):
                found[f"{diagram.name}#{row}"] = weight
    return found


def _changed_numbers(old: Model, new: Model) -> dict[str, tuple[Interval | None, Interval | None]]:
    before, after = _numbers(old), _numbers(new)

    def same(a: Interval | None, b: Interval | None) -> bool:
        return a is not None and b is not None and all(abs(x - y) * _SAME_TO <= x for x, y in zip(a, b, strict=True))

    return {
        name: (before.get(name), after.get(name))
        for name in before | after
        if not same(before.get(name), after.get(name))
    }
