"""The exact solution of a chain without cycles or choices, in any arithmetic, and its value in Arb's.

The probability of being in a node is a sum of terms c t**k / k! exp(-r t), whose Laplace transform is
c / (s + r)**(k + 1). Staying in a node that is left at the rate r divides the transform of its inflow by s + r.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import flint

from ccdproof.core.errors import LimitError
from ccdproof.core.terms import Term
from ccdproof.quantify.dynamic.chain import Chain, Kind
from ccdproof.reals.balls import ball, interval
from ccdproof.reals.interval import Interval

Expansion = dict[tuple[Any, int], Any]  # c, by r and k
_AT_ONCE = (None, -1)  # the inflow at time 0
_PRECISIONS = (256, 1024, 4096)
_DIGITS = 35


def expansions(
    chain: Chain, rates: Mapping[Term, Any], chances: Mapping[Term, Any], one: Any, work: int
) -> dict[int, Expansion]:
    """Of each outcome. Rates must compare exactly. Raises `LimitError` after about `work` operations."""
    inflows: dict[int, Expansion] = {0: {_AT_ONCE: one}}
    outcomes: dict[int, Expansion] = {}
    for position, node in enumerate(chain.nodes):
        present, weights = inflows.pop(position), chances if node.kind is Kind.CHANCE else rates
        shares: dict[int, Any] = {}
        for number, target in node.edges:
            shares[target] = shares.get(target, 0) + weights[number]
        if node.kind is Kind.TIMED:
            present = _staying(present, sum(shares.values()))
            _add(outcomes.setdefault(node.outcome, {}), present, 1)
        for target, share in shares.items():
            _add(inflows.setdefault(target, {}), present, share)
        work -= len(present) * (len(shares) + 3)
        if work < 0:
            raise LimitError("it is too large for a closed form")
    return outcomes


def _add(total: Expansion, part: Expansion, factor: Any) -> None:
    for key, coefficient in part.items():
        total[key] = total[key] + coefficient * factor if key in total else coefficient * factor


def _staying(inflow: Expansion, leaving: Any) -> Expansion:
    """Partial fractions: 1 / ((s + r) (s + q)) is (1 / (s + r) - 1 / (s + q)) / (q - r), once for each power."""
    found: Expansion = {}
    own = 0
    for (pole, power), coefficient in inflow.items():
        if pole is None:
            own = own + coefficient
        elif pole == leaving:
            found[pole, power + 1] = coefficient
        else:
            for lower in range(power, -1, -1):
                coefficient = coefficient / (leaving - pole)
                found[pole, lower] = found[pole, lower] + coefficient if (pole, lower) in found else coefficient
                coefficient = -coefficient
            own = own + coefficient
    found[leaving, 0] = own
    return found


def by_poles(chain: Chain, values: Mapping[Term, Fraction], time: Fraction, work: int) -> dict[int, Interval]:
    """Stiff rates and long times cost nothing here. What cancels is made up for by more digits."""
    scale = math.lcm(*(values[rate].denominator for rate in chain.numbers(Kind.TIMED)))
    rates = {rate: int(values[rate] * scale) for rate in chain.numbers(Kind.TIMED)}
    for precision in _PRECISIONS:
        with flint.ctx.workprec(precision):
            chances, when = {p: ball(values[p]) for p in chain.numbers(Kind.CHANCE)}, ball(time / scale)
            solved = expansions(chain, rates, chances, flint.arb(1), work)
            keys = {key for terms in solved.values() for key in terms}
            factors = {(r, k): (-r * when).exp() * math.prod([when] * k) / math.factorial(k) for r, k in keys}
            sums: dict[int, Any] = {
                outcome: sum(c * factors[key] for key, c in terms.items()) for outcome, terms in solved.items()
            }
            if precision == _PRECISIONS[-1] or all(
                abs(x) > x.rad() * 10**_DIGITS or x.is_zero() for x in sums.values()
            ):
                break
    return {
        outcome: interval(x).clipped().rounded() if x.rad() < 1 else Interval(Fraction(0), Fraction(1))
        for outcome, x in sums.items()
    }
