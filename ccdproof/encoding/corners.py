"""A comparison that is affine in a variable holds over its range if it holds at both ends."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.terms import CLAIM, NUMBER, Op, Term, fresh_variable, number
from ccdproof.core.walk import fold, variables, with_args


def _is_bound(claim: Term) -> bool:
    return claim.op in (Op.LE, Op.LT) and {arg.op for arg in claim.args} == {Op.CONST, Op.VAR}


def constant_bounds(hypotheses: Iterable[Term]) -> dict[Term, tuple[Fraction | None, Fraction | None]]:
    """The closed range, perhaps with an end missing, that comparisons with constants leave to each variable."""
    bounds: dict[Term, tuple[Fraction | None, Fraction | None]] = {}
    for below, above in (claim.args for claim in hypotheses if _is_bound(claim)):
        name = above if below.op is Op.CONST else below
        low, high = bounds.get(name, (None, None))
        if name is above:
            bounds[name] = (below.value if low is None else max(low, below.value), high)
        else:
            bounds[name] = (low, above.value if high is None else min(high, above.value))
    return bounds


def at_corners(hypotheses: Sequence[Term], claim: Term) -> list[Term] | None:
    """Assertions that are unsatisfiable if a comparison holds at the corners of its variables' ranges.

    That proves it, for the variables that it is affine in and that hypotheses only give a closed range.
    None if there is no such variable.
    """
    if claim.op not in (Op.LE, Op.LT):
        return None
    closed = [term for term in hypotheses if term.op is Op.LE and _is_bound(term)]
    others = [term for term in hypotheses if term.op is not Op.LE or not _is_bound(term)]
    unfit = set(variables(others, NUMBER)) | not_affine_in(build.sub(*claim.args))
    corners = {
        name: build.choose(fresh_variable("high", CLAIM), number(high), number(low))
        for name, (low, high) in constant_bounds(closed).items()
        if low is not None and high is not None and name not in unfit
    }
    if not corners:
        return None
    return [fold(term, _distribute, corners) for term in (*hypotheses, build.negate(claim))]


def not_affine_in(root: Term) -> set[Term]:
    """The variables that the term may depend on in some other way than a + b x."""
    curved: set[Term] = set()

    def visit(term: Term, below: list[frozenset[Term]]) -> frozenset[Term]:
        used: set[Term] = {term} if term.op is Op.VAR else set()
        for part in below:
            if term.op not in (Op.ADD, Op.NEG):
                curved.update(used & part if term.op is Op.MUL else part)
            used |= part
        return frozenset(used)

    fold(root, visit, {})
    return curved


def _distribute(term: Term, args: list[Term]) -> Term:
    """Pull choices between two constants out of products, which leaves those linear."""

    def is_switch(arg: Term) -> bool:
        return arg.op is Op.IF and arg.args[1].op is Op.CONST and arg.args[2].op is Op.CONST

    switches = [arg for arg in args if is_switch(arg)]
    if term.op is Op.MUL and switches:
        result = build.mul(*(arg for arg in args if not is_switch(arg)))
        for switch in switches:
            result = build.choose(switch.args[0], *(build.mul(end, result) for end in switch.args[1:]))
        return result
    if term.op in (Op.ADD, Op.NEG) and len(switches) == 1 and all(a.op is Op.CONST or is_switch(a) for a in args):
        condition, *ends = switches[0].args
        ways = (build.apply(term.op, NUMBER, [end if is_switch(arg) else arg for arg in args]) for end in ends)
        return build.choose(condition, *ways)
    return with_args(term, args)
