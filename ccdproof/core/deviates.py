"""Uncertain numbers, for `.ccd` and Open-PSA alike. Each counts as its mean, except in `uncertainty`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

from ccdproof.core.arithmetic import minus, plus, times
from ccdproof.core.build import div, function
from ccdproof.core.terms import Term, number

USUAL_LEVEL = number(Fraction(95, 100))  # of a lognormal's error factor


def _middle(low: Term, high: Term) -> Term:
    return div(plus(low, high), number(2))


def _histogram(start: Term, *bins: Term) -> Term:
    ends, weights = bins[::2], bins[1::2]
    return div(plus(*map(times, map(_middle, (start, *ends), ends), weights)), plus(*weights))


# The arguments of each are Open-PSA's. `exp_normal` is its lognormal with two: those of the normal in the exponent.
MEANS: dict[str, Callable[..., Term]] = {
    "uniform": _middle,
    "normal": lambda mean, _deviation: mean,
    "lognormal": lambda mean, _error_factor, _level: mean,
    "exp_normal": lambda mean, deviation: function("exp", plus(mean, div(times(deviation, deviation), number(2)))),
    "gamma": times,
    "beta": lambda a, b: div(a, plus(a, b)),
    "histogram": _histogram,
}


def not_negative(kind: str, args: Sequence[Term]) -> list[tuple[str, Term]]:
    """What must be 0 or more for the deviate to make sense."""
    if kind == "uniform":
        return [("the maximum less the minimum", minus(args[1], args[0]))]
    if kind == "histogram":
        ends = [args[0], *args[1::2]]
        return [*(("a weight", w) for w in args[2::2]), *(("a bin's width", minus(b, a)) for a, b in pairwise(ends))]
    limits = [(f"argument {position}", arg) for position, arg in enumerate(args, 1)]
    return limits[1:] if kind in ("normal", "exp_normal") else limits


def with_the_unit(kind: str, count: int) -> Sequence[int]:
    """The positions of the arguments that have the unit of the number itself."""
    return {"uniform": (0, 1), "normal": (0, 1), "gamma": (1,), "histogram": (0, *range(1, count, 2))}.get(kind, (0,))
