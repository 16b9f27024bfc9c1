"""A theorem as a Coq proposition: its variables, what the language and the model add, its assumptions and its claim."""

from __future__ import annotations

from itertools import groupby

from ccdproof.certificates.expressions import COMPARE, IMPLIES, Printer, Text, call, type_text, written_out
from ccdproof.certificates.names import identifier
from ccdproof.core.domain import domain_of
from ccdproof.core.guards import guard
from ccdproof.core.model import Study
from ccdproof.core.terms import FALSE, Op, Term
from ccdproof.core.theorem import Theorem
from ccdproof.core.walk import conjuncts, postorder


class Printed:
    """If `is_vacuous`, the proposition is that nothing meets the hypotheses."""

    def __init__(self, theorem: Theorem, model: Study, *, is_vacuous: bool = False) -> None:
        self.components = model.components_of(theorem.terms)
        self.chances = {event: model.components[event].probability for event in self.components}
        self.premises = [
            *domain_of(model, theorem.terms).claims,
            *(assumption.term for assumption in theorem.assumptions),
            *conjuncts(map(guard, theorem.terms)),
        ]
        self.claim = FALSE if is_vacuous else theorem.claim
        self._model = model
        parts = list(postorder([*theorem.givens.values(), *self.components, *self.terms]))
        self.variables = [part for part in parts if part.op is Op.VAR]
        gates = {gate: name for name, gate in model.gates.items() if gate.args and gate.op is not Op.NOT}
        self._defined = [part for part in parts if part.op is Op.PARAM or part in gates]
        written = {term: gates.get(term) or term.value for term in (*self.variables, *self._defined)}
        self.names: dict[Term, str] = {}
        taken: set[str] = set()
        plain_ones_first = sorted(written, key=lambda term: identifier(written[term], ()) != written[term])
        for term in plain_ones_first:
            self.names[term] = identifier(written[term], taken)
            taken.add(self.names[term])
        self.renamings = {self.names[term]: name for term, name in written.items() if self.names[term] != name}
        self._print = Printer(self.names)

    @property
    def terms(self) -> list[Term]:
        return [*self.chances.values(), *self.premises, self.claim]

    def definition(self) -> str:
        binders = "".join(
            f" ({' '.join(self.names[term] for term in alike)} : {type_text(type_).text})"
            for type_, alike in groupby(self.variables, lambda term: term.type)
        )
        lets = [f"let {self.names[term]} := {self._print.spelled_out(term).text} in" for term in self._defined]
        hypotheses = [*self._no_list_is_empty(), *self._model_says(), *map(self._print, self.premises)]
        lines = [*lets, *(f"{hypothesis.within(IMPLIES)} ->" for hypothesis in hypotheses)]
        lines.append(self._print(self.claim).within(IMPLIES) + ".")
        return "\n    ".join([f"Definition statement : Prop :=\n  forall (Ω : space){binders},", *lines])

    def _no_list_is_empty(self) -> list[Text]:
        def claims(name: str, depth: int) -> list[str]:
            inner = f"{name}'"  # no other name has a prime
            deeper = claims(inner, depth - 1) if depth > 1 else []
            return [f"{name} <> []", *(f"(forall {inner}, In {inner} {name} -> {claim})" for claim in deeper)]

        lists = [term for term in self.variables if term.type.depth]
        return [Text(claim) for term in lists for claim in claims(self.names[term], term.type.depth)]

    def _model_says(self) -> list[Text]:
        if not self.components:
            return []
        units = dict.fromkeys(self._model.states_of(event) or (event,) for event in self.components)
        states = [
            written_out([*map(self._print, unit)]) if unit[1:] else call("two_states", self._print(unit[0]))
            for unit in units
        ]
        chances = (f"P {self.names[event]} = {self._print(p).within(COMPARE)}" for event, p in self.chances.items())
        return [call("components", written_out(states)), *map(Text, chances)]
