"""A polynomial is not negative on a box if none of its Bernstein coefficients is (Coq: `by_bernstein`).

On [low, high], x is low u + high v for some u, v >= 0 with u + v = 1. So a polynomial of degree d in x is a sum of
terms c u**(d - k) v**k, and these products are never negative, nor all 0 at once.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.terms import Op, Term
from ccdproof.encoding.corners import constant_bounds
from ccdproof.encoding.normal_form import Polynomial

_MOST_COEFFICIENTS = 20_000
_Table = dict[tuple[int, ...], Fraction]  # by each variable's power


def holds_on_its_box(hypotheses: Sequence[Term], claim: Term, raised_by: int) -> bool:
    """Taking each degree as higher than it is makes the test sharper."""
    if claim.op not in (Op.LE, Op.LT):
        return False
    polynomial, box = Polynomial.of(build.sub(claim.args[1], claim.args[0])), constant_bounds(hypotheses)
    names = polynomial.atoms
    table = {tuple(dict(monomial).get(x, 0) for x in names): c for monomial, c in polynomial.coefficients.items()}
    degrees = [max(powers[axis] for powers in table) + raised_by for axis in range(len(names))]
    count = math.prod(degree + 1 for degree in degrees)
    for axis, name in enumerate(names):
        low, high = box.get(name, (None, None))
        if low is None or high is None or count > _MOST_COEFFICIENTS:
            return False
        table = _along(
            table, axis, [_in_u_and_v(power, degrees[axis], low, high) for power in range(degrees[axis] + 1)]
        )
    if claim.op is Op.LT:
        return sum(coefficient > 0 for coefficient in table.values()) == count
    return all(coefficient >= 0 for coefficient in table.values())


def _in_u_and_v(power: int, degree: int, low: Fraction, high: Fraction) -> list[Fraction]:
    """x**power as (low u + high v)**power (u + v)**(degree - power); entry k goes with v**k."""
    entries = [Fraction(1)]
    for of_u, of_v in [(low, high)] * power + [(Fraction(1), Fraction(1))] * (degree - power):
        padded = [Fraction(0), *entries, Fraction(0)]
        entries = [of_u * same + of_v * lower for lower, same in itertools.pairwise(padded)]
    return entries


def _along(table: _Table, axis: int, expansions: Sequence[Sequence[Fraction]]) -> _Table:
    changed: _Table = defaultdict(Fraction)
    for powers, coefficient in table.items():
        for k, factor in enumerate(expansions[powers[axis]]):
            if factor:
                changed[(*powers[:axis], k, *powers[axis + 1 :])] += coefficient * factor
    return changed
