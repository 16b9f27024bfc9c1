"""Cancels what intervals cannot: x - x, and a factor common to both sides of a quotient."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import flint

from ccdproof.core import build
from ccdproof.core.terms import NUMBER, Op, Term, number
from ccdproof.core.walk import fold, postorder, variables

_MOST_UNKNOWNS = 16
_MOST_MONOMIALS = 500
_FIELD = (Op.CONST, Op.ADD, Op.MUL, Op.NEG, Op.DIV)


class _TooLong(Exception):
    pass


def cancelled(term: Term) -> Term:
    """The term in lowest, factored form if that rids it of a variable or a factor; else as it is.

    The two agree wherever the term has a value.
    """

    def children(node: Term) -> tuple[Term, ...]:
        return node.args if node.op in _FIELD else ()

    unknowns = [node for node in postorder((term,), children=children) if node.op not in _FIELD]
    if not 0 < len(unknowns) <= _MOST_UNKNOWNS:
        return term
    ring = flint.fmpq_mpoly_ctx.get(("x", len(unknowns)))
    one = ring.constant(1)

    def visit(node: Term, parts: list[tuple[Any, Any]]) -> tuple[Any, Any]:
        if node.op is Op.CONST:
            return ring.constant(flint.fmpq(*node.value.as_integer_ratio())), one
        top, bottom = parts[0]
        for numerator, denominator in parts[1:]:
            if node.op is Op.ADD:
                top, bottom = top * denominator + numerator * bottom, bottom * denominator
            elif node.op is Op.MUL:
                top, bottom = top * numerator, bottom * denominator
            else:
                top, bottom = top * denominator, bottom * numerator
            if len(top) + len(bottom) > _MOST_MONOMIALS or bottom.is_zero():
                raise _TooLong
        return (-top if node.op is Op.NEG else top), bottom

    try:
        top, bottom = fold(term, visit, {u: (x, one) for u, x in zip(unknowns, ring.gens(), strict=True)}, children)
    except _TooLong:
        return term
    common = top.gcd(bottom)
    lowest = build.div(_factored(top / common, unknowns), _factored(bottom / common, unknowns))
    fewer = len(variables((lowest,), NUMBER)) < len(variables((term,), NUMBER))
    return lowest if fewer or not common.is_constant() else term


def _constant(value: Any) -> Term:
    return number(Fraction(int(value.p), int(value.q)))


def _factored(polynomial: Any, unknowns: list[Term]) -> Term:
    def monomial(exponents: tuple[int, ...], coefficient: Any) -> Term:
        return build.mul(
            _constant(coefficient), *(x for x, n in zip(unknowns, exponents, strict=True) for _ in range(n))
        )

    scale, factors = polynomial.factor()
    sums = [build.add(*(monomial(*item) for item in factor.terms())) for factor, n in factors for _ in range(n)]
    return build.mul(_constant(scale), *sums)
