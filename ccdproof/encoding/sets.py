"""Claims about sets. Each says that some event is empty, and an outcome of weight 0 still counts. Trusted.

Each such claim gets a flag. A true flag bars its event's outcomes from the space; a false one has a
witness: an outcome in its event that no true flag bars.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.model import Model
from ccdproof.core.space import Occurring
from ccdproof.core.terms import ALWAYS, CLAIM, EVENT, FALSE, TRUE, Op, Term, truth, variable
from ccdproof.core.walk import fold, postorder, substitute, variables
from ccdproof.smt.logic import one_state_each
from ccdproof.smt.session import Session

_MOST_SPELLED_OUT = 10


def polarities(assertions: Sequence[Term]) -> dict[Term, set[bool]]:
    """For each event claimed empty: which truth values of that claim could help the assertions to hold."""
    order = list(postorder(assertions, children=lambda term: () if term.type == EVENT else term.args))
    helpful: dict[Term, set[bool]] = {term: set() for term in order}
    for term in assertions:
        helpful[term].add(True)
    for term in reversed(order):
        for arg in () if term.type == EVENT else term.args:
            if term.op is Op.NOT:
                helpful[arg] |= {not way for way in helpful[term]}
            else:
                helpful[arg] |= helpful[term] if term.op in (Op.AND, Op.OR) else {False, True}
    return {term.args[0]: helpful[term] for term in order if term.op is Op.EMPTY}


def holds_in(event: Term, occurring: Occurring) -> bool:
    def visit(term: Term, args: list[Term]) -> Term:
        return truth(term in occurring, EVENT) if term.op is Op.VAR else build.simplify(term, args)

    return fold(event, visit, {}) is ALWAYS


class SetClaims:
    def __init__(self, assertions: Sequence[Term], model: Model, session: Session) -> None:
        self._model = model
        self.flags: dict[Term, Term] = {}
        self.examples: list[Occurring] = []  # outcomes in the events whose flags are simply false
        self.constraints: list[Term] = []
        self._witnesses: list[tuple[Term, dict[Term, Term]]] = []
        helpful = polarities(assertions)
        # Components span every combination, so only an event with a given one in it can be barred.
        barrable = [
            event
            for event, ways in helpful.items()
            if True in ways and any(atom not in model.components for atom in variables((event,), EVENT))
        ]
        for index, event in enumerate(helpful):
            self.flags[event] = variable(f"empty#{index}", CLAIM) if barrable else self._settle(event, session)
        self.barrable = list(helpful) if barrable else []
        if barrable:
            self._encode(helpful, session)

    def _settle(self, event: Term, session: Session) -> Term:
        """With no outcome barred, an event is empty only if logic says so."""
        question = [event, *one_state_each((event,), self._model.states_of)]
        answer = session.ask(question, "an event is empty", keep="sat unsat")
        if answer.status == "unknown":
            raise LimitError("Z3 could not decide whether an event is empty")
        if answer.status == "unsat":
            return TRUE
        self.examples.append(frozenset(atom for atom, value in answer.values.items() if value is ALWAYS))
        return FALSE

    def _encode(self, helpful: dict[Term, set[bool]], session: Session) -> None:
        atoms = variables(self.flags, EVENT)
        self._components = self._model.components_of(atoms)
        self._givens = [atom for atom in atoms if atom not in self._model.components]
        for event, flag in self.flags.items():
            if self._components and not set(variables((event,), EVENT)) & set(self._givens):
                self.constraints.append(build.eq(flag, self._settle(event, session)))
        self._add_witness(TRUE, ALWAYS)  # a sample space is never empty
        for event, ways in helpful.items():
            if False in ways:
                self._add_witness(build.negate(self.flags[event]), event)
        # Leaving this out for many components only admits more cases, so proofs stay sound.
        if 0 < len(self._components) <= _MOST_SPELLED_OUT:
            units = dict.fromkeys(self._model.states_of(atom) or (atom, None) for atom in self._components)
            for pick in itertools.product(*units):
                literals = (atom if atom in pick else build.negate(atom) for atom in self._components)
                self._add_witness(TRUE, build.all_of(literals, EVENT))

    def _add_witness(self, needed: Term, event: Term) -> None:
        copies = {
            atom: variable(f"{atom.value}#{len(self._witnesses)}", EVENT) for atom in self._givens + self._components
        }
        facts = [event, *one_state_each(self._components, self._model.states_of)]
        facts += [build.implies(flag, build.negate(barred)) for barred, flag in self.flags.items()]
        self.constraints.append(build.implies(needed, substitute(build.all_of(facts), copies)))
        self._witnesses.append((needed, copies))

    def barred(self, values: dict[Term, Term]) -> list[Term]:
        return [event for event in self.barrable if values.get(self.flags[event]) is TRUE]

    def witnesses(self, values: dict[Term, Term]) -> list[Occurring]:
        """The outcomes that must exist, in a solver's model."""
        if not self.barrable:
            return self.examples
        return [
            frozenset(atom for atom, copy in copies.items() if values.get(copy) is ALWAYS)
            for needed, copies in self._witnesses
            if needed is TRUE or values.get(needed.args[0]) is not TRUE
        ]
