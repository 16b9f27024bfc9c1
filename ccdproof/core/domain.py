"""The values that a model lets its open parameters take.

A range is what the author declared. A limit is what nobody wrote down: that a component's probability
has a value in [0, 1], or that its states sum to 1.
"""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.basis import Basis
from ccdproof.core.guards import guard
from ccdproof.core.terms import NUMBER, ONE, ZERO, Op, Term
from ccdproof.core.walk import conjuncts, variables


class Requirement(Enum):
    PROBABILITY = "probability lies in [0, 1]"
    SUM = "component's states sum to 1"
    RATE = "rate and time of a dynamic module is 0 or more"


class Limit(NamedTuple):
    """What the components that share one probability ask of the parameters in it."""

    components: list[Term]
    parameters: list[Term]
    claim: Term
    requirement: Requirement = Requirement.PROBABILITY


class Domain(NamedTuple):
    parameters: list[Term]
    ranges: list[Term]
    limits: list[Limit]

    @property
    def claims(self) -> list[Term]:
        return conjuncts([*self.ranges, *(limit.claim for limit in self.limits)])


def domain_of(model: Basis, terms: list[Term]) -> Domain:
    """What a theorem with these terms may assume of its parameters.

    The components that it uses limit them. So do the others, but only if it has no declared range at all,
    since an assumption can tie any parameter to any other.
    """
    names = model.open_numbers(terms)
    if not names and not model.unit_sums:
        return Domain([], [], [])
    used = set(model.components_of(terms))
    own = _domain(model, names, _limits(model, (event for event in model.components if event in used)))
    if own.ranges:
        return own
    own_claims = {limit.claim for limit in own.limits}
    others = [
        limit
        for limit in _limits(model, (event for event in model.components if event not in used))
        if limit.claim not in own_claims and not all(name in model.ranges for name in limit.parameters)
    ]
    return _domain(model, names, own.limits + _reached(own.parameters, others))


def whole_domain(model: Basis, terms: list[Term]) -> Domain:
    """Where every component that bears on the terms' parameters has a probability, used by the terms or not."""
    names = model.open_numbers(terms)
    return _domain(model, names, _reached(names, _limits(model, model.components)))


def _domain(model: Basis, names: list[Term], limits: list[Limit]) -> Domain:
    parameters = list(dict.fromkeys([*names, *(name for limit in limits for name in limit.parameters)]))
    ends = {name: model.ranges[name] for name in parameters if name in model.ranges}
    return Domain(parameters, [build.between(low, name, high) for name, (low, high) in ends.items()], limits)


def _limits(model: Basis, components: Iterable[Term]) -> list[Limit]:
    sharing: dict[Term, list[Term]] = {}
    sums, rates = [], dict[Term, Limit]()
    for event in components:
        component = model.components[event]
        # A solved module's probability is one by construction, once its rates are.
        for chance in component.made_from if event in model.solved else component.chances:
            sharing.setdefault(chance, []).append(event)
        for rate in model.solved.get(event, ()):
            if names := variables((rate,), NUMBER):
                rates.setdefault(
                    rate, Limit([event], names, build.all_of((guard(rate), build.le(ZERO, rate))), Requirement.RATE)
                )
        if total := model.unit_sums.get(event):
            claim = build.all_of((guard(total), build.eq(total, ONE)))
            sums.append(Limit([event], variables((total,), NUMBER), claim, Requirement.SUM))
    chances = [
        Limit(events, names, build.all_of((guard(chance), build.between(ZERO, chance, ONE))))
        for chance, events in sharing.items()
        if not _is_plainly_a_probability(chance, model) and (names := variables((chance,), NUMBER))
    ]
    return [*chances, *sums, *rates.values()]


def _is_plainly_a_probability(term: Term, model: Basis) -> bool:
    ends = model.ranges.get(term, (term,))
    return all(end.op is Op.CONST and 0 <= end.value <= 1 for end in ends)


def _reached(names: Iterable[Term], limits: list[Limit]) -> list[Limit]:
    """The limits on these parameters, those on the other parameters in them, and so on."""
    by_parameter: dict[Term, list[int]] = {}
    for index, limit in enumerate(limits):
        for name in limit.parameters:
            by_parameter.setdefault(name, []).append(index)
    pending = list(names)
    found: set[int] = set()
    while pending:
        for index in by_parameter.pop(pending.pop(), ()):
            if index not in found:
                found.add(index)
                pending += limits[index].parameters
    return [limits[index] for index in sorted(found)]
