"""Rigorous bounds for events whose decision diagram is too large.

Each gate gets a pair of diagrams, one inside it and one around it. They are the same diagram as long
as that stays small. Beyond that, an input that does not fit is left out of the outer one, and empties
the inner one. The inequalities of Fréchet and Harris, on the inputs' bounds, tighten what the pair gives.
"""

from __future__ import annotations

import math
from fractions import Fraction

from oxidd.bcdd import BCDDFunction
from oxidd.util import DDMemoryError

from ccdproof.core.polarity import EITHER, NEITHER, RISES, Polarity
from ccdproof.core.terms import Op
from ccdproof.quantify.bdd.circuit import HARDWARE_DIGITS
from ccdproof.quantify.bdd.compile import circuit_of
from ccdproof.quantify.bdd.gate_functions import GateFunctions, schedule
from ccdproof.quantify.bdd.graph import Graph, graph_of
from ccdproof.quantify.bdd.ordering import HEURISTICS, variable_order
from ccdproof.quantify.bdd.rewrite import modules, simplified
from ccdproof.quantify.quantifier import Quantifier
from ccdproof.reals.enclose import Encloser
from ccdproof.reals.interval import UNIT, Interval
from ccdproof.workers import current

_LARGEST_DIAGRAM = 30_000
_CAPACITY = 3_000_000
_Pair = tuple[BCDDFunction, BCDDFunction]


def rough_encloser(quantifier: Quantifier) -> Encloser:
    """Each variable order gives bounds of its own, and all of them hold."""
    graph = simplified(graph_of(quantifier.events, quantifier.model.states_of, quantifier.certain))
    live = graph.live()
    modular = modules(graph, live)
    known: dict[int, Interval] = {}
    for number, heuristic in enumerate(HEURISTICS, 1):
        current.report(f"bounding, pass {number} of {len(HEURISTICS)}")
        order = variable_order(graph, heuristic(graph, live, modular), set())
        diagrams = GateFunctions(graph, order, _CAPACITY)
        for node, span in _from_diagrams(diagrams, schedule(graph, live, modular), quantifier).items():
            known[node] = span.meet(known.get(node, UNIT))
        if all(known[root >> 1].has_digits(12) for root in graph.roots):
            break
    _tighten(graph, live, known)
    found = {event: _of(known, root) for event, root in zip(quantifier.events, graph.roots, strict=True)}
    return Encloser(lambda term: found.get(term.args[0]) if term.op is Op.P else quantifier.box.get(term))


def _of(known: dict[int, Interval], literal: int) -> Interval:
    span = known.get(literal >> 1, UNIT)
    return span.complement() if literal & 1 else span


def _from_diagrams(diagrams: GateFunctions, gates: list[int], quantifier: Quantifier) -> dict[int, Interval]:
    """Bounds for the roots, the gates that did not fit, and their inputs."""
    graph, manager = diagrams.graph, diagrams.manager
    pairs: dict[int, _Pair] = {node: (f, f) for node, f in {0: manager.true(), **diagrams.variables}.items()}
    wanted = {root >> 1 for root in graph.roots}

    def both(a: BCDDFunction, b: BCDDFunction) -> BCDDFunction | None:
        try:
            result = a & b
        except DDMemoryError:
            manager.gc()
            return None
        return result if result.node_count() <= _LARGEST_DIAGRAM else None

    for gate in gates:
        inner = outer = manager.true()
        parts = [_signed(pairs[literal >> 1], literal) for literal in graph.inputs[gate]]
        for part_inner, part_outer in sorted(parts, key=lambda pair: pair[1].node_count()):
            exact = inner == outer and part_inner == part_outer
            wide = both(outer, part_outer)
            narrow = wide if exact else both(inner, part_inner)
            inner, outer = manager.false() if narrow is None else narrow, outer if wide is None else wide
        pairs[gate] = (inner, outer)
        if inner != outer:
            wanted |= {gate, *(literal >> 1 for literal in graph.inputs[gate])}
    nodes = list(wanted)
    circuit = circuit_of(diagrams, [f for node in nodes for f in pairs[node]], quantifier.model.states_of)
    values = circuit.enclose(quantifier.chances(circuit.atoms), HARDWARE_DIGITS)
    return {node: Interval(values[2 * i].low, values[2 * i + 1].high) for i, node in enumerate(nodes)}


def _signed(pair: _Pair, literal: int) -> _Pair:
    return (~pair[1], ~pair[0]) if literal & 1 else pair


def _tighten(graph: Graph, live: list[int], known: dict[int, Interval]) -> None:
    support: dict[int, int] = {}
    trend: dict[int, Polarity] = {}  # how a node can move as any one variable rises
    for node in live:
        support[node], trend[node] = (1 << node, RISES) if node in graph.atoms else (0, NEITHER)
        groups: list[tuple[int, Fraction]] = []  # inputs that share variables, and their least upper bound
        for literal in graph.inputs[node]:
            source, is_complemented = divmod(literal, 2)
            trend[node] |= trend[source].flipped() if is_complemented else trend[source]
            mask, high = support[source], _of(known, literal).high
            support[node] |= mask
            for other in [group for group in groups if group[0] & mask]:
                groups.remove(other)
                mask, high = mask | other[0], min(high, other[1])
            groups.append((mask, high))
        if groups and node in known:
            lows = [_of(known, literal).low for literal in graph.inputs[node]]
            # Events that all rise, or all fall, with every variable are positively correlated.
            correlated = trend[node] is not EITHER or len(groups) == len(lows)
            low = math.prod(lows) if correlated else sum(lows) - len(lows) + 1
            high = Fraction(math.prod(high for _, high in groups))
            known[node] = known[node].meet(Interval(Fraction(low), high)).rounded()
