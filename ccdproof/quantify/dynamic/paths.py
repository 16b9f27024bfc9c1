"""A chain's outcomes as sums over its paths, for ranges of rates.

A closed form divides by differences of rates, so it cannot be enclosed over a range in which two are equal. This form
divides by nothing. To have taken the steps of rates a1, ..., an by the time t, and no more, through nodes that are left
at the rates r0, ..., rn, has the probability a1 t ... an t exp[-r0 t, ..., -rn t], a divided difference of exp.
"""

from __future__ import annotations

from collections import Counter

from ccdproof.core import build
from ccdproof.core.terms import NUMBER, ONE, Op, Term, make
from ccdproof.quantify.dynamic.chain import Chain, Kind
from ccdproof.reals.enclose import DIVIDED_EXP

_Stays = tuple[int, ...]  # the timed nodes on a path, each as the serial of its exponent, in rising order


def sums_over_paths(chain: Chain, time: Term) -> dict[int, Term]:
    """Of a finished chain without choices. Paths through the same rates of leaving, in any order, are one summand."""
    serials: dict[frozenset[tuple[Term, int]], int] = {}  # by the rates of a node's edges
    exponents: dict[int, Term] = {}
    arriving: dict[int, dict[_Stays, list[Term]]] = {0: {(): [ONE]}}
    summands: dict[int, list[Term]] = {}
    for position, node in enumerate(chain.nodes):
        weights = {stays: build.add(*parts) for stays, parts in arriving.pop(position).items()}
        if node.kind is Kind.TIMED:
            rates = [rate for rate, _ in node.edges]
            serial = serials.setdefault(frozenset(Counter(rates).items()), len(serials))
            exponents.setdefault(serial, build.neg(build.mul(build.add(*rates), time)))
            weights = {tuple(sorted((*stays, serial))): weight for stays, weight in weights.items()}
            for stays, weight in weights.items():
                staying = make(Op.FUNCTION, NUMBER, tuple(exponents[each] for each in stays), DIVIDED_EXP)
                summands.setdefault(node.outcome, []).append(build.mul(weight, staying))
        for number, target in node.edges:
            step = build.mul(number, time) if node.kind is Kind.TIMED else number
            for stays, weight in weights.items():
                arriving.setdefault(target, {}).setdefault(stays, []).append(build.mul(weight, step))
    return {outcome: build.add(*parts) for outcome, parts in summands.items()}
