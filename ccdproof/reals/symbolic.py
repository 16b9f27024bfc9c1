"""Number terms as SymPy expressions. Importing this module imports SymPy, which is slow."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import sympy

from ccdproof.core.enclosures import Source
from ccdproof.core.terms import Op, Term
from ccdproof.core.walk import fold

_OPERATIONS: dict[Op, Callable[..., Any]] = {
    Op.PARAM: lambda definition: definition,
    Op.NEG: operator.neg,
    Op.ADD: sympy.Add,
    Op.MUL: sympy.Mul,
    Op.DIV: operator.truediv,
    Op.POW: sympy.Pow,
    Op.MIN: sympy.Min,
    Op.MAX: sympy.Max,
    Op.ABS: sympy.Abs,
    Op.IF: lambda condition, then, otherwise: sympy.Piecewise((then, condition), (otherwise, True)),
    Op.NOT: sympy.Not,
    Op.AND: sympy.And,
    Op.OR: sympy.Or,
    Op.EQ: sympy.Eq,
    Op.LT: sympy.Lt,
    Op.LE: sympy.Le,
}


def to_sympy(root: Term, symbols: dict[Term, Any], opaque: Callable[[Term], bool] = lambda _: False) -> Any:
    """Terms that are `opaque`, or have no counterpart, become symbols, which are recorded in `symbols`."""

    def is_leaf(term: Term) -> bool:
        return term in symbols or opaque(term) or not (term.op in _OPERATIONS or term.op is Op.FUNCTION)

    def visit(term: Term, args: list[Any]) -> Any:
        if term.op is Op.CONST:
            exact = term.value
            return sympy.S(exact) if isinstance(exact, bool) else sympy.Rational(exact.numerator, exact.denominator)
        if term.op is Op.ENCLOSED and term.value.source is Source.ROOT:
            return _root(term.value.low, term.value.high, term.value.coefficients)
        if is_leaf(term):
            return symbols.setdefault(term, sympy.Dummy(real=True))
        return (getattr(sympy, term.value) if term.op is Op.FUNCTION else _OPERATIONS[term.op])(*args)

    return fold(root, visit, {}, lambda term: () if is_leaf(term) else term.args)


def _root(low: Any, high: Any, coefficients: tuple[int, ...]) -> Any:
    polynomial = sympy.Poly(coefficients[::-1], sympy.Dummy()).sqf_part()
    if polynomial.count_roots(sympy.Rational(low), sympy.Rational(high)) != 1:
        return sympy.Dummy(real=True)
    return polynomial.real_roots()[polynomial.count_roots(None, sympy.Rational(high)) - 1]
