"""Events to a circuit that sums their probabilities. Trusted for numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from oxidd.bcdd import BCDDFunction

from ccdproof.analysis.bdd import Budget, Diagrams, build_diagrams
from ccdproof.analysis.circuit import Circuit
from ccdproof.analysis.dump import dump_nodes
from ccdproof.analysis.graph import graph_of
from ccdproof.analysis.rewrite import simplified
from ccdproof.core.support import States
from ccdproof.core.terms import Term


def compile_events(
    events: Sequence[Term], states_of: States, certain: Mapping[Term, bool] | None = None, budget: Budget | None = None
) -> Circuit:
    """`certain` gives the components that are to be taken as constants."""
    budget = budget or Budget()
    graph = simplified(graph_of(events, states_of, certain or {}))
    diagrams = build_diagrams(graph, budget, with_modules=True)
    budget.report("summing probabilities")
    return circuit_of(diagrams, [diagrams.function(root) for root in graph.roots], states_of)


def circuit_of(diagrams: Diagrams, roots: Sequence[BCDDFunction], states_of: States) -> Circuit:
    atoms = diagrams.graph.atoms
    modules = [node for node in diagrams.order if node not in atoms]
    dump = dump_nodes(diagrams.manager, [*roots, *(diagrams.gates[module] for module in modules)])
    module_roots = dict(zip(modules, dump.roots[len(roots) :], strict=True))
    tested = [diagrams.order[level] for level in dump.levels]
    tests = [atoms[node] if node in atoms else module_roots[node] for node in tested]
    return Circuit(dump.table, dump.size, tests, dump.roots[: len(roots)], states_of)
