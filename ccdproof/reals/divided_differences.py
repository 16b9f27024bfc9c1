"""Divided differences of exp: exp[x] is exp(x), and exp[x, y] is (exp(y) - exp(x)) / (y - x), or its limit.

One of order n is the mean of exp over the simplex that its points span, over n! (Hermite and Genocchi). So it is
positive, and rises with each point.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

import flint

from ccdproof.reals.balls import ball, interval
from ccdproof.reals.interval import Interval


def divided_exp(points: Sequence[Interval], precision: int) -> Interval:
    least = _at(tuple(sorted(point.low for point in points)), precision)
    greatest = _at(tuple(sorted(point.high for point in points)), precision)
    return Interval(max(least.low, Fraction(0)), greatest.high)


@lru_cache(maxsize=4096)
def _at(points: tuple[Fraction, ...], precision: int) -> Interval:
    """By Newton's table, for points in rising order. What cancels between close ones is made up for by more digits."""
    for working in (precision << doubling for doubling in range(1, 7)):
        with flint.ctx.workprec(working):
            values = [ball(point).exp() for point in points]
            column = values
            for order in range(1, len(points)):
                gaps = (last - first for first, last in zip(points, points[order:], strict=False))
                column = [
                    (column[i + 1] - column[i]) / ball(gap) if gap else values[i] / math.factorial(order)
                    for i, gap in enumerate(gaps)
                ]
            if column[0] > column[0].rad() * 2**precision:
                break
    return interval(column[0]).rounded(precision)
