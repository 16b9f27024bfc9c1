"""Encloses the numbers of a model."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from ccdproof.core.basis import Basis
from ccdproof.core.errors import UndefinedError
from ccdproof.core.ground import Grounder, OpenCondition
from ccdproof.core.places import InputError, Place
from ccdproof.core.terms import Op, Term
from ccdproof.core.walk import above_events, postorder
from ccdproof.quantify.bdd.circuit import HARDWARE_DIGITS, Circuit
from ccdproof.quantify.bdd.compile import compile_events
from ccdproof.quantify.bdd.decision_diagram import DecisionDiagram
from ccdproof.quantify.dynamic.entry import Need, in_static_form
from ccdproof.reals.enclose import Encloser, Value
from ccdproof.reals.interval import UNIT, Interval

Region = Mapping[Term, Interval]
WANTED_DIGITS = 14
_DIGITS_IF_LARGE = 12  # more would take a far slower sum
_LADDER = (HARDWARE_DIGITS, 60, 400, 1500)
_EXACT_FIRST_BELOW = 200
_EXACT_AT_ALL_BELOW = 100_000


def measured_events(terms: Iterable[Term]) -> list[Term]:
    return [term.args[0] for term in postorder(terms, children=above_events) if term.op is Op.P]


def grounded(model: Basis, term: Term, place: Place | None = None) -> Term:
    """The term with its parameters filled in, and with each `if` between events settled by the model's numbers."""
    decided: dict[Term, bool] = {}
    while True:
        try:
            return Grounder(decided).ground(term)
        except UndefinedError as error:
            raise InputError(str(error), place) from None
        except OpenCondition as open_:
            try:
                static, (condition,), _ = in_static_form(model, [open_.condition], Need.NUMBERS)
                holds = Quantifier(static, [condition]).precisely(condition)
            except UndefinedError as error:
                raise InputError(str(error), place) from None
            if holds is None or not holds.exact:
                raise InputError("which event this speaks of depends on a number that is left open", place) from None
            decided[open_.condition] = bool(holds.low)


class Quantifier:
    """For some ground terms, whose events are compiled once."""

    def __init__(self, model: Basis, terms: Sequence[Term]) -> None:
        self.model = model
        self.events = measured_events(terms)
        if self.events:
            model.require_static()
        grounder, constants = Grounder(), Encloser()
        chances = {atom: model.components[atom].probability for atom in model.components_of(self.events)}
        self.probabilities = {atom: grounder.ground(model.for_ranges.get(p, p)) for atom, p in chances.items()}
        self.box: dict[Term, Interval] = {}
        for name, (low, high) in model.ranges.items():
            if (bottom := constants.number(low)) and (top := constants.number(high)):
                self.box[name] = bottom.hull(top)
        self._enclosed_box: Region = {}
        self._enclosers: dict[int | None, Encloser] = {}

    @cached_property
    def certain(self) -> dict[Term, bool]:
        """The two-state components whose probability is 0 or 1."""
        return {
            atom: p.value == 1
            for atom, p in self.probabilities.items()
            if p.op is Op.CONST and p.value.denominator == 1 and not self.model.states_of(atom)
        }

    @cached_property
    def circuit(self) -> Circuit:
        return compile_events(self.events, self.model.states_of, self.certain)

    def chances(self, atoms: Iterable[Term], box: Region | None = None, digits: int = 40) -> dict[Term, Interval]:
        # Spare digits, since 1 - exp(-x) cancels as many as x has leading zeros.
        values = Encloser((self.box if box is None else box).get, 4 * digits + 100)
        terms = {atom: self.probabilities[atom] for atom in atoms}
        found = {term: (values.number(term) or UNIT).clipped() for term in dict.fromkeys(terms.values())}
        return {atom: found[term] for atom, term in terms.items()}

    def encloser(self, box: Region, digits: int | None) -> Encloser:
        """With `digits` of None, probabilities are exact where that is possible and affordable."""
        results: dict[Term, Interval] = {}

        def leaf(term: Term) -> Value:
            if term.op is Op.EMPTY:
                diagram = DecisionDiagram(term.args, self.model.states_of)
                return Interval.point(diagram.outcome_in(term.args[0]) is None)
            if term.op is not Op.P:
                return box.get(term)
            if not results:
                results.update(zip(self.events, self._probabilities(box, digits), strict=True))
            return results[term.args[0]]

        return Encloser(leaf, 4 * (digits or _LADDER[-1]) + 100)

    def _probabilities(self, box: Region, digits: int | None) -> list[Interval]:
        circuit = self.circuit
        chances = self.chances(circuit.atoms, box, digits or _LADDER[-1])
        affordable = len(circuit) < (_EXACT_AT_ALL_BELOW if digits is None else _EXACT_FIRST_BELOW)
        if affordable and all(chance.exact for chance in chances.values()):
            return list(map(Interval.point, circuit.exactly({atom: chance.low for atom, chance in chances.items()})))
        found = circuit.enclose(chances, digits or _LADDER[-1 if affordable else 1])
        is_bounded = any(not chances[atom].has_digits(6) for atom in circuit.atoms if atom in self.model.solved)
        if is_bounded and len(circuit) < _EXACT_AT_ALL_BELOW:
            found = [a.meet(b) for a, b in zip(found, circuit.spread(chances), strict=True)]
        return found

    def precisely(self, term: Term, box: Region | None = None) -> Value:
        """The term where each variable has one value, with as many working digits as it takes."""
        box = self.box if box is None else box
        if box is not self._enclosed_box:
            self._enclosed_box, self._enclosers = box, {}
        value = None
        for digits in (*_LADDER[:-1], None):
            if digits not in self._enclosers:
                self._enclosers[digits] = self.encloser(box, digits)
            value = self._enclosers[digits].number(term)
            is_large = "circuit" in self.__dict__ and self.circuit.is_large
            if value and value.has_digits(_DIGITS_IF_LARGE if is_large else WANTED_DIGITS):
                break
        return value
