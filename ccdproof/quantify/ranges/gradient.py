"""Derivatives of number terms, as terms to be enclosed over a box.

Where a term is not smooth, the derivative's enclosure still bounds every slope, or is unknown.
"""

from __future__ import annotations

from collections.abc import Sequence

from ccdproof.core import build
from ccdproof.core.enclosures import enclosed
from ccdproof.core.terms import CLAIM, NUMBER, ONE, ZERO, Op, Term, fresh_variable, make, number
from ccdproof.core.walk import above_events, postorder
from ccdproof.reals.enclose import DIVIDED_EXP

_UNKNOWN = fresh_variable("slope", NUMBER)  # in no box, so it encloses to "nothing is known"
_SHARE = enclosed(ZERO.value, ONE.value)  # anything from 0 to 1


def gradient(root: Term) -> dict[Term, Term]:
    """By each variable and each `P(...)` in the term, in one backward sweep."""
    sums: dict[Term, list[Term]] = {root: [ONE]}
    found = {}
    for term in reversed(list(postorder((root,), children=above_events))):
        slope = build.add(*sums[term])
        if term.op in (Op.VAR, Op.P):
            found[term] = slope
        for arg, local in zip(above_events(term), _local_slopes(term), strict=False):
            sums.setdefault(arg, []).append(build.mul(slope, local))
    return found


def _local_slopes(term: Term) -> Sequence[Term]:
    args = term.args
    match term.op:
        case Op.NEG:
            return [number(-1)]
        case Op.MUL:
            before, after = [ONE], [ONE]
            for left, right in zip(args, reversed(args), strict=True):
                before.append(build.mul(before[-1], left))
                after.append(build.mul(after[-1], right))
            return [build.mul(before[i], after[len(args) - 1 - i]) for i in range(len(args))]
        case Op.DIV:
            return [build.div(ONE, args[1]), build.neg(build.div(term, args[1]))]
        case Op.POW:
            lower = build.apply(Op.ADD, NUMBER, (args[1], number(-1)))
            return [build.mul(args[1], build.power(args[0], lower)), build.mul(term, build.function("log", args[0]))]
        case Op.ABS:
            return [build.choose(build.le(ZERO, args[0]), ONE, number(-1))]
        case Op.IF if term.type == NUMBER:
            # Zero if the condition is settled over the box, and unknown if the term may jump there.
            jump = build.div(ZERO, build.choose(args[0], ONE, number(-1)))
            return [jump, build.choose(args[0], ONE, ZERO), build.choose(args[0], ZERO, ONE)]
        case Op.FUNCTION if term.value in ("exp", "log"):
            return [term if term.value == "exp" else build.div(ONE, args[0])]
        case Op.FUNCTION if term.value == DIVIDED_EXP:  # its slope in a point is its value with that point twice
            return [make(Op.FUNCTION, NUMBER, (*args, point), DIVIDED_EXP) for point in args]
        case Op.MIN | Op.MAX:
            return [_SHARE] * len(args)
    return [ONE if term.op is Op.ADD or term.type == CLAIM else _UNKNOWN] * len(args)
