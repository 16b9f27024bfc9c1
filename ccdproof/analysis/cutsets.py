"""The minimal failure combinations of an event, most likely first."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Iterator, Mapping
from fractions import Fraction

from ccdproof.analysis.primes import Primes
from ccdproof.analysis.subject import Subject
from ccdproof.core import build
from ccdproof.core.errors import InternalError
from ccdproof.core.model import Model
from ccdproof.core.results import CutSet, CutSets
from ccdproof.core.terms import EVENT, Term, truth
from ccdproof.core.walk import fold
from ccdproof.smt.logic import Logic
from ccdproof.workers import current

_IMPOSSIBLE = 1e6  # the cost of a literal of probability 0
_Cube = tuple[list[Term], list[Term]]  # what has failed, and what has not


def cut_sets(model: Model, events: Mapping[str, Term], max_order: int | None, max_count: int) -> dict[str, CutSets]:
    """The order of a set is its number of failures."""
    subject = Subject(model, events)
    primes = Primes(subject.diagram)
    found = {}
    for name, event in subject.events.items():
        current.report(f"cut sets of {name}")
        found[name] = _Lister(subject, primes, event).run(max_order, max_count)
    return found


class _Lister:
    def __init__(self, subject: Subject, primes: Primes, event: Term) -> None:
        self._subject = subject
        self._diagram = subject.diagram
        self._primes = primes
        self._event = event
        self._states_of = subject.model.states_of
        self._positions = {atom: index for index, atom in enumerate(subject.model.components)}
        # Two states of one component never hold together, so such outcomes are free to count as in the event.
        self._function = self._diagram.functions[event] | ~self._diagram.valid

    def run(self, max_order: int | None, max_count: int) -> CutSets:
        family = self._primes.of(self._function, max_order)
        cubes = list(itertools.islice(self._ranked(family), max_count + 1))
        total = len(cubes) if len(cubes) <= max_count else None if self._diagram.units else self._primes.count(family)
        cubes = sorted(cubes[:max_count], key=lambda c: (-(self._probability(c) or 0), len(c[0]), self._names(c[0])))
        self._confirm(cubes)
        sets = [
            CutSet(self._names(failed), self._names(working), self._probability((failed, working), exact=True))
            for failed, working in cubes
        ]
        coherent = self._diagram.is_coherent(self._event)
        notes = list(self._subject.notes)
        if any(item.probability is None for item in sets):
            notes.append("some probabilities are open; the ranking takes the middle of their ranges")
        return CutSets(tuple(sets), coherent, total, max_order, max_count, tuple(notes))

    def _names(self, atoms: list[Term]) -> tuple[str, ...]:
        return tuple(atom.value for atom in sorted(atoms, key=self._positions.__getitem__))

    def _ranked(self, family: int) -> Iterator[_Cube]:
        """The search multiplies the literals' probabilities, which overrates "in neither of two states"."""
        atoms, chances = self._diagram.atoms, self._subject.chances
        costs = [_cost(p) for atom in atoms for p in (chances[atom].middle, 1 - chances[atom].middle)]
        waiting: list[tuple[float, int, _Cube]] = []
        for index, (cost, literals) in enumerate(self._primes.cheapest_first(family, costs.__getitem__)):
            cube = ([atoms[x >> 1] for x in literals if not x & 1], [atoms[x >> 1] for x in literals if x & 1])
            if not self._diagram.units:
                yield cube
            elif self._is_prime(cube):
                heapq.heappush(waiting, (_cost(self._probability(cube) or Fraction(0)), index, cube))
            while waiting and waiting[0][0] <= cost + 1e-9:
                yield heapq.heappop(waiting)[2]
        yield from (cube for _, _, cube in sorted(waiting))

    def _is_prime(self, cube: _Cube) -> bool:
        """Not if it has two states of one component, or a state for which the working one would do as well."""
        failed, working = cube
        units = [states for states in map(self._states_of, failed) if states]
        if len(set(units)) < len(units):
            return False
        for states in units:
            rest = self._function
            for atom in {*failed, *working, *states[1:]}:
                rest = self._diagram.given(rest, atom, atom in failed and atom not in states)
            if rest.valid():
                return False
        return True

    def _probability(self, cube: _Cube, *, exact: bool = False) -> Fraction | None:
        failed, working = cube
        chances = self._subject.chances
        if exact and not all(chances[atom].has_digits(12) for atom in (*failed, *working)):
            return None
        excluded: dict[tuple[Term, ...], Fraction] = {}
        for atom in working:
            unit = self._states_of(atom) or (atom,)
            excluded[unit] = excluded.get(unit, Fraction(0)) + chances[atom].middle
        return math.prod(
            [chances[atom].middle for atom in failed] + [1 - p for p in excluded.values()], start=Fraction(1)
        )

    def _confirm(self, cubes: list[_Cube]) -> None:
        """Z3 checks on the gates themselves that each set brings the event about, and needs each of its members."""
        fixed = {atom: truth(value, EVENT) for atom, value in self._subject.certain.items()}
        event = fold(self._event, build.simplify, fixed)
        logic = Logic([event, *(atom for cube in cubes for part in cube for atom in part)], self._states_of)
        for failed, working in cubes:
            needed = all(
                logic.possible([a for a in failed if a is not atom], [event, *(a for a in working if a is not atom)])
                for atom in (*failed, *working)
            )
            if logic.possible(failed, [event, *working]) or not needed:
                raise InternalError(f"Z3 rejects the cut set {self._names(failed)}")


def _cost(probability: Fraction) -> float:
    return math.log(probability.denominator) - math.log(probability.numerator) if probability > 0 else _IMPOSSIBLE
