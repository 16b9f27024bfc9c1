"""Concrete probability spaces for the evaluator: a probability is a sum over outcomes. Trusted."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Generator, Sequence
from fractions import Fraction

from ccdproof.core.errors import LimitError
from ccdproof.core.space import Occurring
from ccdproof.core.support import States
from ccdproof.core.terms import EVENT, NUMBER, Op, Term, make
from ccdproof.core.walk import fold, recurse, variables
from ccdproof.prover import reals
from ccdproof.prover.reals import Real, sign

_ALWAYS_LISTED = 4
_MOST_LISTED = 12
_MOST_EXACT_NODES = 100_000
_ONE, _ZERO = Fraction(1), Fraction(0)


def members(event: Term, outcomes: Sequence[Occurring]) -> list[bool]:
    """For each outcome, whether it is in the event."""

    def visit(term: Term, parts: list[list[bool]]) -> list[bool]:
        if term.op is Op.VAR:
            return [term in outcome for outcome in outcomes]
        if term.op is Op.CONST:
            return [term.value] * len(outcomes)
        fewest, most = _counts_that_pass(term)
        counts = map(sum, zip(*parts, strict=True)) if parts else [0] * len(outcomes)
        return [fewest <= count <= most for count in counts]

    return fold(event, visit, {})


def _counts_that_pass(gate: Term) -> tuple[int, int]:
    """Every gate is a vote."""
    width = len(gate.args)
    counts: tuple[int, int] = {Op.NOT: (0, 0), Op.AND: (width, width), Op.OR: (1, width)}.get(gate.op, gate.value)
    return counts


def _independent(events: Sequence[Term], probability: Callable[[Term], Real]) -> bool:
    # A certain or impossible event is independent of everything, and leaving it out saves subsets.
    chances = [(event, p) for event in events if sign(p := probability(event)) and sign(p - _ONE)]
    if len(chances) > _MOST_LISTED:
        raise LimitError("too many events to check their independence one subset at a time")
    return all(
        sign(probability(make(Op.AND, EVENT, tuple(e for e, _ in subset))) - _product([p for _, p in subset])) == 0
        for size in range(2, len(chances) + 1)
        for subset in itertools.combinations(chances, size)
    )


def _product(factors: Sequence[Real]) -> Real:
    result: Real = _ONE
    for factor in factors:
        result = factor * result
    return result


def _combinations(chances: dict[Term, Real], atoms: Sequence[Term], states_of: States) -> dict[Occurring, Real]:
    """The product space of some independent events. One that has no chance listed never occurs."""
    table: dict[Occurring, Real] = {frozenset(): _ONE}
    for unit in dict.fromkeys(states_of(atom) or (atom,) for atom in atoms):
        ways = {frozenset((atom,)): chances.get(atom, _ZERO) for atom in unit}
        if len(unit) == 1:
            ways[frozenset()] = _ONE - chances.get(unit[0], _ZERO)
        table = {old | new: a * b for old, a in table.items() for new, b in ways.items()}
    return table


class ListedSpace:
    """A space given outcome by outcome."""

    def __init__(self, weights: dict[Occurring, Real]) -> None:
        self.weights = weights
        self._outcomes = list(weights)

    def probability(self, event: Term) -> Real:
        return sum(itertools.compress(self.weights.values(), members(event, self._outcomes)), _ZERO)

    def outcome_in(self, event: Term) -> Occurring | None:
        return min(itertools.compress(self._outcomes, members(event, self._outcomes)), key=len, default=None)

    def independent(self, events: Sequence[Term]) -> bool:
        return _independent(events, self.probability)

    def is_valid(self, components: dict[Term, Real], states_of: States) -> bool:
        """Whether this is a distribution under which the components span their product space."""
        if any(sign(weight) < 0 for weight in self.weights.values()):
            return False
        marginal: dict[Occurring, Real] = {}
        for outcome, weight in self.weights.items():
            key = outcome.intersection(components)
            marginal[key] = weight + marginal.get(key, _ZERO)
        wanted = _combinations(components, list(components), states_of)
        return marginal.keys() == wanted.keys() and all(sign(marginal[key] - wanted[key]) == 0 for key in wanted)


class ProductSpace:
    """Independent events, with every combination an outcome. Only what is small is written out."""

    def __init__(self, chances: dict[Term, Real], states_of: States, hints: Sequence[Occurring] = ()) -> None:
        self.chances = chances
        self._states_of = states_of
        self._hints = hints
        self._memo: dict[Term, Real] = {}

    def _units(self, event: Term) -> set[Term]:
        return {(self._states_of(atom) or (atom,))[0] for atom in variables((event,), EVENT)}

    def _share_nothing(self, events: Sequence[Term]) -> bool:
        supports = [self._units(event) for event in events]
        return sum(map(len, supports)) == len(set().union(*supports))

    def _listed(self, event: Term) -> ListedSpace:
        return ListedSpace(_combinations(self.chances, variables((event,), EVENT), self._states_of))

    def probability(self, event: Term) -> Real:
        return recurse(self._probability, event, self._memo)

    def _probability(self, event: Term) -> Generator[Term, Real, Real]:
        if event.op is Op.VAR:
            return self.chances.get(event, _ZERO)
        size = len(self._units(event))
        if size > _ALWAYS_LISTED and self._share_nothing(event.args):
            parts = []
            for arg in event.args:
                parts.append((yield arg))
            return _vote(parts, *_counts_that_pass(event))
        return self._listed(event).probability(event) if size <= _MOST_LISTED else self._by_diagram(event)

    def _by_diagram(self, event: Term) -> Real:
        from ccdproof.analysis.compile import compile_events

        circuit = compile_events([event], self._states_of)
        chances = {atom: self.chances.get(atom, _ZERO) for atom in circuit.atoms}
        exact = {atom: chance for atom, chance in chances.items() if isinstance(chance, Fraction)}
        if len(exact) == len(chances) and len(circuit) <= _MOST_EXACT_NODES:
            return circuit.exactly(exact)[0]
        bounds = circuit.enclose({atom: reals.enclosure(chance) for atom, chance in chances.items()}, 60)[0]
        return bounds.low if bounds.exact else reals.Irrational(make(Op.ENCLOSED, NUMBER, (), (*bounds, object())))

    def outcome_in(self, event: Term) -> Occurring | None:
        atoms = variables((event,), EVENT)
        if len(self._units(event)) <= _MOST_LISTED:
            return self._listed(event).outcome_in(event)
        for hint in self._hints:
            is_outcome = all(
                len(hint.intersection(states)) == 1 for states in filter(None, map(self._states_of, atoms))
            )
            if is_outcome and members(event, [hint])[0]:
                return hint
        from ccdproof.analysis.diagram import DecisionDiagram

        return DecisionDiagram([event], self._states_of).outcome_in(event)

    def independent(self, events: Sequence[Term]) -> bool:
        return self._share_nothing(events) or _independent(events, self.probability)

    def is_valid(self, components: dict[Term, Real], states_of: States) -> bool:
        return all(sign(p) >= 0 and sign(p - _ONE) <= 0 for p in self.chances.values()) and all(
            sign(self.chances.get(event, _ZERO) - p) == 0 for event, p in components.items()
        )


def _vote(chances: list[Real], fewest: int, most: int) -> Real:
    """The probability that between `fewest` and `most` of some independent events occur."""
    if fewest == len(chances):
        return _product(chances)
    ways: list[Real] = [_ONE]  # of exactly 0, 1, ... events, as far as needed
    needed = most + 1 if most < len(chances) else fewest
    for p in chances:
        ways = [stay * (_ONE - p) + rise * p for stay, rise in zip([*ways, _ZERO], [_ZERO, *ways], strict=True)][
            :needed
        ]
    return sum(ways[fewest:], _ZERO) if most < len(chances) else _ONE - sum(ways, _ZERO)
