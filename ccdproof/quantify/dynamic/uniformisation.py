"""Bounds on the outcomes of any chain: large, unfinished, or with choices.

The chain is made to step at the ticks of one Poisson clock. For each number k of ticks, k rounds of backward
induction give the least and the greatest probability of an outcome after them. Choices made in real time know less
than that k, so they lie between. Every step adds or multiplies numbers that are not negative, so each operation adds
at most one rounding to the relative error, and the ticks that are left out weigh what is left of the Poisson sum.
"""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import flint
import numpy as np

from ccdproof.core.terms import Term
from ccdproof.quantify.bdd.levels import hardware
from ccdproof.quantify.dynamic.chain import Chain, Kind
from ccdproof.reals.balls import ball, interval
from ccdproof.reals.interval import Interval
from ccdproof.workers import current

_SHARE_OF_THE_TIME = 0.3
_NEGLIGIBLE = 1e-18  # of the least likely outcome


class _Layer(NamedTuple):
    """Nodes of one kind whose values can be found at once, with their edges one after another."""

    kind: Kind
    nodes: Any
    starts: Any
    targets: Any
    weights: Any


def _layer(kind: Kind, edges: Mapping[int, Sequence[tuple[Any, int]]]) -> _Layer:
    flat = [edge for own in edges.values() for edge in own]
    starts = np.cumsum([0, *map(len, edges.values())])[:-1]
    weights = np.array([weight for weight, _ in flat], dtype=np.longdouble)[:, None]
    return _Layer(kind, np.array(list(edges)), starts, np.array([target for _, target in flat]), weights)


def _layers(chain: Chain, values: Mapping[Term, Fraction]) -> tuple[Fraction, _Layer | None, list[_Layer]]:
    """The clock's rate; the nodes that wait for it; and the others, each after those that it leads to."""
    rates = {i: tuple(rate for rate, _ in node.edges) for i, node in enumerate(chain.nodes) if node.kind is Kind.TIMED}
    leaving = {own: sum(map(values.__getitem__, own), Fraction(0)) for own in set(rates.values())}
    clock = max(leaving.values(), default=Fraction(0)) or Fraction(1)
    stays = {own: hardware(1 - rate / clock) for own, rate in leaving.items()}
    shares = {rate: hardware(values[rate] / clock) for rate in chain.numbers(Kind.TIMED)}
    timed = {i: [(stays[own], i), *((shares[r], to) for r, to in chain.nodes[i].edges)] for i, own in rates.items()}
    heights = [0] * len(chain.nodes)
    instant: dict[tuple[int, bool], dict[int, list[tuple[Any, int]]]] = {}
    chances = {p: hardware(values[p]) for p in chain.numbers(Kind.CHANCE)}
    for i, node in reversed(list(enumerate(chain.nodes))):
        if node.kind in (Kind.CHANCE, Kind.CHOICE):
            heights[i] = 1 + max(heights[to] for _, to in node.edges)
            edges = [(chances.get(p, 1), to) for p, to in node.edges]
            instant.setdefault((heights[i], node.kind is Kind.CHOICE), {})[i] = edges
    others = [_layer(Kind.CHOICE if key[1] else Kind.CHANCE, instant[key]) for key in sorted(instant)]
    return clock, _layer(Kind.TIMED, timed) if timed else None, others


def _step(table: Any, layer: _Layer, half: int) -> None:
    """The first `half` of the columns are the least values, and the last `half` the greatest."""
    ahead = table[layer.targets]
    if layer.kind is Kind.CHOICE:
        table[layer.nodes, :half] = np.minimum.reduceat(ahead[:, :half], layer.starts)
        table[layer.nodes, half:] = np.maximum.reduceat(ahead[:, half:], layer.starts)
    else:
        table[layer.nodes] = np.add.reduceat(ahead * layer.weights, layer.starts)


def by_uniformisation(
    chain: Chain, outcomes: Sequence[int], values: Mapping[Term, Fraction], when: Fraction
) -> dict[int, Interval]:
    clock, timed, instant = _layers(chain, values)
    own = np.array([node.outcome for node in chain.nodes])[:, None]
    is_open = np.array([node.kind is Kind.UNEXPLORED for node in chain.nodes])[:, None]
    wanted, half = np.array(outcomes), len(outcomes)
    table = ((own == wanted) & ~is_open).astype(np.longdouble)
    if chain.has(Kind.CHOICE) or chain.has(Kind.UNEXPLORED):  # what has failed stays failed
        table = np.hstack([table, np.where(is_open, own & wanted == own, table)])
    sums, ticks = np.zeros(table.shape[1], dtype=np.longdouble), 0
    deadline = time.monotonic() + current.seconds_left() * _SHARE_OF_THE_TIME
    with flint.ctx.workprec(256), np.errstate(under="ignore"):
        mean = ball(clock * when)
        weight, left = (-mean).exp(), flint.arb(1)
        while True:
            current.report(f"step {ticks:,} through a dynamic module")
            for layer in instant:
                _step(table, layer, half)
            sums += np.longdouble(weight.mid().str(40, radius=False)) * table[0]
            left, ticks = left - weight, ticks + 1
            weight *= mean / ticks
            if left < max(float(sums[-half:].min()) * _NEGLIGIBLE, 1e-60) or time.monotonic() > deadline:
                break
            if timed:
                _step(table, timed, half)
        tail = interval(left).high
    widest = max(len(node.edges) for node in chain.nodes) + 4
    limits = np.finfo(np.longdouble)
    # (1 + u)**k and its inverse lie within 2ku of 1, as long as ku is at most 1/2. An underflow errs by at most `tiny`.
    roundings = (ticks + 1) * (widest * (len(instant) + 1) + 4)
    error = 2 * roundings * Fraction(*limits.eps.as_integer_ratio())
    lost = roundings * max(Fraction(*limits.tiny.as_integer_ratio()), Fraction(1, 2**1100))
    exact = [Fraction(*value.as_integer_ratio()) for value in sums]
    return {
        outcome: Interval(low * (1 - error) - lost, high * (1 + error) + lost + tail).clipped().rounded()
        for outcome, low, high in zip(outcomes, exact[:half], exact[-half:], strict=True)
    }
