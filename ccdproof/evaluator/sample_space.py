"""Concrete probability spaces for the evaluator: a probability is a sum over outcomes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Generator, Sequence
from fractions import Fraction

from ccdproof.core.enclosures import enclosed
from ccdproof.core.errors import LimitError
from ccdproof.core.space import Occurring
from ccdproof.core.support import States
from ccdproof.core.terms import EVENT, Op, Term, make
from ccdproof.core.walk import fold, recurse, variables
from ccdproof.evaluator import irrationals
from ccdproof.evaluator.effort import Effort, TooCostly
from ccdproof.evaluator.irrationals import Real
from ccdproof.evaluator.outcome_tree import MOST_LEVELS, OutcomeTree, Ways, counts_that_pass

FEW_EVENTS = 12
_MOST_TREE_STEPS = 30_000
_MOST_EXACT_NODES = 100_000
_ONE, _ZERO = Fraction(1), Fraction(0)


def members(event: Term, outcomes: Sequence[Occurring], known: dict[Term, list[bool]] | None = None) -> list[bool]:
    """For each outcome, whether it is in the event. `known` keeps the answers for these outcomes."""

    def visit(term: Term, parts: list[list[bool]]) -> list[bool]:
        if term.op is Op.VAR:
            return [term in outcome for outcome in outcomes]
        if term.op is Op.CONST:
            return [term.value] * len(outcomes)
        fewest, most = counts_that_pass(term)
        counts = map(sum, zip(*parts, strict=True)) if parts else [0] * len(outcomes)
        return [fewest <= count <= most for count in counts]

    return fold(event, visit, {} if known is None else known)


def holds_in(event: Term, outcome: Occurring) -> bool:
    return members(event, [outcome])[0]


def _independent(events: Sequence[Term], probability: Callable[[Term], Real], effort: Effort) -> bool:
    """The definition: every intersection's probability is the product of its members'."""
    # A certain or impossible event is independent of everything, and leaving it out saves subsets.
    chances = [(event, p) for event in events if effort.sign(p := probability(event)) and effort.sign(p - _ONE)]
    for size in range(2, len(chances) + 1):
        if size > 2 and len(chances) > FEW_EVENTS:
            raise LimitError("too many events to check their independence one subset at a time")
        for subset in itertools.combinations(chances, size):
            together = probability(make(Op.AND, EVENT, tuple(event for event, _ in subset)))
            if effort.sign(together - _product([p for _, p in subset])):
                return False
    return True


def _product(factors: Sequence[Real]) -> Real:
    result: Real = _ONE
    for factor in factors:
        result = factor * result
    return result


def _levels(atoms: Sequence[Term], states_of: States) -> list[Ways]:
    """For each independent event or multi-state component, the ways in which it can turn out."""
    units = dict.fromkeys(states_of(atom) or (atom,) for atom in atoms)
    return [[frozenset((s,)) for s in unit] if len(unit) > 1 else [frozenset(), frozenset(unit)] for unit in units]


def _weights(ways: Ways, chances: dict[Term, Real]) -> list[Real]:
    """An event that has no chance listed never occurs."""
    own = [chances.get(atom, _ZERO) for way in ways for atom in way]
    return own if ways[0] else [_ONE - own[0], own[0]]


class ListedSpace:
    """A space given outcome by outcome."""

    def __init__(self, weights: dict[Occurring, Real], effort: Effort) -> None:
        self.weights = weights
        self._effort = effort
        self._outcomes = list(weights)
        self._members: dict[Term, list[bool]] = {}

    def _inside(self, event: Term) -> list[bool]:
        self._effort.spend(1 + len(self._outcomes) // 4)
        return members(event, self._outcomes, self._members)

    def probability(self, event: Term) -> Real:
        return sum(itertools.compress(self.weights.values(), self._inside(event)), _ZERO)

    def outcome_in(self, event: Term) -> Occurring | None:
        return min(itertools.compress(self._outcomes, self._inside(event)), key=len, default=None)

    def independent(self, events: Sequence[Term]) -> bool:
        return _independent(events, self.probability, self._effort)

    def is_valid(self, components: dict[Term, Real], states_of: States) -> bool:
        """Whether this is a distribution under which the components span their product space."""
        if any(self._effort.sign(weight) < 0 for weight in self.weights.values()):
            return False
        marginal: dict[Occurring, Real] = {}
        for outcome, weight in self.weights.items():
            key = outcome.intersection(components)
            marginal[key] = weight + marginal.get(key, _ZERO)
        levels = _levels(list(components), states_of)
        if len(marginal) != math.prod(map(len, levels)):
            return False
        wanted: dict[Occurring, Real] = {frozenset(): _ONE}
        for ways in levels:
            branches = list(zip(ways, _weights(ways, components), strict=True))
            wanted = {old | way: a * b for old, a in wanted.items() for way, b in branches}
        return all(key in marginal and self._effort.sign(marginal[key] - wanted[key]) == 0 for key in wanted)


class ProductSpace:
    """Independent events, with every combination an outcome. The outcomes are never written out."""

    def __init__(
        self, chances: dict[Term, Real], states_of: States, hints: Sequence[Occurring], effort: Effort
    ) -> None:
        self.chances = chances
        self._states_of = states_of
        self._hints = hints
        self._effort = effort
        self._memo: dict[Term, Real] = {}
        self._units: dict[Term, int] = {}
        self._bits: dict[Term, int] = {}

    def _units_in(self, event: Term) -> int:
        """A bit for each independent event or multi-state component in it."""

        def visit(term: Term, parts: list[int]) -> int:
            if term.op is Op.VAR:
                return 1 << self._bits.setdefault((self._states_of(term) or (term,))[0], len(self._bits))
            units = 0
            for part in parts:
                units |= part
            return units

        return fold(event, visit, self._units)

    def _share_nothing(self, events: Sequence[Term]) -> bool:
        seen = 0
        for units in map(self._units_in, events):
            if seen & units:
                return False
            seen |= units
        return True

    def _tree(self, event: Term, levels: list[Ways]) -> OutcomeTree | None:
        """None where the event is too tangled, and OxiDD may take over."""
        steps = itertools.count()

        def step() -> None:
            self._effort.spend(1)
            if next(steps) > _MOST_TREE_STEPS and self._effort.steps is None:
                raise TooCostly

        try:
            if len(levels) > MOST_LEVELS:
                raise TooCostly
            return OutcomeTree(event, levels, step)
        except TooCostly:
            if self._effort.steps is not None:
                raise
        return None

    def probability(self, event: Term) -> Real:
        return recurse(self._probability, event, self._memo)

    def _probability(self, event: Term) -> Generator[Term, Real, Real]:
        if event.op is Op.VAR:
            return self.chances.get(event, _ZERO)
        if event.op is Op.CONST:
            return _ONE if event.value else _ZERO
        if self._share_nothing(event.args):
            parts = []
            for arg in event.args:
                parts.append((yield arg))
            return self._vote(parts, *counts_that_pass(event))
        levels = _levels(variables((event,), EVENT), self._states_of)
        if tree := self._tree(event, levels):
            return tree.probability([_weights(ways, self.chances) for ways in levels], self._effort.spend)
        return self._by_oxidd(event)

    def _vote(self, chances: list[Real], fewest: int, most: int) -> Real:
        """The probability that between `fewest` and `most` of some independent events occur."""
        if fewest == most == len(chances):
            self._effort.spend(len(chances))
            return _product(chances)
        is_capped = most < len(chances)
        counts_needed = most + 1 if is_capped else fewest
        self._effort.spend(len(chances) * counts_needed)
        exactly: list[Real] = [_ONE] if counts_needed else []  # entry k: that k of the events so far occur
        for p in chances:
            stays = [(_ONE - p) * way for way in exactly] + [_ZERO]
            rises = [_ZERO] + [p * way for way in exactly]
            exactly = [stay + rise for stay, rise in zip(stays[:counts_needed], rises, strict=False)]
        return sum(exactly[fewest:], _ZERO) if is_capped else _ONE - sum(exactly, _ZERO)

    def _by_oxidd(self, event: Term) -> Real:
        from ccdproof.quantify.bdd.compile import compile_events

        circuit = compile_events([event], self._states_of)
        chances = {atom: self.chances.get(atom, _ZERO) for atom in circuit.atoms}
        exact = {atom: chance for atom, chance in chances.items() if isinstance(chance, Fraction)}
        if len(exact) == len(chances) and len(circuit) <= _MOST_EXACT_NODES:
            return circuit.exactly(exact)[0]
        bounds = circuit.enclose({atom: irrationals.enclosure(chance) for atom, chance in chances.items()}, 60)[0]
        return bounds.low if bounds.exact else irrationals.Irrational(enclosed(*bounds))

    def outcome_in(self, event: Term) -> Occurring | None:
        """Among few events, a smallest one."""
        levels = _levels(variables((event,), EVENT), self._states_of)
        if len(levels) > FEW_EVENTS:
            states = [frozenset().union(*ways) for ways in levels if ways[0]]
            outcomes = [hint for hint in self._hints if all(len(hint & unit) == 1 for unit in states)]
            for outcome in itertools.compress(outcomes, members(event, outcomes)):
                return outcome
        if tree := self._tree(event, levels):
            return tree.smallest_outcome()
        from ccdproof.quantify.bdd.decision_diagram import DecisionDiagram

        return DecisionDiagram([event], self._states_of).outcome_in(event)

    def independent(self, events: Sequence[Term]) -> bool:
        return self._share_nothing(events) or _independent(events, self.probability, self._effort)

    def is_valid(self, components: dict[Term, Real], states_of: States) -> bool:
        sign = self._effort.sign
        return all(sign(p) >= 0 and sign(p - _ONE) <= 0 for p in dict.fromkeys(self.chances.values())) and all(
            sign(self.chances.get(event, _ZERO) - p) == 0 for event, p in components.items()
        )
