"""Where a term has a value. A theorem speaks only of the cases in which its guard holds."""

from __future__ import annotations

from enum import Enum, auto
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.terms import CLAIM, ONE, TRUE, ZERO, Op, Term, make, number, truth
from ccdproof.core.walk import fold


class Partial(Enum):
    """The operations that have no value for some arguments."""

    DIVISION = auto()
    ROOT = auto()
    LOGARITHM = auto()
    ARC_SINE = auto()
    TANGENT = auto()


class Demand(NamedTuple):
    """What one operation needs of its arguments. `subject` is the divisor, or else the operation itself."""

    kind: Partial
    subject: Term
    claim: Term


def guard(term: Term, only: Demand | None = None) -> Term:
    """The claim that the term has a value or, with `only`, that it meets this demand wherever it makes it."""

    def visit(node: Term, inner: list[Term]) -> Term:
        if node.op is Op.IF:
            return build.all_of((inner[0], build.choose(node.args[0], inner[1], inner[2])))
        if node.op is Op.MAP and inner[2] is not TRUE:
            for_each = make(Op.MAP, CLAIM.list, (*node.args[:2], inner[2]), False)
            return build.all_of((inner[1], make(Op.AND, CLAIM, (for_each,))))
        own = [demand.claim for demand in demands(node) if only in (None, demand)]
        if not own and inner.count(TRUE) == len(inner):
            return TRUE
        return build.all_of((*inner, *own))

    return fold(term, visit, {})


def demands(term: Term) -> list[Demand]:
    """Those of the term's own operator, leaving out what constants already meet."""
    if term.op is Op.DIV:
        found = [Demand(Partial.DIVISION, term.args[1], nonzero(term.args[1]))]
    elif term.op is Op.POW:
        base, exponent = term.args
        divides = _holds(Op.LT, exponent, ZERO)
        is_root = build.negate(_is_whole(exponent))
        found = [
            Demand(Partial.DIVISION, base, build.implies(divides, nonzero(base))),
            Demand(Partial.ROOT, term, build.implies(is_root, _holds(Op.LE, ZERO, base))),
        ]
    elif term.op is not Op.FUNCTION:
        return []
    elif term.value == "log":
        found = [Demand(Partial.LOGARITHM, term, _holds(Op.LT, ZERO, term.args[0]))]
    elif term.value == "asin":
        within = (_holds(Op.LE, number(-1), term.args[0]), _holds(Op.LE, term.args[0], ONE))
        found = [Demand(Partial.ARC_SINE, term, build.all_of(within))]
    elif term.value == "tan":
        found = [Demand(Partial.TANGENT, term, nonzero(build.function("cos", term.args[0])))]
    else:
        return []
    return [demand for demand in found if demand.claim is not TRUE]


def nonzero(term: Term) -> Term:
    return build.negate(_holds(Op.EQ, term, ZERO))


def _holds(op: Op, a: Term, b: Term) -> Term:
    return build.apply(op, CLAIM, (a, b))


def _is_whole(term: Term) -> Term:
    if term.op is Op.CONST:
        return truth(term.value.denominator == 1)
    if fold(term, _is_whole_by_form, {}):
        return TRUE
    return build.eq(build.function("floor", term), term)


def _is_whole_by_form(term: Term, whole_args: list[bool]) -> bool:
    if term.op is Op.CONST:
        return term.type.kind == "number" and term.value.denominator == 1
    if term.op in (Op.ADD, Op.MUL, Op.NEG, Op.PARAM):
        return all(whole_args)
    return term.op is Op.LEN or (term.op is Op.FUNCTION and term.value == "floor")
