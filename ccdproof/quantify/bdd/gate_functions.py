"""Builds binary decision diagrams for a gate graph with OxiDD, racing several variable orders."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import NamedTuple

from oxidd.bcdd import BCDDFunction
from oxidd.util import DDMemoryError

from ccdproof.core.terms import Term
from ccdproof.quantify.bdd.graph import Graph
from ccdproof.quantify.bdd.manager import most_nodes, new_manager, too_large
from ccdproof.quantify.bdd.ordering import HEURISTICS, supports, variable_order
from ccdproof.quantify.bdd.rewrite import modules
from ccdproof.workers import current

_TRIAL_NODES = 400_000
_EXTENDED_TRIAL_NODES = 8 * _TRIAL_NODES
_SECOND_ROUND_NODES = 12_000_000
_GATES_PER_DOUBLING = 10
_THREADS = 2
_GATES_BETWEEN_REPORTS = 50


class Budget(NamedTuple):
    """The sets of failures whose costs sum to at most `most`."""

    costs: Mapping[Term, int]
    most: int


class GateFunctions:
    """The diagrams of a graph's gates under one variable order."""

    def __init__(self, graph: Graph, order: list[int], capacity: int, budgets: Sequence[Budget] = ()) -> None:
        self.graph = graph
        self.order = order
        cache = 1 << min(max((capacity // 8).bit_length(), 10), 20 if capacity <= _SECOND_ROUND_NODES else 23)
        self.manager = new_manager(len(order), capacity, cache, 1 if capacity <= _TRIAL_NODES else _THREADS)
        self.variables = {node: self.manager.var(level) for level, node in enumerate(order)}
        self.gates: dict[int, BCDDFunction] = {0: self.manager.true()}
        self._top_level = {node: level for level, node in enumerate(order)}
        self._turn: dict[int, int] = {}  # in which each gate was built, unless it counts as a variable
        self.is_truncated = bool(budgets)
        self._care = [self._within(budget) for budget in budgets]

    def _within(self, budget: Budget) -> BCDDFunction:
        false, within = self.manager.false(), [self.manager.true()] * (min(budget.most, sum(budget.costs.values())) + 1)
        for node in reversed(self.order):
            cost, fails = budget.costs[self.graph.atoms[node]], self.variables[node]
            within = [
                fails.ite(within[left - cost] if left >= cost else false, same) for left, same in enumerate(within)
            ]
        return within[-1]

    def function(self, literal: int) -> BCDDFunction:
        """What the literal is to the gates above it; for a module, its variable."""
        node = literal >> 1
        plain = self.variables[node] if node in self.variables else self.gates[node]
        return ~plain if literal & 1 else plain

    def add(self, gate: int) -> None:
        """Raises `DDMemoryError` if there is no room."""
        literals = sorted(self.graph.inputs[gate], key=lambda literal: self._top_level[literal >> 1], reverse=True)
        parts = [self.function(literal) for literal in literals]
        for care in self._care:
            parts = [reduce(BCDDFunction.__and__, parts, care)]
        # The input that was built last is likely to be the largest, so it is joined only once, at the end.
        turns = [self._turn.get(literal >> 1, 0) for literal in literals]
        largest = [parts.pop(turns.index(max(turns)))] if parts[2:] and any(turns) else []
        self.gates[gate] = _in_pairs([_in_pairs(parts), *largest])
        if gate not in self.variables:
            self._turn[gate] = len(self._turn) + 1
        self._top_level.setdefault(gate, self._top_level[literals[-1] >> 1])


def _in_pairs(parts: list[BCDDFunction]) -> BCDDFunction:
    """Their conjunction."""
    while len(parts) > 1:
        odd_one = parts[-1:] if len(parts) % 2 else []
        parts = [a & b for a, b in zip(parts[::2], parts[1::2], strict=False)] + odd_one
    return parts[0]


def schedule(graph: Graph, live: list[int], modular: set[int]) -> list[int]:
    """The gates, those with the fewest variables first: how far an order gets on these foretells the rest."""
    sizes = supports(graph, live, modular)
    for node in live:
        sizes[node] = max([sizes[node], *[sizes[literal >> 1] for literal in graph.inputs[node]]])
    return sorted((node for node in live if graph.inputs[node]), key=sizes.__getitem__)


def _reach(capacity: int, larger: int) -> float:
    """About how many more gates fit in the larger room."""
    return _GATES_PER_DOUBLING * math.log2(larger / capacity)


def build_gate_functions(graph: Graph, *, with_modules: bool, budgets: Sequence[Budget] = ()) -> GateFunctions:
    """With `with_modules`, each module has a diagram of its own and is one variable in those above it.

    Diagrams that are not small are cut down to the `budgets`, gate by gate.
    """
    live = graph.live()
    modular = modules(graph, live)
    gates = schedule(graph, live, modular)
    stand_ins = modular if with_modules else set()
    kept = stand_ins | {root >> 1 for root in graph.roots}
    parents = graph.parents(live)

    def attempt(order: list[int], capacity: int) -> GateFunctions | int:
        """The diagrams, or how many gates there was room for."""
        diagrams = GateFunctions(graph, order, min(capacity, most_nodes()), budgets if capacity > _TRIAL_NODES else ())
        uses = {node: len(parents[node]) for node in gates}
        for done, gate in enumerate(gates):
            if capacity > _TRIAL_NODES and (
                done % _GATES_BETWEEN_REPORTS == 0 or len(gates) - done < _GATES_BETWEEN_REPORTS
            ):
                current.report(
                    f"gate {done + 1:,} of {len(gates):,}, {diagrams.manager.approx_num_inner_nodes():,} diagram nodes"
                )
            try:
                diagrams.add(gate)
            except DDMemoryError:
                return done
            for node in (literal >> 1 for literal in graph.inputs[gate]):
                if node in uses and node not in kept:
                    uses[node] -= 1
                    if not uses[node]:
                        del diagrams.gates[node]
        return diagrams

    ranked: list[tuple[int, list[int]]] = []
    for heuristic in HEURISTICS[:2]:
        order = variable_order(graph, heuristic(graph, live, modular), stand_ins)
        outcome = attempt(order, _TRIAL_NODES)
        # If the first nearly got there, it is likelier to finish with more room than the second is without.
        if (
            not ranked
            and isinstance(outcome, int)
            and len(gates) - outcome <= _reach(_TRIAL_NODES, _EXTENDED_TRIAL_NODES)
        ):
            extended = attempt(order, _EXTENDED_TRIAL_NODES)
            outcome = extended if isinstance(extended, GateFunctions) else outcome
        if isinstance(outcome, GateFunctions):
            return outcome
        ranked.append((outcome, order))
    capacity = _TRIAL_NODES
    for larger in (min(_SECOND_ROUND_NODES, most_nodes()), most_nodes()):
        leaders, ranked = sorted(ranked, key=lambda entry: -entry[0]), []
        # An order with many gates to go would only fill the memory, and take minutes over it.
        reach = len(gates) if capacity == _TRIAL_NODES else _reach(capacity, larger)
        for order in (order for done, order in leaders if larger > capacity and len(gates) - done <= reach):
            outcome = attempt(order, larger)
            if isinstance(outcome, GateFunctions):
                return outcome
            ranked.append((outcome, order))
        capacity = max(capacity, larger)
    raise too_large()
