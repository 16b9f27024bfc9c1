"""The outcomes encoding: any joint distribution of a few events.

An outcome is a number whose bit i says whether event i occurs, and an event is the set of its
outcomes, as the bits of one integer. Each outcome has a real weight. Two coordinate systems name
those weights: `Cells` suits linear claims, `Moments` suits claims that involve independence.
"""

from __future__ import annotations

import itertools
import operator
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import EVENT, NUMBER, ONE, ZERO, Op, Role, Term, number, variable
from ccdproof.core.walk import fold

MAX_EVENTS = 16
MAX_CELLS = 4096
Unit = tuple[Term, ...]  # an event, or the states of one component


class Joint(NamedTuple):
    """Events that may depend on each other, and what is known of them."""

    units: list[Unit]
    mentioned: list[Term]  # the events whose probabilities are wanted
    impossible: list[Term]
    families: list[list[Unit]]  # each is mutually independent
    known: dict[Term, Term]  # probabilities
    speaks_of_independence: bool = False


class Coordinates:
    """What the coordinate systems share."""

    constraints: list[Term]
    weights: dict[int, Term]  # outcomes that are left out have weight 0

    def __init__(self, joint: Joint) -> None:
        self.atoms = [atom for unit in joint.units for atom in unit]
        if len(self.atoms) > MAX_EVENTS:
            raise LimitError(f"{len(self.atoms)} events may depend on each other, and the limit is {MAX_EVENTS}")
        self._everything = (1 << (1 << len(self.atoms))) - 1
        self._sets = {atom: self._outcomes_with_bit(index) for index, atom in enumerate(self.atoms)}
        self._possible = self._everything
        for event in joint.impossible:
            self._possible &= ~self.outcomes_in(event)
        for unit in joint.units:
            if len(unit) > 1:
                self._possible &= self.outcomes_in(build.vote(1, 1, unit))

    def _outcomes_with_bit(self, index: int) -> int:
        """They come in runs of 2**index, every other run. Dividing all ones by 2**run + 1 gives the runs between."""
        run = 1 << index
        return self._everything // ((1 << run) + 1) << run

    def outcomes_in(self, event: Term) -> int:
        return fold(event, self._combine, self._sets)

    def _combine(self, event: Term, parts: list[int]) -> int:
        if event.op is Op.CONST:
            return self._everything if event.value else 0
        if event.op is Op.NOT:
            return self._everything ^ parts[0]
        if event.op is Op.VOTE:
            fewest, most = event.value
            enough, too_many = build.tally(
                parts, fewest, most, lambda item, one_fewer, as_many: (item & one_fewer) | as_many, self._everything, 0
            )
            return enough & ~too_many
        return reduce(operator.and_ if event.op is Op.AND else operator.or_, parts)

    def probability(self, event: Term) -> Term:
        raise NotImplementedError

    def _variable(self, kind: str, index: int) -> Term:
        return variable(f"{kind}#{self.atoms[0].value}#{index}", NUMBER, Role.AUXILIARY)


def _intersections(family: Sequence[Unit]) -> list[tuple[Term, ...]]:
    """The sets of events, one at most from each unit, whose probabilities independence fixes."""
    picks = itertools.product(*[(None, *(unit[1:] or unit)) for unit in family])
    chosen = (tuple(filter(None, pick)) for pick in picks)
    return [members for members in chosen if len(members) > 1]


class Cells(Coordinates):
    """One variable for each set of outcomes that no mentioned event tells apart."""

    def __init__(self, joint: Joint) -> None:
        super().__init__(joint)
        products = [members for family in joint.families for members in _intersections(family)]
        cells = [self._possible] if self._possible else []
        for event in dict.fromkeys((*joint.mentioned, *joint.known, *itertools.chain(*products))):
            inside = self.outcomes_in(event)
            cells = [part for cell in cells for part in (cell & ~inside, cell & inside) if part]
            if len(cells) > MAX_CELLS:
                raise LimitError(f"the events split the sample space into more than {MAX_CELLS} parts")
        # The outcome with the lowest number stands for its cell.
        lowest_outcomes = [(cell & -cell).bit_length() - 1 for cell in cells]
        self.weights = {outcome: self._variable("w", index) for index, outcome in enumerate(lowest_outcomes)}
        self.constraints = [
            build.eq(build.add(*self.weights.values()), ONE),
            *(build.le(ZERO, weight) for weight in self.weights.values()),
            *(build.eq(self.probability(event), value) for event, value in joint.known.items()),
            *(
                build.eq(self.probability(build.all_of(members, EVENT)), build.mul(*map(self.probability, members)))
                for members in products
            ),
        ]

    def probability(self, event: Term) -> Term:
        inside = self.outcomes_in(event)
        return build.add(*(weight for outcome, weight in self.weights.items() if inside >> outcome & 1))


class Moments(Coordinates):
    """One variable for each intersection's probability; the weights follow by inclusion-exclusion."""

    def __init__(self, joint: Joint) -> None:
        super().__init__(joint)
        size = 1 << len(self.atoms)
        self.names = {subset: self._variable("m", subset) for subset in range(1, size)}
        self._moments = [ONE, *self.names.values()]
        bit = {atom: 1 << index for index, atom in enumerate(self.atoms)}
        for atom in bit.keys() & joint.known.keys():
            self._moments[bit[atom]] = joint.known[atom]
        for family in joint.families:
            for members in _intersections(family):
                factors = [self._moments[bit[atom]] for atom in members]
                self._moments[sum(bit[atom] for atom in members)] = build.mul(*factors)
        weights = list(self._moments)
        for step in bit.values():
            for subset in range(size):
                if not subset & step:
                    weights[subset] = build.sub(weights[subset], weights[subset | step])
        self.weights = {outcome: weights[outcome] for outcome in range(size) if self._possible >> outcome & 1}
        self.constraints = [
            *(build.le(ZERO, w) if outcome in self.weights else build.eq(w, ZERO) for outcome, w in enumerate(weights)),
            *(build.eq(self.probability(event), value) for event, value in joint.known.items() if event not in bit),
        ]

    def probability(self, event: Term) -> Term:
        inside = self.outcomes_in(event)
        coefficients = [inside >> outcome & 1 for outcome in range(len(self._moments))]
        for index in range(len(self.atoms)):
            for subset in range(len(coefficients)):
                if subset & (1 << index):
                    coefficients[subset] -= coefficients[subset - (1 << index)]
        return build.add(*(build.mul(number(c), m) for c, m in zip(coefficients, self._moments, strict=True) if c))
