"""Number terms and deviates over arrays of samples, in floating point."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from statistics import NormalDist
from typing import Any

import numpy as np

from ccdproof.core import build
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.terms import NUMBER, Op, Term
from ccdproof.core.walk import above_events, fold
from ccdproof.quantify.bdd.levels import hardware

Samples = Any  # an array, or one number for all samples
_FUNCTIONS = {"asin": "arcsin", "atan": "arctan"}
_OPERATIONS: dict[Op, Callable[..., Samples]] = {
    Op.ADD: lambda *args: reduce(operator.add, args),
    Op.MUL: lambda *args: reduce(operator.mul, args),
    Op.MIN: lambda *args: reduce(np.minimum, args),
    Op.MAX: lambda *args: reduce(np.maximum, args),
    Op.AND: lambda *args: reduce(np.logical_and, args),
    Op.OR: lambda *args: reduce(np.logical_or, args),
    Op.NEG: operator.neg,
    Op.DIV: operator.truediv,
    Op.POW: np.power,
    Op.ABS: np.abs,
    Op.NOT: np.logical_not,
    Op.EQ: operator.eq,
    Op.LT: operator.lt,
    Op.LE: operator.le,
    Op.IF: np.where,
}


def samples_of(term: Term, known: dict[Term, Samples]) -> Samples:
    """`known` has those of its variables and probabilities. A sample in which it has no value is NaN or infinite."""

    def visit(part: Term, args: list[Samples]) -> Samples:
        if part.op is Op.CONST:
            return hardware(part.value) if part.type == NUMBER else part.value
        if part.op is Op.ENCLOSED:
            return hardware((part.value.low + part.value.high) / 2)
        if part.op is Op.ADD and (survival := build.complement(part)).value == "exp" and survival.op is Op.FUNCTION:
            return -np.expm1(known[survival.args[0]])  # 1 - exp(-x) would lose the digits of a small x
        if part.op is Op.FUNCTION:
            return getattr(np, _FUNCTIONS.get(part.value, part.value))(*args)
        if part.op not in _OPERATIONS:
            raise LimitError("it depends on a claim about events")
        return _OPERATIONS[part.op](*args)

    with np.errstate(all="ignore"):
        return fold(term, visit, known, above_events)


def drawn(kind: str, arguments: list[Samples], count: int, rng: np.random.Generator) -> Samples:
    """Raises `UndefinedError` if the arguments make no distribution."""
    try:
        with np.errstate(all="ignore"):
            args = [np.broadcast_to(argument, count).astype(float) for argument in arguments]
            if not np.isfinite(args).all():
                raise UndefinedError("an argument has no value in floating point")
            if kind == "lognormal":
                return _lognormal(*args, rng=rng)
            if kind == "histogram":
                return _histogram(np.array([args[0], *args[1::2]]), np.array(args[2::2]), rng)
            return getattr(rng, "lognormal" if kind == "exp_normal" else kind)(*args)
    except (ValueError, OverflowError):
        raise UndefinedError(f"its arguments do not make a {kind} distribution") from None


def _lognormal(mean: Samples, error_factor: Samples, level: Samples, *, rng: np.random.Generator) -> Samples:
    """The error factor is the quantile at the level, over the median."""
    if (mean < 0).any():
        raise UndefinedError("a lognormal needs a mean of 0 or more")
    if (error_factor < 1).any() or not 0.5 < level.min() == level.max() < 1:
        raise UndefinedError("a lognormal needs an error factor of 1 or more, and a fixed level between 0.5 and 1")
    deviation = np.log(error_factor) / NormalDist().inv_cdf(level[0])
    return mean * rng.lognormal(-(deviation**2) / 2, deviation)


def _histogram(ends: Samples, weights: Samples, rng: np.random.Generator) -> Samples:
    if (weights < 0).any() or (np.diff(ends, axis=0) < 0).any():
        raise UndefinedError("a histogram needs ends that rise, and weights of 0 or more")
    each, cumulative = np.arange(ends.shape[1]), np.cumsum(weights, axis=0)
    chosen = (cumulative > rng.random(len(each)) * cumulative[-1]).argmax(axis=0)
    return rng.uniform(ends[chosen, each], ends[chosen + 1, each])
