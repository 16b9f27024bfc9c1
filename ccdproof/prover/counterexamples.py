"""Confirms a proposed space with the evaluator, and writes it down as a counterexample. Trusted."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.guards import guard
from ccdproof.core.model import Model, Theorem
from ccdproof.core.numerals import decimal_text, fraction_text
from ccdproof.core.results import Binding, Counterexample, Outcome
from ccdproof.core.space import Occurring, Space
from ccdproof.core.terms import EVENT, NUMBER, Op, Term, number
from ccdproof.core.walk import fold, variables
from ccdproof.prover import reals
from ccdproof.prover.evaluator import Evaluator, Failure
from ccdproof.prover.reals import Real, Undecided
from ccdproof.prover.sample_space import ListedSpace, members
from ccdproof.smt.logic import Logic

_LONGEST_SIDE_BITS = 200
_IRRATIONAL_DIGITS = 20


class Confirmer:
    """For one shape and one value of each choice."""

    def __init__(self, theorem: Theorem, model: Model, bindings: Mapping[Term, Term]) -> None:
        self._theorem = theorem
        self._model = model
        self._bindings = bindings
        self._exact = True

    def _events(self) -> list[Term]:
        givens = [self._bindings.get(given, given) for given in self._theorem.givens.values()]
        return [term for term in build.flatten(givens) if term.type == EVENT]

    def _admitting(self, space: Space) -> Evaluator | None:
        if space.outcomes is None:
            space = space._replace(
                probabilities=dict.fromkeys(self._events(), number(Fraction(1, 2))) | space.probabilities
            )
        evaluator = Evaluator(self._model, space, self._bindings)
        return evaluator if evaluator.admits(self._theorem) else None

    def admits(self, space: Space) -> bool | None:
        """True if the space meets the assumptions, and gives the claim a value."""
        try:
            evaluator = self._admitting(space)
            return True if evaluator and evaluator.value(guard(self._theorem.claim)) else None
        except (UndefinedError, Undecided, LimitError):
            return None

    def refutes(self, space: Space) -> Counterexample | None:
        try:
            evaluator = self._admitting(space)
            if evaluator is None or evaluator.value(self._theorem.claim):
                return None
            return self._written(evaluator, evaluator.failure(self._theorem.claim))
        except (UndefinedError, Undecided, LimitError):
            return None

    def _written(self, evaluator: Evaluator, failure: Failure) -> Counterexample:
        self._exact = True
        theorem, space = self._theorem, evaluator.space
        order = {event: index for index, event in enumerate(self._events() + self._model.components_of(theorem.terms))}

        def names(outcome: Occurring) -> tuple[str, ...]:
            return tuple(event.value for event in sorted(outcome & order.keys(), key=order.__getitem__))

        bindings = {
            name: self._binding(self._bindings.get(given, given), evaluator) for name, given in theorem.givens.items()
        }
        for name, term in self._model.parameters.items():
            if term in evaluator.numbers:
                bindings.setdefault(name, self._text(evaluator.numbers[term]))
        outcomes = probabilities = None
        witness = failure.witness
        if isinstance(space, ListedSpace):
            rows = (Outcome(names(outcome), self._text(weight)) for outcome, weight in space.weights.items())
            outcomes = tuple(sorted(rows, key=lambda row: (-len(row.occurs), row.occurs)))
        else:
            probabilities = {event.value: self._text(space.chances[event]) for event in order}
            if witness and failure.event:
                witness = self._minimal(failure.event, witness)
        sides = (_side(failure.sides[0]), _side(failure.sides[1])) if failure.sides else None
        return Counterexample(
            bindings, outcomes, probabilities, None if witness is None else names(witness), sides, self._exact
        )

    def _minimal(self, event: Term, witness: Occurring) -> Occurring:
        """A witness of which no subset is one."""
        if len(variables((event,), EVENT)) <= 12:
            return witness  # the evaluator chose a smallest
        plain = fold(event, lambda term, args: build.simplify(term, args) if args else _constant_gate(term), {})
        smaller = Logic([plain], self._model.states_of).minimal(plain)
        return smaller if smaller is not None and members(event, [smaller])[0] else witness

    def _binding(self, term: Term, evaluator: Evaluator) -> Binding:
        if term.op is Op.LIST:
            return [self._binding(item, evaluator) for item in term.args]
        return self._text(evaluator.numbers.get(term, Fraction(0))) if term.type == NUMBER else str(term.value)

    def _text(self, value: Real) -> str:
        if isinstance(value, Fraction):
            return fraction_text(value)
        self._exact = False
        return decimal_text(reals.enclosure(value).middle, _IRRATIONAL_DIGITS)


def _constant_gate(term: Term) -> Term:
    """The evaluator writes `all([])` and `any([])` as gates without inputs."""
    return build.apply(term.op, EVENT, ()) if term.op in (Op.AND, Op.OR) else term


def _side(value: Real) -> str:
    if isinstance(value, Fraction) and build.bits(value) <= _LONGEST_SIDE_BITS:
        return fraction_text(value)
    return decimal_text(value if isinstance(value, Fraction) else reals.enclosure(value).middle, _IRRATIONAL_DIGITS)
