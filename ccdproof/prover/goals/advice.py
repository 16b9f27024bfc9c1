"""Which facts about `exp`, `log` and powers a goal is likely to need."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import number
from ccdproof.core.walk import comparisons
from ccdproof.encoding.formulation import Formulation
from ccdproof.encoding.normal_form import Monomial, Polynomial
from ccdproof.kernel.arithmetic import Advice
from ccdproof.prover.goals.search import Values, encloser_at
from ccdproof.reals.enclose import enclosure

_LARGEST_MULTIPLE = 64
_MOST_CONVEX = 4
_MOST_SUMMED = 6
_MOST_SUMMANDS = 12
_Combination = dict[int, Fraction]


def escalating(form: Formulation) -> Iterator[Advice]:
    """The cheapest first."""
    own = form.assertions[: len(form.goal)]
    try:
        differences = [Polynomial.of(build.sub(*part.args)) for part in comparisons(build.all_of(own))]
        arguments = [Polynomial.of(point.x) for point in form.purifier.points]
        relations = _relations(arguments, differences)
    except LimitError:
        return
    count = len(form.purifier.points)
    if relations:
        yield Advice(relations=relations)
    if 1 < count <= _MOST_SUMMED:
        yield Advice(relations=relations, equations=list(_small_sums(count)))
    if 1 < count <= _MOST_CONVEX:
        yield Advice(relations=relations, convexity=True)
    degree = max([2, *(power for part in differences for monomial in part.coefficients for _, power in monomial)])
    yield Advice(relations=relations, orders=(degree - 1, degree))
    if count == 1 and 1 < len(summands := arguments[0].parts()) <= _MOST_SUMMANDS:
        extra = [build.mul(number(coefficient), *factors) for coefficient, factors in summands]
        indices = range(1, len(extra) + 1)
        yield Advice(extra, [(index, Fraction(0)) for index in indices], [dict.fromkeys(indices, 1) | {0: -1}])
    for order, mirrored in ((degree + 2, False), (degree + 1, True), (degree + 4, False), (degree + 3, True)):
        yield Advice(relations=relations, orders=(order - 1, order), mirrored=mirrored)


def _small_sums(count: int) -> Iterator[dict[int, int]]:
    """Whether two points sum to a third, or to 0."""
    for a, b in itertools.combinations_with_replacement(range(count), 2):
        pair = {a: 2} if a == b else {a: 1, b: 1}
        yield from (pair | {c: -1} for c in range(count) if c not in pair)
        yield from [pair] * (a != b)


def tangents_at(form: Formulation, values: Values) -> list[tuple[int, Fraction]]:
    """For each point, about where it lies in a model."""
    at_model = encloser_at(values)
    places = enumerate(enclosure(at_model, point.x) for point in form.purifier.points)
    return [(index, at.middle.limit_denominator(10**6)) for index, at in places if at and at.magnitude < 1000]


def _relations(arguments: Sequence[Polynomial], compared: Sequence[Polynomial]) -> list[dict[int, int]]:
    """The combinations of the arguments that are 0, and those that the goal compares with 0, by elimination."""
    pivots: list[tuple[Monomial, Polynomial, _Combination]] = []

    def reduced(rest: Polynomial, used: _Combination) -> tuple[Polynomial, _Combination]:
        for monomial, row, combination in pivots:
            times = rest.coefficients.get(monomial, 0) / row.coefficients[monomial]
            rest -= row * Polynomial.constant(times)
            used = {index: used.get(index, 0) - times * combination.get(index, 0) for index in used | combination}
        return rest, used

    found = []
    for index in sorted(range(len(arguments)), key=lambda index: sum(map(abs, arguments[index].coefficients.values()))):
        rest, used = reduced(arguments[index], {index: Fraction(1)})
        if rest.coefficients:
            pivots.append((next(iter(rest.coefficients)), rest, used))
        else:
            found.append(used)
    found += [used for rest, used in (reduced(part, {}) for part in compared) if not rest.coefficients]
    return [multiples for multiples in map(_whole, found) if 0 < sum(map(abs, multiples.values())) <= _LARGEST_MULTIPLE]


def _whole(combination: _Combination) -> dict[int, int]:
    scale = math.lcm(*(times.denominator for times in combination.values()))
    return {index: int(times * scale) for index, times in combination.items() if times}
