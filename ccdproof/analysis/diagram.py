"""One decision diagram for some events, for questions about their logic."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce

from oxidd.bcdd import BCDDFunction
from oxidd.util import BooleanOperator

from ccdproof.analysis.bdd import Budget, build_diagrams
from ccdproof.analysis.graph import graph_of
from ccdproof.analysis.rewrite import simplified
from ccdproof.core import build
from ccdproof.core.space import Occurring
from ccdproof.core.support import States
from ccdproof.core.terms import EVENT, Term
from ccdproof.core.walk import substitute, variables


class DecisionDiagram:
    """Each variable is a failure. A multi-state component works when none of its other states holds."""

    def __init__(
        self,
        events: Sequence[Term],
        states_of: States,
        certain: Mapping[Term, bool] | None = None,
        budget: Budget | None = None,
    ) -> None:
        self.units = list(dict.fromkeys(filter(None, map(states_of, variables(events, EVENT)))))
        working = {states[0]: build.negate(build.any_of(states[1:], EVENT)) for states in self.units}
        exclusive = [build.vote(0, 1, states[1:]) for states in self.units]
        roots = [substitute(event, working) if working else event for event in events]
        graph = simplified(graph_of([*roots, *exclusive], lambda _: (), certain or {}))
        self.diagrams = build_diagrams(graph, budget or Budget(), with_modules=False)
        self.manager = self.diagrams.manager
        self.atoms = [graph.atoms[node] for node in self.diagrams.order]
        self.levels = {atom: level for level, atom in enumerate(self.atoms)}
        functions = [self.diagrams.function(root) for root in graph.roots]
        self.functions = dict(zip(events, functions, strict=False))
        self.valid = reduce(BCDDFunction.__and__, functions[len(events) :], self.manager.true())

    def given(self, function: BCDDFunction, atom: Term, occurs: bool) -> BCDDFunction:
        if atom not in self.levels:
            return function
        variable = self.manager.var(self.levels[atom])
        return function.apply_exists(BooleanOperator.AND, variable if occurs else ~variable, variable)

    def effects(self, event: Term, atom: Term) -> tuple[bool, bool]:
        """Whether a failure, in place of the working state, can bring the event about; and can prevent it."""
        function = self.functions[event]
        failed, working = self.given(function, atom, True), self.given(function, atom, False)
        valid = self.given(self.valid, atom, True)
        return (failed & ~working & valid).satisfiable(), (working & ~failed & valid).satisfiable()

    def outcome_in(self, event: Term) -> Occurring | None:
        cube = (self.functions[event] & self.valid).pick_cube()
        if cube is None:
            return None
        failed = {atom for atom, value in zip(self.atoms, cube, strict=True) if value}
        return frozenset(failed | {states[0] for states in self.units if failed.isdisjoint(states)})
