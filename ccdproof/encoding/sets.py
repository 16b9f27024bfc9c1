"""Claims about sets. Each says that some event is empty, and an outcome of weight 0 still counts.

Each such claim gets a flag. A true flag bars its event's outcomes from the space; a false one has a
witness: an outcome in its event that no true flag bars.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from ccdproof.core import build
from ccdproof.core.basis import Basis
from ccdproof.core.errors import LimitError
from ccdproof.core.overlaps import shortened
from ccdproof.core.polarity import FALLS, RISES, Polarity, polarities
from ccdproof.core.support import one_state_each
from ccdproof.core.terms import ALWAYS, CLAIM, EVENT, TRUE, Op, Role, Term, truth, variable
from ccdproof.core.walk import substitute, variables
from ccdproof.smt.session import Session, Turn
from ccdproof.smt.smtlib import Status

_MOST_SPELLED_OUT = 10


class SetClaims:
    def __init__(self, assertions: Sequence[Term], model: Basis, session: Session) -> None:
        self._model = model
        self.flags: dict[Term, Term] = {}
        self.constraints: list[Term] = []
        self.witnesses: list[tuple[Term, dict[Term, Term]]] = []  # when each is needed, and its copy of each event
        moves = polarities(assertions, lambda term: () if term.type == EVENT else term.args)
        helpful = {claim.args[0]: polarity for claim, polarity in moves.items() if claim.op is Op.EMPTY}
        # Components span every combination, so only an event with a given one in it can be barred.
        barrable = any(
            RISES in polarity and any(atom not in model.components for atom in variables((event,), EVENT))
            for event, polarity in helpful.items()
        )
        for index, event in enumerate(helpful):
            self.flags[event] = (
                variable(f"empty#{index}", CLAIM, Role.AUXILIARY) if barrable else self._settle(event, session)
            )
        self.barrable = list(helpful) if barrable else []
        if barrable:
            self._encode(helpful, session)

    def _settle(self, event: Term, session: Session) -> Term:
        """With no outcome barred, an event is empty only if logic says so."""
        event = shortened(event, self._model.states_of)
        question = [event, *one_state_each((event,), self._model.states_of)]
        answer = session.ask(question, Turn("an event is empty"))
        if answer.status is Status.UNKNOWN:
            raise LimitError("Z3 could not decide whether an event is empty")
        if answer.status is Status.SAT:
            session.evidence.setdefault(answer.text, ("an event is not empty", answer.status))
        return truth(answer.status is Status.UNSAT)

    def _encode(self, helpful: dict[Term, Polarity], session: Session) -> None:
        atoms = variables(self.flags, EVENT)
        self._components = self._model.components_of(atoms)
        self._givens = [atom for atom in atoms if atom not in self._model.components]
        for event, flag in self.flags.items():
            if self._components and not set(variables((event,), EVENT)) & set(self._givens):
                self.constraints.append(build.eq(flag, self._settle(event, session)))
        self._add_witness(TRUE, ALWAYS)  # a sample space is never empty
        for event, polarity in helpful.items():
            if FALLS in polarity:
                self._add_witness(build.negate(self.flags[event]), event)
        # Leaving this out for many components only admits more cases, so proofs stay sound.
        if 0 < len(self._components) <= _MOST_SPELLED_OUT:
            units = dict.fromkeys(self._model.states_of(atom) or (atom, None) for atom in self._components)
            for pick in itertools.product(*units):
                literals = (atom if atom in pick else build.negate(atom) for atom in self._components)
                self._add_witness(TRUE, build.all_of(literals, EVENT))

    def _add_witness(self, needed: Term, event: Term) -> None:
        copies = {
            atom: variable(f"{atom.value}#{len(self.witnesses)}", EVENT, Role.AUXILIARY)
            for atom in self._givens + self._components
        }
        facts = [event, *one_state_each(self._components, self._model.states_of)]
        facts += [build.implies(flag, build.negate(barred)) for barred, flag in self.flags.items()]
        self.constraints.append(build.implies(needed, substitute(build.all_of(facts), copies)))
        self.witnesses.append((needed, copies))
