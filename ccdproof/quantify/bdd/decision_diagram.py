"""One decision diagram for some events, for questions about their logic."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import reduce

from oxidd.bcdd import BCDDFunction
from oxidd.util import BooleanOperator

from ccdproof.core import build
from ccdproof.core.polarity import FALLS, RISES, Polarity, polarities
from ccdproof.core.space import Occurring
from ccdproof.core.support import States
from ccdproof.core.terms import EVENT, Term
from ccdproof.core.walk import substitute, variables
from ccdproof.quantify.bdd.gate_functions import Budget, build_gate_functions
from ccdproof.quantify.bdd.graph import graph_of
from ccdproof.quantify.bdd.rewrite import simplified


class DecisionDiagram:
    """Each variable is a failure. A multi-state component works when none of its other states holds."""

    def __init__(
        self,
        events: Sequence[Term],
        states_of: States,
        certain: Mapping[Term, bool] | None = None,
        budgets: Sequence[Budget] = (),
    ) -> None:
        """With `budgets`, its functions need be right only for the sets of failures that keep within them all."""
        self.units = list(dict.fromkeys(filter(None, map(states_of, variables(events, EVENT)))))
        working = {states[0]: build.negate(build.any_of(states[1:], EVENT)) for states in self.units}
        exclusive = [build.vote(0, 1, states[1:]) for states in self.units]
        roots = [substitute(event, working) if working else event for event in events]
        graph = simplified(graph_of([*roots, *exclusive], lambda _: (), certain or {}))
        self.diagrams = build_gate_functions(graph, with_modules=False, budgets=budgets)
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

    def polarity(self, event: Term, atom: Term) -> Polarity:
        """It rises if a failure, in place of the working state, can bring it about, and falls if one can prevent it."""
        function = self.functions[event]
        failed, working = self.given(function, atom, True), self.given(function, atom, False)
        valid = self.given(self.valid, atom, True)
        causes, prevents = failed & ~working & valid, working & ~failed & valid
        return Polarity.of(rises=causes.satisfiable(), falls=prevents.satisfiable())

    def is_coherent(self, event: Term) -> bool:
        """Whether no failure can prevent the event. Most trees show that by having no complement in them."""
        plain = not self.units and all(polarity is RISES for polarity in polarities([event]).values())
        return plain or not any(FALLS in self.polarity(event, atom) for atom in self.atoms)

    def outcome_in(self, event: Term) -> Occurring | None:
        cube = (self.functions[event] & self.valid).pick_cube()
        if cube is None:
            return None
        failed = {atom for atom, value in zip(self.atoms, cube, strict=True) if value}
        return frozenset(failed | {states[0] for states in self.units if failed.isdisjoint(states)})
