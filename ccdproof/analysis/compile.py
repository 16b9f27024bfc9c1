"""Events to a circuit that sums their probabilities. Trusted for numbers."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Mapping, Sequence

from oxidd.bcdd import BCDDFunction

from ccdproof.analysis.bdd import Budget, Diagrams, build_diagrams
from ccdproof.analysis.circuit import Circuit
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
    """Reads the nodes from OxiDD's DDDMP dump, which is far quicker than visiting them one by one."""
    atoms = diagrams.graph.atoms
    inner = [node for node in diagrams.order if node not in atoms]
    with tempfile.NamedTemporaryFile(suffix=".dddmp") as file:
        diagrams.manager.export_dddmp(file.name, [*roots, *map(diagrams.gates.__getitem__, inner)], ascii=True)
        fields = {key: values for key, *values in map(bytes.split, iter(file.readline, b".nodes\n"))}
        file.readline()  # the constant
        table = file.read(os.fstat(file.fileno()).st_size - file.tell() - len(b".end\n"))
    ids = [int(text) for text in fields.get(b".rootids", ())]
    module_roots = dict(zip(inner, ids[len(roots) :], strict=True))
    tested = [diagrams.order[int(level)] for level in fields.get(b".ids", ())]
    return Circuit(
        table,
        int(fields[b".nnodes"][0]),
        [atoms[node] if node in atoms else module_roots[node] for node in tested],
        ids[: len(roots)],
        states_of,
    )
