"""Where a term has a value. A theorem speaks only of the cases in which its guard holds. Trusted."""

from __future__ import annotations

from ccdproof.core import build
from ccdproof.core.terms import CLAIM, FALSE, TRUE, ZERO, Op, Term, make
from ccdproof.core.walk import fold


def guard(term: Term) -> Term:
    """A claim that holds wherever the term has a value.

    For divisions, roots and logarithms it holds only there. For other functions it may hold more
    widely, which asks more of a proof and never less.
    """
    return fold(term, _guard, {})


def _guard(term: Term, inner: list[Term]) -> Term:
    if term.op is Op.IF:
        return build.all_of((inner[0], build.choose(term.args[0], inner[1], inner[2])))
    if term.op is Op.MAP and inner[2] is not TRUE:
        for_each = make(Op.MAP, CLAIM.list, (*term.args[:2], inner[2]), False)
        return build.all_of((inner[1], make(Op.AND, CLAIM, (for_each,))))
    own = _own_condition(term) if term.op in (Op.DIV, Op.POW, Op.FUNCTION) else TRUE
    if own is TRUE and inner.count(TRUE) == len(inner):
        return TRUE
    return build.all_of((*inner, own))


def _own_condition(term: Term) -> Term:
    def holds(op: Op, a: Term, b: Term) -> Term:
        return build.apply(op, CLAIM, (a, b))

    if term.op is Op.DIV:
        return build.negate(holds(Op.EQ, term.args[1], ZERO))
    if term.op is Op.POW:
        base, exponent = term.args
        divides_by_zero = build.all_of((holds(Op.EQ, base, ZERO), holds(Op.LT, exponent, ZERO)))
        is_root = exponent.op is Op.CONST and exponent.value.denominator != 1
        return build.negate(build.any_of((divides_by_zero, holds(Op.LT, base, ZERO) if is_root else FALSE)))
    if term.op is Op.FUNCTION and term.value == "log":
        return holds(Op.LT, ZERO, term.args[0])
    return TRUE
