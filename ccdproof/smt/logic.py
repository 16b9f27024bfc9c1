"""Many Boolean questions about the same events, put to one incremental Z3 solver."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import z3

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.support import States, one_state_each
from ccdproof.core.terms import EVENT, Role, Term, variable
from ccdproof.smt.smtlib import script
from ccdproof.smt.z3_server import load


class Logic:
    """This runs in the calling process, so call it from a worker that has a time limit."""

    def __init__(self, events: Sequence[Term], states_of: States) -> None:
        flags = {
            event: variable(f"event {index}", EVENT, Role.AUXILIARY)
            for index, event in enumerate(dict.fromkeys(events))
        }
        definitions = [build.eq(flag, event) for event, flag in flags.items()]
        text, _, order = script(definitions + one_state_each(events, states_of))
        self._solver = z3.SolverFor("QF_FD")
        load(self._solver, text)
        self._symbols = {term: z3.Bool(f"v{index}") for index, term in enumerate(order)}
        own = set(flags.values())
        self._atoms = {term: symbol for term, symbol in self._symbols.items() if term not in own}
        self._symbols |= {event: self._symbols[flag] for event, flag in flags.items() if event not in self._atoms}
        self._negations: dict[Term, Any] = {}
        self._working = {atom for atom in self._atoms if states_of(atom)[:1] == (atom,)}

    def _negation(self, event: Term) -> Any:
        if event not in self._negations:
            self._negations[event] = z3.Not(self._symbols[event])
        return self._negations[event]

    def possible(self, occur: Iterable[Term], absent: Iterable[Term] = ()) -> bool:
        """Whether some outcome is in all of `occur` and none of `absent`: known events, or their atoms."""
        literals = [self._symbols[event] for event in occur] + [self._negation(event) for event in absent]
        # z3py's check() casts each literal in Python, which would take longer than solving.
        array = (z3.Ast * len(literals))(*[literal.as_ast() for literal in literals])
        status = z3.Z3_solver_check_assumptions(self._solver.ctx.ref(), self._solver.solver, len(literals), array)
        if status == z3.Z3_L_UNDEF:
            raise LimitError(f"Z3 gave up: {self._solver.reason_unknown()}")
        return bool(status == z3.Z3_L_TRUE)

    def minimal(self, event: Term) -> frozenset[Term] | None:
        """An outcome in the event such that no subset of its failures is one; None if the event is empty."""
        if not self.possible([event]):
            return None
        outcome = self._outcome(self._atoms)
        needed: set[Term] = set()
        stride = len(outcome)
        while doubtful := [atom for atom in outcome if atom not in needed and atom not in self._working]:
            absent = [atom for atom in self._atoms if atom not in outcome and atom not in self._working]
            # Drop many at once while that works, and one at a time to learn which are needed.
            if self.possible([event], [*absent, *doubtful[:stride]]):
                outcome, stride = self._outcome([*outcome, *self._working]), 2 * stride
            elif stride > 1:
                stride = max(min(stride, len(doubtful)) // 2, 1)
            else:
                needed.add(doubtful[0])
        return frozenset(outcome)

    def _outcome(self, atoms: Iterable[Term]) -> dict[Term, None]:
        model = self._solver.model()
        return {atom: None for atom in atoms if z3.is_true(model.eval(self._atoms[atom]))}
