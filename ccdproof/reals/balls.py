"""Between fractions and Arb's balls. Importing this module imports Arb."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

from flint import arb, fmpq

from ccdproof.reals.interval import Interval, Unbounded

_FURTHEST = 4096


def ball(low: Fraction, high: Fraction | None = None) -> Any:
    first = arb(fmpq(low.numerator, low.denominator))
    return first if high is None or high == low else first.union(ball(high))


def interval(value: Any) -> Interval:
    """Sizes beyond 2**_FURTHEST either way are not written out, as their fractions would be very long."""
    tiny = arb(2) ** -_FURTHEST
    if not abs(value) < 1 / tiny:
        raise Unbounded
    if not value.is_exact() and value.rad() < tiny:
        value = arb(value.mid(), tiny)
    if not value.is_zero() and abs(value.mid()) < tiny:
        value = arb(0, value.rad() + tiny)
    middle, radius = (int(m) * Fraction(2) ** int(e) for m, e in (value.mid().man_exp(), value.rad().man_exp()))
    return Interval(middle - radius, middle + radius)
