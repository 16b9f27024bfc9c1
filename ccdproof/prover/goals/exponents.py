"""Takes the arguments of `exp` apart, so that exp(a + b) and exp(a) exp(b) can become one term. Imports SymPy."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import sympy

from ccdproof.core import build
from ccdproof.core.terms import Op, Term, number
from ccdproof.core.walk import postorder
from ccdproof.encoding.denominators import Nonzero
from ccdproof.encoding.polynomials import integer_exponent
from ccdproof.kernel.identities import Exponents
from ccdproof.reals.symbolic import to_sympy


def exponents_in(claims: Sequence[Term], hypotheses: Sequence[Term]) -> Exponents:
    """Each argument as whole multiples of terms c m: a monomial m, and the greatest divisor c of its coefficients."""
    is_opaque = partial(_is_opaque, Nonzero(hypotheses))
    symbols: dict[Term, Any] = {}
    expanded: dict[Term, dict[Any, Fraction]] = {}
    for term in postorder(claims, children=_outside_exponentials):
        if _is_exponential(term):
            argument = sympy.expand(to_sympy(term.args[0], symbols, is_opaque))
            parts = argument.as_coefficients_dict().items()
            if all(coefficient.is_Rational for _, coefficient in parts) and argument.is_finite is not False:
                expanded[term.args[0]] = {monomial: Fraction(c.p, c.q) for monomial, c in parts if c}
    units: dict[Any, Fraction] = {}
    for coefficients in expanded.values():
        for monomial, coefficient in coefficients.items():
            units[monomial] = _common_divisor(units.get(monomial, coefficient), coefficient)
    terms = {symbol: term for term, symbol in symbols.items()}
    bases = {monomial: build.mul(number(unit), _term_of(monomial, terms)) for monomial, unit in units.items()}
    return {
        argument: {bases[monomial]: int(c / units[monomial]) for monomial, c in coefficients.items()}
        for argument, coefficients in expanded.items()
    }


def _term_of(expression: Any, terms: dict[Any, Term]) -> Term:
    if expression in terms:
        return terms[expression]
    if expression.is_Rational:
        return number(Fraction(expression.p, expression.q))
    parts = [_term_of(part, terms) for part in expression.args]
    return build.power(*parts) if expression.is_Pow else build.add(*parts) if expression.is_Add else build.mul(*parts)


def _is_exponential(term: Term) -> bool:
    return term.op is Op.FUNCTION and term.value == "exp"


def _outside_exponentials(term: Term) -> tuple[Term, ...]:
    return () if _is_exponential(term) else term.args


def _is_opaque(known_nonzero: Nonzero, term: Term) -> bool:
    """SymPy gets only field operations. It would cancel x / x, which the kernel accepts only where x is not 0."""
    if term.op is Op.DIV:
        return term.args[1] not in known_nonzero
    if (exponent := integer_exponent(term)) is not None:
        return exponent < 0 and term.args[0] not in known_nonzero
    return term.op not in (Op.ADD, Op.MUL, Op.NEG)


def _common_divisor(a: Fraction, b: Fraction) -> Fraction:
    """With the sign of `a`, so that arguments of one sign get positive powers."""
    size = Fraction(math.gcd(a.numerator, b.numerator), math.lcm(a.denominator, b.denominator))
    return size if a > 0 else -size
