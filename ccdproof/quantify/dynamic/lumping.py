"""Merges the nodes of a chain that behave alike, which does away with the choices that change nothing.

This is bisimulation, from the last node to the first. Weights are polynomials in the chain's open or irrational
numbers and are compared exactly, so the result holds for all values of those.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import flint

from ccdproof.core.terms import ONE, Term
from ccdproof.quantify.dynamic.chain import Chain, Kind, Node, reachable
from ccdproof.quantify.dynamic.linear_forms import linear_forms, parts_of

_WORK = 500_000  # monomials
_Landing = dict[int, Any]  # the weight of each node that is reached once all chance nodes are passed


def lumped(chain: Chain) -> Chain:
    """Of a finished chain. Edges of weight 0 go too, and with them perhaps some outcomes."""
    weights = _polynomials(chain)
    nodes = list(chain.nodes)
    stand_in: dict[int, int] = {}  # for each node, the one that is kept of all that behave as it does
    by_behaviour: dict[Hashable, int] = {}
    landings: dict[int, _Landing] = {}
    work = _WORK
    for position, (kind, edges, outcome) in reversed(list(enumerate(chain.nodes))):
        edges = tuple((number, stand_in[target]) for number, target in edges if not weights[number].is_zero())
        if kind is Kind.CHOICE:
            edges = tuple(sorted(set(edges), key=lambda edge: edge[1]))
        if kind is not Kind.TIMED and len({target for _, target in edges}) == 1:
            stand_in[position] = edges[0][1]
            continue
        landing = _mixture((weights[number], landings[target]) for number, target in edges)
        work -= len(edges) * sum(map(len, landing.values()))
        if work < 0:
            return chain
        spread = frozenset((target, tuple(weight.terms())) for target, weight in landing.items())
        behaviour = (kind, edges) if kind is Kind.CHOICE else (kind, outcome, spread)
        stand_in[position] = by_behaviour.setdefault(behaviour, position)
        nodes[position] = Node(kind, edges, outcome)
        landings[position] = landing if kind is Kind.CHANCE else {position: weights[ONE]}
    return reachable(nodes, stand_in[0])


def _polynomials(chain: Chain) -> dict[Term, Any]:
    forms = linear_forms(chain)
    parts = parts_of(forms)
    ring = flint.fmpq_mpoly_ctx.get(("x", len(parts) or 1))
    symbols = {ONE: ring.constant(1), **dict(zip(parts, ring.gens(), strict=False))}
    return symbols | {
        term: sum(symbols[part] * flint.fmpq(*factor.as_integer_ratio()) for part, factor in form.items())
        for term, form in forms.items()
    }


def _mixture(ways: Iterable[tuple[Any, _Landing]]) -> _Landing:
    total: _Landing = {}
    for share, landing in ways:
        for target, weight in landing.items():
            total[target] = total.get(target, 0) + share * weight
    return total
