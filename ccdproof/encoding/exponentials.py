"""True facts about `exp`, `log` and real powers, as polynomial claims. Each says something of points on the curve
y = exp(x): a logarithm is such a point read backwards, and b ** e is exp(e log b)."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.terms import ONE, TRUE, ZERO, Term, number
from ccdproof.reals.interval import Interval

_MOST_RELATED = 6


class Point(NamedTuple):
    """Wherever `valid` holds, y is exp(x)."""

    x: Term
    y: Term
    valid: Term = TRUE
    is_logarithm: bool = False


Multiples = Mapping[Point, int]


def relation(multiples: Multiples, *, with_order: bool = True) -> Term:
    """exp is strictly increasing, and turns a sum of whole multiples into a product of powers (Coq: `exp_relation`)."""
    total = build.add(*(build.mul(number(times), point.x) for point, times in multiples.items()))
    above = build.mul(*(build.power(point.y, times) for point, times in multiples.items() if times > 0))
    below = build.mul(*(build.power(point.y, -times) for point, times in multiples.items() if times < 0))
    compares = (build.lt, build.le) if with_order else (build.eq,)
    alike = (build.eq(compare(total, ZERO), compare(above, below)) for compare in compares)
    return build.implies(build.all_of(point.valid for point in multiples), build.all_of(alike))


def order_facts(points: Sequence[Point]) -> list[Term]:
    distinct = list(dict.fromkeys(points))
    pairs = itertools.combinations(distinct, 2) if len(distinct) <= _MOST_RELATED else ()
    return [relation({a: 1, b: -1}) for a, b in pairs]


def convexity(a: Point, b: Point) -> Term:
    """The curve at b lies above its tangent at a (Coq: `exp_convex`)."""
    tangent = build.mul(a.y, build.add(ONE, build.sub(b.x, a.x)))
    return build.implies(build.all_of((a.valid, b.valid)), build.le(tangent, b.y))


def taylor_bound(point: Point, order: int, *, mirrored: bool = False) -> Term:
    """What a Taylor polynomial leaves out has the sign of its next term (Coq: `exp_taylor`, `ln_taylor`).

    If `mirrored`, it is that of exp(-x) = 1 / y, multiplied through by y.
    """
    coefficients = [Fraction(1, math.factorial(n)) for n in range(order + 2)]
    offset, value, scale = (build.neg(point.x), ONE, point.y) if mirrored else (point.x, point.y, ONE)
    if point.is_logarithm and not mirrored:
        offset, value = build.sub(point.y, ONE), point.x
        coefficients = [Fraction(0), *(Fraction(-((-1) ** n), n) for n in range(1, order + 2))]
    *kept, following = coefficients
    parts = (build.mul(number(c), build.power(offset, n) if n else ONE) for n, c in enumerate(kept))
    polynomial = build.mul(scale, build.add(*parts))
    facts = [build.implies(build.eq(offset, ZERO), build.eq(value, polynomial))]
    for side, is_on_it in ((1, build.lt(ZERO, offset)), (-1, build.lt(offset, ZERO))):
        is_above = following * side ** (order + 1) > 0
        facts.append(build.implies(is_on_it, build.lt(polynomial, value) if is_above else build.lt(value, polynomial)))
    return build.implies(point.valid, build.all_of(facts))


def tangent_facts(value: Term, argument: Term, near: Fraction) -> list[Term]:
    """Bounds on value = exp(argument) that are tight at a rational point, from 1 + d <= exp(d) <= 1/(1 - d)."""
    low, high = map(number, Interval.point(near).function("exp", 64))
    offset = build.sub(argument, number(near))
    away = build.negate(build.eq(offset, ZERO))
    tangent, inverse = build.mul(low, build.add(ONE, offset)), build.mul(value, build.sub(ONE, offset))
    return [
        build.le(tangent, value),
        build.le(inverse, high),
        build.implies(away, build.all_of((build.lt(tangent, value), build.lt(inverse, high)))),
    ]


def logarithm_facts(value: Term, argument: Term) -> list[Term]:
    return [build.implies(build.lt(ZERO, argument), fact) for fact in tangent_facts(argument, value, Fraction(0))]


def power_facts(value: Term, base: Term, exponent: Term) -> list[Term]:
    positive, rising = build.lt(ZERO, base), build.lt(ZERO, exponent)
    small = build.between(ZERO, base, ONE)
    facts = (
        (positive, build.lt(ZERO, value)),
        (build.all_of((build.eq(base, ZERO), rising)), build.eq(value, ZERO)),
        (build.any_of((build.eq(base, ONE), build.eq(exponent, ZERO))), build.eq(value, ONE)),
        (build.eq(exponent, ONE), build.eq(value, base)),
        (build.all_of((small, rising)), build.le(value, ONE)),
        (build.all_of((small, build.le(ONE, exponent))), build.le(value, base)),
        (build.all_of((build.le(ONE, base), rising)), build.le(ONE, value)),
    )
    return [build.implies(premise, conclusion) for premise, conclusion in facts]
