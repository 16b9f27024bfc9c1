"""Arithmetic as it was written. Unlike `build.mul`, `times` keeps 0 * x, since x may have no value."""

from __future__ import annotations

from ccdproof.core import build
from ccdproof.core.terms import CLAIM, NUMBER, Op, Term


def plus(*args: Term) -> Term:
    return build.apply(Op.ADD, NUMBER, args)


def minus(first: Term, *others: Term) -> Term:
    return plus(first, *map(build.neg, others))


def times(*args: Term) -> Term:
    return build.apply(Op.MUL, NUMBER, args)


def ceil(x: Term) -> Term:
    return build.neg(build.function("floor", build.neg(x)))


def compare(op: Op, a: Term, b: Term) -> Term:
    return build.apply(op, CLAIM, (a, b))
