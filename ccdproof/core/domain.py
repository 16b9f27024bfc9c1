"""The values that a model lets its open parameters take.

A range is what the author declared. A limit is what nobody wrote down: that a component's probability
has a value in [0, 1], or that its states sum to 1.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.basis import Basis
from ccdproof.core.guards import guard
from ccdproof.core.terms import NUMBER, ONE, ZERO, Op, Term
from ccdproof.core.walk import conjuncts, variables


class Limit(NamedTuple):
    """What the components that share one probability ask of the parameters in it."""

    components: list[Term]
    parameters: list[Term]
    claim: Term
    is_sum: bool = False  # of the states of one component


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
    sums = []
    for event in components:
        for chance in model.components[event].chances:
            sharing.setdefault(chance, []).append(event)
        if total := model.unit_sums.get(event):
            claim = build.all_of((guard(total), build.eq(total, ONE)))
            sums.append(Limit([event], variables((total,), NUMBER), claim, is_sum=True))
    chances = [
        Limit(events, names, build.all_of((guard(chance), build.between(ZERO, chance, ONE))))
        for chance, events in sharing.items()
        if not _is_plainly_a_probability(chance, model) and (names := variables((chance,), NUMBER))
    ]
    return chances + sums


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
