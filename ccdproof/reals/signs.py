"""The sign of a number term without variables, decided exactly or not at all."""

from __future__ import annotations

from collections.abc import Iterable

from ccdproof.core.terms import Term
from ccdproof.reals.enclose import Encloser

_PRECISIONS = (128, 2048)
_MOST_TO_SIMPLIFY = 12  # operations; SymPy takes long over more


class Undecided(Exception):
    """A comparison is too close to call."""


def exact_sign(term: Term) -> int:
    """Raises `UndefinedError` if the term surely has no value."""
    try:
        return sign_by_intervals(term, _PRECISIONS)
    except Undecided:
        return _sign_by_algebra(term)


def sign_by_intervals(term: Term, precisions: Iterable[int]) -> int:
    for precision in precisions:
        found = Encloser(precision=precision).number(term)
        if found and (found.exact or not found.holds(0)):
            return (found.low > 0) - (found.low < 0)
    raise Undecided


def _sign_by_algebra(term: Term) -> int:
    """Intervals can never show that an irrational expression is 0, nor see past what cancels in it."""
    import sympy

    from ccdproof.reals.symbolic import to_sympy

    if Encloser(precision=_PRECISIONS[-1]).number(term) is None:
        raise Undecided  # a divisor may be 0, and SymPy would cancel it
    whole = sympy.expand(to_sympy(term, {}))
    numerator = sympy.expand(sympy.together(whole).as_numer_denom()[0])
    if numerator == 0:
        return 0
    coefficient, rest = whole.as_coeff_Mul()
    if rest == 1 or all(isinstance(factor, sympy.exp) for factor in sympy.Mul.make_args(rest)):
        return 1 if coefficient > 0 else -1
    x = sympy.Dummy()
    if numerator.is_algebraic and sympy.minimal_polynomial(numerator, x) == x:
        return 0
    if sympy.count_ops(numerator) <= _MOST_TO_SIMPLIFY and sympy.simplify(numerator) == 0:
        return 0
    raise Undecided
