"""Exact real numbers for the evaluator: fractions, and expressions for what is not one."""

from __future__ import annotations

from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.terms import Op, Term, number
from ccdproof.core.walk import postorder
from ccdproof.reals.enclose import Encloser
from ccdproof.reals.interval import Interval
from ccdproof.reals.signs import Undecided


class Irrational:
    """A number that need not be a fraction, kept as the term that gives it."""

    def __init__(self, term: Term) -> None:
        self.term = term

    def size(self) -> int:
        return sum(1 for _ in postorder((self.term,)))

    def __add__(self, other: Real) -> Real:
        return real(build.add(self.term, term_of(other)))

    def __mul__(self, other: Real) -> Real:
        return real(build.mul(self.term, term_of(other)))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Real:
        return real(build.neg(self.term))

    def __sub__(self, other: Real) -> Real:
        return Fraction(0) if term_of(other) is self.term else self + -other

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
