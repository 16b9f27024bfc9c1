"""Counterexamples to a theorem in which some given events stand for events made of the other givens."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ccdproof.core.errors import InternalError
from ccdproof.core.results import Counterexample
from ccdproof.core.terms import EVENT, Term
from ccdproof.core.walk import postorder, substitute
from ccdproof.evaluator.counterexamples import Bindings, Confirmer
from ccdproof.evaluator.values import Evaluator, Failure
from ccdproof.notation.term_text import excerpt


class InstanceConfirmer(Confirmer):
    """A theorem speaks of any events, so what refutes this instance refutes it, and `general` counts it confirmed."""

    def __init__(self, general: Confirmer, meanings: Mapping[str, Term]) -> None:
        theorem = general.theorem
        replacements = {theorem.givens[name]: event for name, event in meanings.items()}
        are_events = all(given.type == event.type == EVENT for given, event in replacements.items())
        if not are_events or any(part in replacements for part in postorder(meanings.values())):
            raise InternalError("a given event can stand only for an event made of the others")
        instance = replace(
            theorem,
            givens={name: given for name, given in theorem.givens.items() if name not in meanings},
            assumptions=tuple(a._replace(term=substitute(a.term, replacements)) for a in theorem.assumptions),
            claim=substitute(theorem.claim, replacements),
        )
        super().__init__(instance, general.model)
        self._confirmed = general._confirmed  # noqa: SLF001 (of this class's own base)
        self._meanings = meanings

    def _written(self, bindings: Bindings, evaluator: Evaluator, failure: Failure) -> Counterexample:
        example = super()._written(bindings, evaluator, failure)
        defined = {name: excerpt(event) for name, event in self._meanings.items()}
        return replace(example, bindings={**example.bindings, **defined})
