"""The sign of a number term without variables, decided exactly or not at all."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterable
from functools import cmp_to_key

from ccdproof.core import build
from ccdproof.core.errors import UndefinedError
from ccdproof.core.terms import Op, Term, number, truth
from ccdproof.core.walk import fold, is_comparison, with_args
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
        if Encloser(precision=_PRECISIONS[-1]).number(term) is None:
            raise
    return _sign(fold(term, _without_steps, {}))


def _sign(term: Term) -> int:
    """Of a term in which each step that can be settled has been."""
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
    # SymPy takes a floor, a sign or an extreme from floating point, so it sees each as a symbol.
    whole = sympy.expand(to_sympy(term, {}, _is_a_step))
    numerator = sympy.expand(sympy.together(whole).as_numer_denom()[0])
    if numerator == 0:
        return 0
    coefficient, rest = whole.as_coeff_Mul()
    if rest == 1 or all(isinstance(factor, sympy.exp) for factor in sympy.Mul.make_args(rest)):
        return 1 if coefficient > 0 else -1
    x = sympy.Dummy()
    with contextlib.suppress(NotImplementedError):  # SymPy gives up where roots lie very close together
        if numerator.is_algebraic and sympy.minimal_polynomial(numerator, x) == x:
            return 0
    if sympy.count_ops(numerator) <= _MOST_TO_SIMPLIFY and sympy.simplify(numerator) == 0:
        return 0
    raise Undecided


def _is_a_step(term: Term) -> bool:
    return term.op in (Op.IF, Op.ABS, Op.MIN, Op.MAX) or (term.op is Op.FUNCTION and term.value == "floor")


def _without_steps(term: Term, args: list[Term]) -> Term:
    """A floor, a comparison or an extreme is replaced by its value, if exact signs show what that is."""
    node = with_args(term, args)
    try:
        if is_comparison(node):
            sign = _compared(*args)
            return truth(sign == 0 if node.op is Op.EQ else sign < 0 if node.op is Op.LT else sign <= 0)
        if node.op is Op.ABS:
            return build.neg(args[0]) if _sign(args[0]) < 0 else args[0]
        if node.op in (Op.MIN, Op.MAX):
            order = cmp_to_key(_compared)
            return min(args, key=order) if node.op is Op.MIN else max(args, key=order)
        if node.op is Op.FUNCTION and node.value == "floor":
            return _floor(args[0])
    except (Undecided, UndefinedError):  # it stays as a symbol, which may yet cancel
        return node
    return build.simplify(node, args) if args else node


def _compared(a: Term, b: Term) -> int:
    return _sign(build.sub(a, b))


def _floor(term: Term) -> Term:
    span = Encloser(precision=_PRECISIONS[-1]).number(term)
    if span is None or span.width >= 1:
        raise Undecided
    above = math.floor(span.high)
    return number(above if _compared(term, number(above)) >= 0 else above - 1)
