"""A normal form for products of exponentials, so that exp(a + b) and exp(a) exp(b) become one term. Trusted."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import sympy

from ccdproof.core import build
from ccdproof.core.guards import nonzero
from ccdproof.core.symbolic import to_sympy
from ccdproof.core.terms import NUMBER, Op, Term, number, variable
from ccdproof.core.walk import fold, postorder, with_args
from ccdproof.encoding.arithmetic import integer_exponent
from ccdproof.encoding.denominators import Nonzero, clear_denominators


def normalise(claim: Term, hypotheses: Sequence[Term]) -> Term:
    """The claim with each exp as a product of powers of new, positive variables, and denominators cleared.

    Each variable stands for exp(c m), with m a monomial of the expanded arguments and c the greatest
    common divisor of its coefficients. So a polynomial identity in the variables proves the claim.
    """
    is_opaque = partial(_is_opaque, Nonzero(hypotheses))
    symbols: dict[Term, Any] = {}
    expanded: dict[Term, dict[Any, Fraction]] = {}
    for term in postorder((claim,), children=_outside_exponentials):
        if _is_exponential(term):
            argument = sympy.expand(to_sympy(term.args[0], symbols, is_opaque))
            parts = argument.as_coefficients_dict().items()
            if all(coefficient.is_Rational for _, coefficient in parts) and argument.is_finite is not False:
                expanded[term] = {monomial: Fraction(c.p, c.q) for monomial, c in parts if c}
    units: dict[Any, Fraction] = {}
    for coefficients in expanded.values():
        for monomial, coefficient in coefficients.items():
            units[monomial] = _common_divisor(units.get(monomial, coefficient), coefficient)
    bases = {monomial: variable(f"exp#{index}", NUMBER) for index, monomial in enumerate(units)}
    replacements = {
        term: build.mul(*(build.power(bases[m], number(c / units[m])) for m, c in coefficients.items()))
        for term, coefficients in expanded.items()
    }
    positive = [nonzero(base) for base in bases.values()]
    return clear_denominators([fold(claim, with_args, replacements)], [*hypotheses, *positive], ())[0]


def _is_exponential(term: Term) -> bool:
    return term.op is Op.FUNCTION and term.value == "exp"


def _outside_exponentials(term: Term) -> tuple[Term, ...]:
    return () if _is_exponential(term) else term.args


def _is_opaque(known_nonzero: Nonzero, term: Term) -> bool:
    """SymPy gets only field operations. It would cancel x / x, so it divides only by what is not 0."""
    if term.op is Op.DIV:
        return term.args[1] not in known_nonzero
    if (exponent := integer_exponent(term)) is not None:
        return exponent < 0 and term.args[0] not in known_nonzero
    return term.op not in (Op.ADD, Op.MUL, Op.NEG)


def _common_divisor(a: Fraction, b: Fraction) -> Fraction:
    """With the sign of `a`, so that arguments of one sign get positive powers."""
    size = Fraction(math.gcd(a.numerator, b.numerator), math.lcm(a.denominator, b.denominator))
    return size if a > 0 else -size
