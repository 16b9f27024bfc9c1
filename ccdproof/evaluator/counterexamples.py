"""Confirms a proposed space with the evaluator, and writes it down as a counterexample."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

from ccdproof.core import build
from ccdproof.core.domain import Domain, domain_of
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.guards import guard
from ccdproof.core.model import Study
from ccdproof.core.overlaps import shortened
from ccdproof.core.results import Binding, Counterexample, Outcome
from ccdproof.core.space import Occurring, Space
from ccdproof.core.terms import EVENT, NUMBER, ZERO, Op, Role, Term, number
from ccdproof.core.theorem import Theorem
from ccdproof.core.walk import fold, variables
from ccdproof.evaluator import irrationals
from ccdproof.evaluator.irrationals import Real
from ccdproof.evaluator.sample_space import FEW_EVENTS, ListedSpace, members
from ccdproof.evaluator.values import Evaluator, Failure
from ccdproof.reals.numerals import decimal_text, fraction_text
from ccdproof.reals.signs import Undecided
from ccdproof.smt.logic import Logic

_LONGEST_SIDE_BITS = 200
_IRRATIONAL_DIGITS = 20
NO_ANSWER = (UndefinedError, Undecided, LimitError)  # why the evaluator may have nothing to say of a space
Bindings = Mapping[Term, Term]  # a value for each given list, choice and integer


class Confirmer:
    """Puts spaces to the evaluator, for one theorem as it was written."""

    def __init__(self, theorem: Theorem, model: Study) -> None:
        self.theorem = theorem
        self.model = model
        self._confirmed: list[Counterexample] = []

    @cached_property
    def components(self) -> list[Term]:
        return self.model.components_of(self.theorem.terms)

    @cached_property
    def domain(self) -> Domain:
        return domain_of(self.model, self.theorem.terms)

    @cached_property
    def premises(self) -> list[Term]:
        return [*self.domain.claims, *(assumption.term for assumption in self.theorem.assumptions)]

    @cached_property
    def _claim_has_value(self) -> Term:
        return guard(self.theorem.claim)

    def _given_events(self, bindings: Bindings) -> list[Term]:
        givens = [bindings.get(given, given) for given in self.theorem.givens.values()]
        return [term for term in build.flatten(givens) if term.type == EVENT]

    def _evaluator(self, bindings: Bindings, space: Space) -> Evaluator:
        """Where the space is silent, a given event has probability 1/2, and a number in a list is 0."""
        listed = variables(bindings.values(), NUMBER)
        space = space._replace(numbers=dict.fromkeys(listed, ZERO) | space.numbers)
        if space.outcomes is None:
            halves = dict.fromkeys(self._given_events(bindings), number(Fraction(1, 2)))
            space = space._replace(probabilities=halves | space.probabilities)
        return Evaluator(self.model, space, bindings)

    def is_a_case(self, evaluator: Evaluator) -> bool:
        """Whether the space agrees with the model, meets the assumptions and gives the claim a value."""
        return (
            evaluator.agrees_with_model(self.components)
            and all(evaluator.value(premise) for premise in self.premises)
            and evaluator.value(self._claim_has_value)
        )

    def admits(self, bindings: Bindings, space: Space) -> bool | None:
        try:
            return self.is_a_case(self._evaluator(bindings, space)) or None
        except NO_ANSWER:
            return None

    def refutes(self, bindings: Bindings, space: Space) -> Counterexample | None:
        try:
            evaluator = self._evaluator(bindings, space)
            if not self.is_a_case(evaluator) or evaluator.value(self.theorem.claim):
                return None
            self._confirmed.append(self._written(bindings, evaluator, evaluator.failure(self.theorem.claim)))
        except NO_ANSWER:
            return None
        return self._confirmed[-1]

    def confirmed(self, counterexample: Counterexample | None) -> bool:
        return counterexample in self._confirmed

    def example(self, bindings: Bindings, space: Space) -> Counterexample | None:
        """The space, if it is a case of the theorem: a counterexample to there being none."""
        try:
            evaluator = self._evaluator(bindings, space)
            return self._written(bindings, evaluator, Failure()) if self.is_a_case(evaluator) else None
        except NO_ANSWER:
            return None

    def _written(self, bindings: Bindings, evaluator: Evaluator, failure: Failure) -> Counterexample:
        theorem, space = self.theorem, evaluator.space
        order = {event: index for index, event in enumerate(self._given_events(bindings) + self.components)}
        shown: list[Real] = []

        def text(value: Real) -> str:
            shown.append(value)
            return fraction_text(value) if isinstance(value, Fraction) else _decimal(value)

        def names(outcome: Occurring) -> tuple[str, ...]:
            return tuple(event.value for event in sorted(outcome & order.keys(), key=order.__getitem__))

        def binding(term: Term) -> Binding:
            if term.op is Op.LIST:
                return [binding(item) for item in term.args]
            if term.type != NUMBER:
                return str(term.value)
            return text(evaluator.numbers.get(term, Fraction(0)) if term.op is Op.VAR else evaluator.value(term))

        values = {name: binding(bindings.get(given, given)) for name, given in theorem.givens.items()}
        for name, term in self.model.parameters.items():
            if term in evaluator.numbers and name not in values:
                values[name] = binding(term)
        values |= {name.value: binding(name) for name in evaluator.numbers if name.role is Role.PLACE}
        outcomes = probabilities = None
        witness = failure.witness
        if isinstance(space, ListedSpace):
            rows = (Outcome(names(outcome), text(weight)) for outcome, weight in space.weights.items())
            outcomes = tuple(sorted(rows, key=lambda row: (-len(row.occurs), row.occurs)))
        else:
            probabilities = {event.value: text(space.chances[event]) for event in order}
            if witness and failure.event:
                witness = self._minimal(failure.event, witness)
        sides = (_side(failure.sides[0]), _side(failure.sides[1])) if failure.sides else None
        is_exact = all(isinstance(value, Fraction) for value in shown)
        return Counterexample(
            values, outcomes, probabilities, None if witness is None else names(witness), sides, is_exact
        )

    def _minimal(self, event: Term, witness: Occurring) -> Occurring:
        """A witness of which no subset is one."""
        if len(variables((event,), EVENT)) <= FEW_EVENTS:
            return witness  # the evaluator chose a smallest
        plain = fold(event, lambda term, args: build.simplify(term, args) if args else _constant_gate(term), {})
        plain = shortened(plain, self.model.states_of)
        smaller = Logic([plain], self.model.states_of).minimal(plain)
        return smaller if smaller is not None and members(event, [smaller])[0] else witness


def _constant_gate(term: Term) -> Term:
    """The evaluator writes `all([])` and `any([])` as gates without inputs."""
    return build.apply(term.op, EVENT, ()) if term.op in (Op.AND, Op.OR) else term


def _decimal(value: Real) -> str:
    return decimal_text(
        value if isinstance(value, Fraction) else irrationals.enclosure(value).middle, _IRRATIONAL_DIGITS
    )


def _side(value: Real) -> str:
    if isinstance(value, Fraction) and build.bits(value) <= _LONGEST_SIDE_BITS:
        return fraction_text(value)
    return _decimal(value)
