"""Variable orders for decision diagrams. Each is a depth-first walk; they differ in which input goes first."""

from __future__ import annotations

import itertools
from collections.abc import Callable

from ccdproof.quantify.bdd.graph import Graph

_MASK_BITS = 4096  # modules share them beyond that, or memory would grow with the square of the model
Priority = dict[int, float]
Heuristic = Callable[[Graph, list[int], set[int]], Priority]


def supports(graph: Graph, live: list[int], modules: set[int]) -> dict[int, int]:
    """For each gate, how many largest modules it depends on. In a huge graph that is only an estimate, from below."""
    masks: dict[int, int] = {}
    sizes = {}
    bits = itertools.cycle([1 << position for position in range(min(len(modules), _MASK_BITS))])
    for node in live:
        mask = 0
        for literal in graph.inputs[node]:
            mask |= masks[literal >> 1]
        sizes[node] = mask.bit_count()
        masks[node] = next(bits) if node in modules else mask
    return sizes


def most_influential_first(graph: Graph, live: list[int], modules: set[int]) -> Priority:
    """Each gate shares its weight among its inputs, so inputs that are used often and high up come first."""
    weight = dict.fromkeys((0, *live), 0.0)
    for root in graph.roots:
        weight[root >> 1] += 1
    for node in reversed(live):
        inputs = graph.inputs[node]
        share = (1 if node in modules else weight[node]) / max(len(inputs), 1)
        for literal in inputs:
            weight[literal >> 1] += share
    # Among equals a variable goes first: below a gate, it would be added to every path through it.
    return {node: share * (1 + 1e-9) + 1e-300 if node in graph.atoms else share for node, share in weight.items()}


def largest_first(graph: Graph, live: list[int], modules: set[int]) -> Priority:
    """Before the largest gate come only the modules that nothing else uses, which cost one node each there."""
    sizes, parents = supports(graph, live, modules), graph.parents(live)
    return {
        node: sizes[node] if node not in modules else float("inf") if len(parents[node]) == 1 else 1 for node in live
    }


def smallest_first(graph: Graph, live: list[int], modules: set[int]) -> Priority:
    return {node: 0 if node in modules else -size for node, size in supports(graph, live, modules).items()}


HEURISTICS: tuple[Heuristic, ...] = (most_influential_first, largest_first, smallest_first)


def variable_order(graph: Graph, priority: Priority, stand_ins: set[int]) -> list[int]:
    """The variables, and the `stand_ins`: modules that count as variables, each above all that is inside it."""
    order: list[int] = []
    seen = {0}

    def walk(pending: list[int]) -> None:
        while pending:
            node = pending.pop()
            if node not in seen:
                seen.add(node)
                if node in stand_ins or node in graph.atoms:
                    order.append(node)
                else:
                    pending += by_priority(graph.inputs[node])

    def by_priority(literals: tuple[int, ...] | list[int]) -> list[int]:
        return sorted([literal >> 1 for literal in reversed(literals) if literal > 1], key=priority.__getitem__)

    walk(by_priority(graph.roots))
    for node in order:
        walk(by_priority(graph.inputs[node]))
    return order
