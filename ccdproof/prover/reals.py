"""Exact real numbers for the evaluator: fractions, and expressions for what is not one. Trusted."""

from __future__ import annotations

from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.enclose import Encloser
from ccdproof.core.errors import UndefinedError
from ccdproof.core.interval import Interval
from ccdproof.core.terms import Op, Term, number


class Undecided(Exception):
    """A comparison is too close to call."""


class Irrational:
    """A number that need not be a fraction, kept as the term that gives it."""

    def __init__(self, term: Term) -> None:
        self.term = term

    def __add__(self, other: Real) -> Real:
        return real(build.add(self.term, term_of(other)))

    def __mul__(self, other: Real) -> Real:
        return real(build.mul(self.term, term_of(other)))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Real:
        return real(build.neg(self.term))

    def __sub__(self, other: Real) -> Real:
        return self + -other

    def __rsub__(self, other: Real) -> Real:
        return -self + other


Real = Fraction | Irrational


def real(term: Term) -> Real:
    return Fraction(term.value) if term.op is Op.CONST else Irrational(term)


def term_of(value: Real) -> Term:
    return value.term if isinstance(value, Irrational) else number(value)


def enclosure(value: Real, precision: int = 256) -> Interval:
    found = Encloser(precision=precision).number(term_of(value))
    if found is None:
        raise Undecided
    return found


def settled(term: Term) -> Real:
    """The value of a term without variables, as a fraction if intervals show it to be one."""
    found = Encloser().number(term)
    if found is None:
        raise Undecided
    return found.low if found.exact else Irrational(term)


def quotient(a: Real, b: Real) -> Real:
    if sign(b) == 0:
        raise UndefinedError("division by zero")
    return real(build.div(term_of(a), term_of(b)))


def sign(value: Real) -> int:
    if isinstance(value, Fraction):
        return (value.numerator > 0) - (value.numerator < 0)
    for precision in (128, 2048):
        found = Encloser(precision=precision).number(value.term)
        if found and (found.exact or not found.holds(0)):
            return sign(found.low)
    if _is_zero(value.term):
        return 0
    raise Undecided


def _is_zero(term: Term) -> bool:
    """Intervals can never show this; algebra sometimes can."""
    import sympy

    from ccdproof.core.symbolic import to_sympy

    expression = sympy.expand(sympy.together(to_sympy(term, {})).as_numer_denom()[0])
    if expression == 0 or not expression.is_algebraic:
        return bool(expression == 0)
    x = sympy.Dummy()
    return bool(sympy.minimal_polynomial(expression, x) == x)
