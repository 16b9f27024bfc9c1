"""The probabilities that differ between two models."""

from __future__ import annotations

from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.model import Study
from ccdproof.core.terms import EVENT, Op, number
from ccdproof.core.units import for_people
from ccdproof.core.walk import contains, variables
from ccdproof.quantify.quantifier import Quantifier, grounded
from ccdproof.reals.interval import Interval
from ccdproof.statements.revisions import states_as_gates, states_taken

_SAME_TO = 10**15  # probabilities that agree to 15 digits count as unchanged


def _numbers(model: Study, other: Study) -> dict[str, Interval]:
    """Each component's probability, initiating frequency, average and peak, what each path collects, and each law."""
    states = states_as_gates(other, model)
    inside = set(variables(states.values(), EVENT))
    terms = {state.value: build.probability(gate) for state, gate in states.items()}
    over_time = {name: term for name, (term, _) in model.measures.items() if contains((term,), Op.ENCLOSED)}
    terms |= {name: grounded(model, term) for name, term in over_time.items()}
    for diagram in model.diagrams.values():
        if diagram.frequency:
            factor, unit = for_people(model.units.get(diagram.name, Fraction(0)))
            name = f"{diagram.name}: initiating frequency {unit}".strip()
            terms[name] = build.mul(number(factor), grounded(model, diagram.frequency))
        routes = ((" ".join(map("=".join, states_taken(diagram, path))), path.weight) for path in diagram.paths)
        terms |= {f"{diagram.name}: {route}": grounded(model, weight) for route, weight in routes if weight}
    for term, law in model.deviates.items():
        arguments = enumerate(law.args, 1)
        terms |= {f"{term.value}: argument {at} of {law.name}": grounded(model, arg) for at, arg in arguments}
    components = Quantifier(model, [build.probability(event) for event in model.components])
    found = {atom.value: p for atom, p in components.chances(model.components).items() if atom not in inside}
    values = Quantifier(model, list(terms.values())).encloser(components.box, 30)
    return found | {name: value for name, term in terms.items() if (value := values.number(term))}


def changed_numbers(old: Study, new: Study) -> dict[str, tuple[Interval | None, Interval | None]]:
    before, after = _numbers(old, new), _numbers(new, old)

    def same(a: Interval | None, b: Interval | None) -> bool:
        return a is not None and b is not None and all(abs(x - y) * _SAME_TO <= x for x, y in zip(a, b, strict=True))

    return {
        name: (before.get(name), after.get(name))
        for name in before | after
        if not same(before.get(name), after.get(name))
    }
