"""Uncertain numbers, for `.ccd` and Open-PSA alike. Each counts as its mean, except in `uncertainty`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise

from ccdproof.core.build import div, function
from ccdproof.core.terms import Term, number
from ccdproof.readers.lifetimes import add, mul, sub


def _middle(low: Term, high: Term) -> Term:
    return div(add(low, high), number(2))


def _histogram(start: Term, *bins: Term) -> Term:
    ends, weights = bins[::2], bins[1::2]
    return div(add(*map(mul, map(_middle, (start, *ends), ends), weights)), add(*weights))


# The arguments of each are Open-PSA's. `exp_normal` is its lognormal with two: those of the normal in the exponent.
MEANS: dict[str, Callable[..., Term]] = {
    "uniform": _middle,
    "normal": lambda mean, _deviation: mean,
    "lognormal": lambda mean, _error_factor, _level: mean,
    "exp_normal": lambda mean, deviation: function("exp", add(mean, div(mul(deviation, deviation), number(2)))),
    "gamma": mul,
    "beta": lambda a, b: div(a, add(a, b)),
    "histogram": _histogram,
}


def not_negative(kind: str, args: Sequence[Term]) -> list[tuple[str, Term]]:
    """What must be 0 or more for the deviate to make sense."""
    if kind == "uniform":
        return [("the maximum less the minimum", sub(args[1], args[0]))]
    if kind == "histogram":
        ends = [args[0], *args[1::2]]
        return [*(("a weight", w) for w in args[2::2]), *(("a bin's width", sub(b, a)) for a, b in pairwise(ends))]
    limits = [(f"argument {position}", arg) for position, arg in enumerate(args, 1)]
    return limits[1:] if kind in ("normal", "exp_normal") else limits
