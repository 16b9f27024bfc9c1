"""The minimal failure combinations of an event, most likely first."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import NamedTuple

from oxidd.bcdd import BCDDFunction

from ccdproof.analysis.families import FRAMES_PER_VARIABLE, Families
from ccdproof.analysis.minimal_sets import MinimalSets
from ccdproof.analysis.primes import Primes
from ccdproof.analysis.subject import Subject
from ccdproof.core import build
from ccdproof.core.errors import InternalError
from ccdproof.core.model import Study
from ccdproof.core.results import CutSet, CutSets, Totals
from ccdproof.core.terms import EVENT, NEVER, Term, truth
from ccdproof.core.walk import fold, room_to_recurse, variables
from ccdproof.quantify.bdd.circuit import HARDWARE_DIGITS
from ccdproof.quantify.bdd.compile import compile_events
from ccdproof.quantify.bdd.decision_diagram import DecisionDiagram
from ccdproof.quantify.bdd.gate_functions import Budget
from ccdproof.quantify.bdd.manager import TooLarge
from ccdproof.smt.logic import Logic
from ccdproof.workers import current

_IMPOSSIBLE = 1e6  # the cost of a literal of probability 0
_STEPS_TO_THE_CUTOFF = 24
_MEGABYTES_IF_TRUNCATED = 500
_MANY_PRIMES = 1000
_LIKELY = 0.01  # a set above this is multiplied into the upper bound by itself
_CERTAIN = 50  # a logarithm of the chance that no set occurs, beyond which it is 0 to all digits
_Cube = tuple[list[Term], list[Term]]  # what has failed, and what has not


class Wanted(NamedTuple):
    """The order of a set is its number of failures. `minimal` sets do not name what must work."""

    max_order: int | None
    max_count: int
    minimal: bool = False
    cutoff: float | None = None  # the least probability


def cut_sets(model: Study, events: Mapping[str, Term], wanted: Wanted) -> dict[str, CutSets]:
    subject, found = Subject(model, events), {}
    lister = _Lister(subject, wanted)
    for name, event in subject.events.items():
        current.report(f"cut sets of {name}")
        found[name] = lister.run(event)
    return found


class _Lister:
    def __init__(self, subject: Subject, wanted: Wanted) -> None:
        self._subject = subject
        self._wanted = wanted
        self._states_of = subject.model.states_of
        self._positions = {atom: index for index, atom in enumerate(subject.model.components)}
        self._allowance = -math.log(wanted.cutoff) + 1e-12 if wanted.cutoff else math.inf
        # Rounded down, so that the steps let through all that the cut-off does.
        steps = _STEPS_TO_THE_CUTOFF / self._allowance
        self._steps = {atom: int(_cost(p.middle) * steps) for atom, p in subject.chances.items()}
        budgets = [Budget(dict.fromkeys(subject.chances, 1), wanted.max_order)] if wanted.max_order is not None else []
        budgets += [Budget(self._steps, _STEPS_TO_THE_CUTOFF)] if wanted.cutoff else []
        events = list(subject.events.values())
        only_failures = wanted.minimal or all(map(subject.is_plainly_coherent, events))
        self._diagram = DecisionDiagram(events, self._states_of, subject.certain, budgets if only_failures else ())
        self._primes = Primes(self._diagram)
        chances = (subject.chances[atom].middle for atom in self._diagram.atoms)
        self._costs = [_cost(p) for chance in chances for p in (chance, 1 - chance)]

    def run(self, event: Term) -> CutSets:
        wanted, diagram = self._wanted, self._diagram
        is_minimal = wanted.minimal or self._subject.is_plainly_coherent(event)
        families, family = self._minimal_sets(event) if is_minimal else self._prime_implicants(event)
        may_skip = bool(diagram.units) and not is_minimal
        if wanted.cutoff:
            with room_to_recurse(FRAMES_PER_VARIABLE * len(diagram.atoms)):
                family = families.within(family, self._costs, self._allowance)
        cubes = list(itertools.islice(self._ranked(event, families, family, may_skip), wanted.max_count + 1))
        total = len(cubes) if len(cubes) <= wanted.max_count else None
        if total is None and not may_skip:
            total = int(families.total(family, [1] * len(self._costs)))
        cubes = sorted(
            cubes[: wanted.max_count], key=lambda c: (-(self._probability(c) or 0), len(c[0]), self._names(c[0]))
        )
        self._confirm(event, cubes, is_minimal)
        sets = [CutSet(self._names(c[0]), self._names(c[1]), self._probability(c, exact=True)) for c in cubes]
        coherent, notes = is_minimal or diagram.is_coherent(event), list(self._subject.notes)
        if wanted.cutoff and not all(self._subject.chances[atom].has_digits(12) for atom in diagram.atoms):
            notes.append("some probabilities are open; the ranking and the cut-off take the middle of their ranges")
        elif any(item.probability is None for item in sets):
            notes.append("some probabilities are open; the ranking takes the middle of their ranges")
        if not coherent and (total or 0) > _MANY_PRIMES:
            notes.append("prime implicants are many, as they also say what must work; --minimal lists only failures")
        has_totals = (wanted.minimal or wanted.cutoff) and coherent and not may_skip
        totals = self._totals(event, families, family) if has_totals else None
        return CutSets(
            tuple(sets), coherent, total, wanted.max_order, wanted.max_count, tuple(notes), wanted.cutoff, totals
        )

    def _minimal_sets(self, event: Term) -> tuple[Families, int]:
        diagram, wanted = self._diagram, self._wanted
        families = MinimalSets([self._steps[atom] for atom in diagram.atoms], [False] * len(diagram.atoms))
        order = math.inf if wanted.max_order is None else wanted.max_order
        budget = _STEPS_TO_THE_CUTOFF if wanted.cutoff else math.inf
        is_coherent = self._subject.is_plainly_coherent(event) and not diagram.units
        return families, families.of(diagram.functions[event] & diagram.valid, is_coherent, order, budget)

    def _prime_implicants(self, event: Term) -> tuple[Families, int]:
        return self._primes, self._primes.of(self._with_impossible_outcomes(event), self._wanted.max_order)

    def _with_impossible_outcomes(self, event: Term) -> BCDDFunction:
        """Two states of one component never hold together, so such outcomes are free to count as in the event."""
        return self._diagram.functions[event] | ~self._diagram.valid

    def _totals(self, event: Term, families: Families, family: int) -> Totals | None:
        """Over all the sets that the limits let through, listed or not."""
        subject, chances = self._subject, [math.exp(-cost) for cost in self._costs]
        if not all(subject.chances[atom].has_digits(12) for atom in self._diagram.atoms):
            return None
        likely, hazard = [], 0.0
        for cost, _ in families.cheapest_first(family, self._costs):
            if (p := math.exp(-cost)) < _LIKELY or hazard > _CERTAIN:
                break
            likely.append(p)
            hazard += -math.log1p(-p) if p < 1 else math.inf
        # -log(1 - p) is p + p**2/2 + ..., and each power can be summed over the diagram.
        for power in range(1, 8) if hazard <= _CERTAIN else ():
            rest = families.total(family, [p**power for p in chances]) - sum(p**power for p in likely)
            hazard += max(rest, 0) / power
        exact = self._exact(event)
        return Totals(Fraction(families.total(family, chances)), Fraction(-math.expm1(-hazard)), exact)

    def _exact(self, event: Term) -> Fraction | None:
        """Where the sets were found only by cutting the diagram down, it gets one try of a bounded size."""
        megabytes = min(
            current.megabytes(), _MEGABYTES_IF_TRUNCATED if self._diagram.diagrams.is_truncated else math.inf
        )
        try:
            with current.running(megabytes, current.seconds_left()):
                circuit = compile_events([event], self._states_of, self._subject.certain)
        except TooLarge:
            return None
        return circuit.enclose(self._subject.chances, HARDWARE_DIGITS)[0].middle

    def _names(self, atoms: list[Term]) -> tuple[str, ...]:
        return tuple(atom.value for atom in sorted(atoms, key=self._positions.__getitem__))

    def _ranked(self, event: Term, families: Families, family: int, may_skip: bool) -> Iterator[_Cube]:
        """The search multiplies the literals' probabilities, which overrates "in neither of two states"."""
        atoms = self._diagram.atoms
        waiting: list[tuple[float, int, _Cube]] = []
        for index, (cost, literals) in enumerate(families.cheapest_first(family, self._costs)):
            cube = ([atoms[x >> 1] for x in literals if not x & 1], [atoms[x >> 1] for x in literals if x & 1])
            if not may_skip:
                yield cube
            elif (
                self._is_prime(event, cube)
                and (own := _cost(self._probability(cube) or Fraction(0))) <= self._allowance
            ):
                heapq.heappush(waiting, (own, index, cube))
            while waiting and waiting[0][0] <= cost + 1e-9:
                yield heapq.heappop(waiting)[2]
        yield from (cube for _, _, cube in sorted(waiting))

    def _is_prime(self, event: Term, cube: _Cube) -> bool:
        """Not if it has two states of one component, or a state for which the working one would do as well."""
        failed, working = cube
        units = [states for states in map(self._states_of, failed) if states]
        if len(set(units)) < len(units):
            return False
        for states in units:
            rest = self._with_impossible_outcomes(event)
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

    def _confirm(self, event: Term, cubes: list[_Cube], nothing_else_fails: bool) -> None:
        """Z3 checks on the gates themselves that each set brings the event about, and needs each of its members."""
        fixed = {atom: truth(value, EVENT) for atom, value in self._subject.certain.items()}
        members = {atom for cube in cubes for part in cube for atom in part}
        failures = (
            {atom for atom in variables((event,), EVENT) if not self._states_of(atom)} if nothing_else_fails else set()
        )
        fixed = dict.fromkeys(failures - members, NEVER) | fixed
        event = fold(event, build.simplify, fixed)
        others = {
            state for atom in variables((event, *members), EVENT) for state in self._states_of(atom)[1:]
        } | members
        logic = Logic([event, *others], self._states_of)
        for failed, working in cubes:
            if nothing_else_fails:
                rest = others.difference(failed)
                holds = logic.possible([event, *failed], rest)
                needed = not any(logic.possible([event], [atom, *rest]) for atom in failed)
            else:
                holds = not logic.possible(failed, [event, *working])
                needed = all(
                    logic.possible(
                        [a for a in failed if a is not atom], [event, *(a for a in working if a is not atom)]
                    )
                    for atom in (*failed, *working)
                )
            if not (holds and needed):
                raise InternalError(f"Z3 rejects the cut set {self._names(failed)}")


def _cost(probability: Fraction) -> float:
    return math.log(probability.denominator) - math.log(probability.numerator) if probability > 0 else _IMPOSSIBLE
