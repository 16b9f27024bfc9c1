"""Events to a circuit that sums their probabilities."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from oxidd.bcdd import BCDDFunction

from ccdproof.core.support import States
from ccdproof.core.terms import Term
from ccdproof.quantify.bdd.circuit import Circuit
from ccdproof.quantify.bdd.dump import dump_nodes
from ccdproof.quantify.bdd.gate_functions import GateFunctions, build_gate_functions
from ccdproof.quantify.bdd.graph import graph_of
from ccdproof.quantify.bdd.rewrite import simplified
from ccdproof.workers import current


def compile_events(events: Sequence[Term], states_of: States, certain: Mapping[Term, bool] | None = None) -> Circuit:
    """`certain` gives the components that are to be taken as constants."""
    return circuit_of_roots(by_modules(events, states_of, certain or {}), states_of)


def by_modules(events: Sequence[Term], states_of: States, certain: Mapping[Term, bool]) -> GateFunctions:
    return build_gate_functions(simplified(graph_of(events, states_of, certain)), with_modules=True)


def circuit_of_roots(diagrams: GateFunctions, states_of: States) -> Circuit:
    current.report("summing probabilities")
    return circuit_of(diagrams, [diagrams.function(root) for root in diagrams.graph.roots], states_of)


def circuit_of(diagrams: GateFunctions, roots: Sequence[BCDDFunction], states_of: States) -> Circuit:
    atoms = diagrams.graph.atoms
    modules = [node for node in diagrams.order if node not in atoms]
    dump = dump_nodes(diagrams.manager, [*roots, *(diagrams.gates[module] for module in modules)])
    module_roots = dict(zip(modules, dump.roots[len(roots) :], strict=True))
    tested = [diagrams.order[level] for level in dump.levels]
    tests = [atoms[node] if node in atoms else module_roots[node] for node in tested]
    return Circuit(dump.table, dump.size, tests, dump.roots[: len(roots)], states_of)
