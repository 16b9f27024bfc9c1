"""Rigorous interval arithmetic with rational ends.

Results are exact while the fractions stay short, and are rounded outwards after that. Elementary
functions come from Arb. A value that cannot be bounded raises `Unbounded`.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any, NamedTuple

from ccdproof.core.build import MAX_BITS, bits, require_size
from ccdproof.core.errors import UndefinedError

PRECISION = 160
ELEMENTARY = ("exp", "log", "floor", "sin", "cos", "tan", "asin", "atan", "sinh", "cosh", "tanh")
_INCREASING = {"exp", "log", "atan", "asin", "sinh", "tanh"}
_WITHIN_ONE = {"sin", "cos", "tanh"}
_TINY = Fraction(1, 1 << (MAX_BITS // 8))


class Unbounded(ArithmeticError):
    """The inputs are too wide for any finite enclosure, or for the result to be sure to exist."""


class Interval(NamedTuple):
    """All the real numbers from `low` to `high`."""

    low: Fraction
    high: Fraction

    @staticmethod
    def point(value: Fraction | int) -> Interval:
        exact = value if isinstance(value, Fraction) else Fraction(value)
        return Interval(exact, exact)

    @property
    def exact(self) -> bool:
        return self.low == self.high

    @property
    def middle(self) -> Fraction:
        return self.low if self.exact else (self.low + self.high) / 2

    @property
    def width(self) -> Fraction:
        return self.high - self.low

    @property
    def magnitude(self) -> Fraction:
        return max(-self.low, self.high)

    def holds(self, value: Fraction | int) -> bool:
        return self.low <= value <= self.high

    def has_digits(self, digits: int) -> bool:
        return self.exact or self.width * 10**digits <= min(abs(self.low), abs(self.high))

    def hull(self, other: Interval) -> Interval:
        return Interval(min(self.low, other.low), max(self.high, other.high))

    def meet(self, other: Interval) -> Interval:
        return Interval(max(self.low, other.low), min(self.high, other.high))

    def clipped(self) -> Interval:
        """What is left of an enclosure of a probability inside [0, 1]."""
        if self.low.numerator >= 0 and self.high.numerator <= self.high.denominator:
            return self
        return Interval(*(min(max(end, UNIT.low), UNIT.high) for end in self))

    def plus(self, other: Interval) -> Interval:
        return Interval(self.low + other.low, self.high + other.high)

    def negated(self) -> Interval:
        return Interval(-self.high, -self.low)

    def minus(self, other: Interval) -> Interval:
        return Interval(self.low - other.high, self.high - other.low)

    def complement(self) -> Interval:
        return Interval(1 - self.high, 1 - self.low)

    def times(self, other: Interval) -> Interval:
        if self.low >= 0 and other.low >= 0:
            return Interval(self.low * other.low, self.high * other.high)
        corners = [a * b for a in self for b in other]
        return Interval(min(corners), max(corners))

    def inverse(self) -> Interval:
        if self.holds(0):
            raise UndefinedError("division by zero") if self.exact else Unbounded()
        return Interval(1 / self.high, 1 / self.low)

    def absolute(self) -> Interval:
        return Interval(max(self.low, -self.high, Fraction(0)), self.magnitude)

    def rounded(self, precision: int = PRECISION) -> Interval:
        if bits(self.low) <= 4 * precision and bits(self.high) <= 4 * precision:
            return self
        return Interval(_round_down(self.low, precision), -_round_down(-self.high, precision))

    def power(self, exponent: Interval, precision: int = PRECISION) -> Interval:
        if exponent.exact and exponent.low.denominator == 1:
            return self.integer_power(exponent.low.numerator, precision)
        if self.high < 0 and exponent.exact:
            raise UndefinedError("a fractional power of a negative number")
        if self.low < 0 or (self.low == 0 and exponent.low <= 0):
            raise UndefinedError("division by zero") if self.low == self.high == 0 > exponent.high else Unbounded()
        if self.low == 0:
            top = Interval.point(self.high).power(exponent, precision).high if self.high else self.high
            return Interval(self.low, top)
        if self.exact and exponent.exact and (root := _exact_root(self.low, exponent.low.denominator)):
            return Interval.point(root).integer_power(exponent.low.numerator, precision)
        return self.function("log", precision).times(exponent).function("exp", precision)

    def integer_power(self, exponent: int, precision: int) -> Interval:
        if exponent < 0:
            return self.inverse().integer_power(-exponent, precision)
        if exponent % 2 and not self.exact:
            low, high = (Interval.point(end).integer_power(exponent, precision) for end in self)
            return Interval(low.low, high.high)
        result, square = Interval.point(1), self if exponent % 2 else self.absolute()
        for digit in bin(exponent)[2:]:
            result = result.times(result).rounded(precision)
            if digit == "1":
                result = result.times(square).rounded(precision)
        return result

    def function(self, name: str, precision: int = PRECISION) -> Interval:
        if name == "floor":
            return Interval(Fraction(math.floor(self.low)), Fraction(math.floor(self.high)))
        if name == "log" and self.low <= 0:
            raise (UndefinedError("the logarithm of a number that is not positive") if self.high <= 0 else Unbounded())
        if name == "asin" and self.magnitude > 1:
            raise UndefinedError("an arc sine outside [-1, 1]") if self.absolute().low > 1 else Unbounded()
        if name in _INCREASING and not self.exact:
            low, high = (Interval.point(end).function(name, precision) for end in self)
            return Interval(low.low, high.high)
        if name in ("exp", "sinh", "cosh"):
            require_size(math.ceil(self.high if name == "exp" else self.magnitude))
            if name == "exp" and self.high < -bits(_TINY):
                return Interval(Fraction(0), _TINY)
            if name == "exp" and self.high <= 0:
                return _by_arb(name, self, precision).clipped()  # so that 1 - exp(-x) is surely not negative
        found = _by_arb(name, self, precision)
        return Interval(max(found.low, -UNIT.high), min(found.high, UNIT.high)) if name in _WITHIN_ONE else found


UNIT = Interval(Fraction(0), Fraction(1))


def _round_down(value: Fraction, precision: int) -> Fraction:
    size = value.numerator.bit_length() - value.denominator.bit_length()
    require_size(size)
    if abs(value) < _TINY:
        return Fraction(0) if value >= 0 else -_TINY
    scale = Fraction(2) ** (precision - size)
    return math.floor(value * scale) / scale


def _exact_root(value: Fraction, degree: int) -> Fraction | None:
    import flint

    if degree > 64:
        return None
    root = Fraction(*(int(flint.fmpz(part).root(degree)) for part in value.as_integer_ratio()))
    return root if root**degree == value else None


def _by_arb(name: str, argument: Interval, precision: int) -> Interval:
    import flint

    def fraction(exact: Any) -> Fraction:
        mantissa, exponent = exact.man_exp()
        return int(mantissa) * Fraction(2) ** int(exponent)

    with flint.ctx.workprec(precision):
        low, high = (flint.arb(flint.fmpq(*end.as_integer_ratio())) for end in argument)
        ball = getattr(low if argument.exact else low.union(high), name)()
        if not ball.is_finite():
            raise Unbounded
        middle, radius = fraction(ball.mid()), fraction(ball.rad())
    return Interval(middle - radius, middle + radius)
