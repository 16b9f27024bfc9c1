"""Sums probabilities over a decision diagram.

Each node has two slots: the probability of its function and that of the complement. Neither is got
by subtraction, so every step adds or multiplies numbers that are not negative. The relative error
then grows by at most one rounding a step, however close to 0 or 1 the result is.
"""

from __future__ import annotations

import contextlib
import decimal
from collections.abc import Callable, Generator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from ccdproof.core.support import States
from ccdproof.core.terms import Term
from ccdproof.core.walk import recurse
from ccdproof.reals.interval import UNIT, Interval
from ccdproof.reals.numerals import context, converted, to_decimal

if TYPE_CHECKING:
    from ccdproof.quantify.bdd.levels import Levels

N = TypeVar("N", Fraction, Decimal)
HARDWARE_DIGITS = 18
SURE_DIGITS = 7
_VECTORISE_ABOVE = 30_000
_NODES_FOR_A_LEVEL = 5  # NumPy takes as long over one level as Python does over so many nodes
_ROUNDINGS_PER_VARIABLE = 4  # two for its weight, one product and one sum


_TRUE_SLOT, _FALSE_SLOT = 2, 3
Table = tuple[list[int], list[int], list[int]]  # for the nodes from slot 4 on: the test's number, and the two slots


def _slot(edge: int) -> int:
    return 2 * edge if edge > 0 else 1 - 2 * edge


class Circuit:
    """`table` has a line "id test high low" for each node, children first; node 1 is the constant true.

    A negative id is a complemented edge. Each of `tests` is a component, or the id of a module's root.
    """

    def __init__(
        self, table: bytes, size: int, tests: Sequence[Term | int], roots: Sequence[int], states_of: States
    ) -> None:
        self._text = table
        self._size = size
        self._states_of = states_of
        self._leaves = [test for test in tests if isinstance(test, Term)]
        slots = {leaf: 2 * (size + 1 + index) for index, leaf in enumerate(self._leaves)}
        self._test_slots = [slots[test] if isinstance(test, Term) else _slot(test) for test in tests]
        self._tests = [test if isinstance(test, Term) else _slot(test) for test in tests]
        self.tested = set(self._leaves)
        self._at_rest = {_TRUE_SLOT: True, _FALSE_SLOT: False}
        self._roots = [_slot(root) for root in roots]
        self.atoms = list(dict.fromkeys(atom for leaf in self._leaves for atom in states_of(leaf) or (leaf,)))

    @property
    def is_large(self) -> bool:
        """Then NumPy is worth its loading."""
        return self._size > max(_VECTORISE_ABOVE, _NODES_FOR_A_LEVEL * len(self._tests))

    def __len__(self) -> int:
        return self._size

    @cached_property
    def _table(self) -> Table:
        numbers = list(map(int, self._text.split()))
        highs, lows = ([2 * edge if edge > 0 else 1 - 2 * edge for edge in numbers[column::4]] for column in (2, 3))
        return numbers[1::4], highs, lows

    @cached_property
    def _nodes(self) -> list[tuple[int, int, int]]:
        tests, highs, lows = self._table
        return list(zip(map(self._test_slots.__getitem__, tests), highs, lows, strict=True))

    def _branches(self, slot: int) -> tuple[Term | int, int, int]:
        """Its test, and its slots if that is false and if it is true."""
        row, flip = (slot >> 1) - 2, slot & 1
        test, high, low = self._by_levels.rows[row].tolist() if self.is_large else (part[row] for part in self._table)
        return self._tests[test], low ^ flip, high ^ flip

    def _rest_of(self, test: Term | int) -> bool:
        return self._states_of(test)[:1] == (test,) if isinstance(test, Term) else self._holds_at_rest(test)

    def _holds_at_rest(self, slot: int) -> bool:
        """Whether the slot's function is true with everything working."""

        def step(slot: int) -> Generator[int, bool, bool]:
            test, *branches = self._branches(slot)
            return (yield branches[self._rest_of(test) if isinstance(test, Term) else (yield test)])

        return recurse(step, slot, self._at_rest)

    def single_causes(self) -> set[Term]:
        """The two-state components that alone bring the first root about; none if it holds at rest."""
        causes, pending = set(), [] if self._holds_at_rest(self._roots[0]) else [self._roots[0]]
        while pending:
            if (slot := pending.pop()) > _FALSE_SLOT:
                test, *branches = self._branches(slot)
                resting, other = branches[::-1] if self._rest_of(test) else branches
                pending.append(resting)
                if self._holds_at_rest(other) != self._holds_at_rest(resting):
                    causes.add(test) if isinstance(test, Term) else pending.append(test)
        return {cause for cause in causes if not self._states_of(cause)}

    def _weights(self, chances: Mapping[Term, Interval]) -> list[Interval]:
        """For each leaf, the probability that it is true and that it is false."""
        weights: list[Interval] = []
        pairs: dict[int, list[Interval]] = {}  # by identity: many components share a chance, and fractions hash slowly
        for leaf in self._leaves:
            states = self._states_of(leaf)
            if not states:
                if id(chance := chances[leaf]) not in pairs:
                    pairs[id(chance)] = [chance.clipped(), chance.clipped().complement()]
                weights += pairs[id(chance)]
                continue
            here, *later = (chances[state].clipped() for state in states[states.index(leaf) :])
            rest = Interval(sum((p.low for p in later), Fraction(0)), sum((p.high for p in later), Fraction(0)))
            if here.high == 0 or rest.high == 0:
                share = Interval.point(int(here.high > 0))
            else:
                share = Interval(here.low / (here.low + rest.high), here.high / (here.high + rest.low))
            weights += [share, share.complement()]
        return weights

    def _sweep(self, weights: list[N], number: Callable[[int], N]) -> list[N]:
        slots = [number(0)] * (2 * self._size + 2) + weights
        slots[2] = number(1)
        at = 4
        for test, high, low in self._nodes:
            p, q = slots[test], slots[test ^ 1]
            slots[at] = p * slots[high] + q * slots[low]
            slots[at + 1] = p * slots[high ^ 1] + q * slots[low ^ 1]
            at += 2
        return slots

    def exactly(self, chances: Mapping[Term, Fraction]) -> list[Fraction]:
        weights = self._weights({atom: Interval.point(chance) for atom, chance in chances.items()})
        slots = self._sweep([weight.low for weight in weights], Fraction)
        return [slots[root] for root in self._roots]

    def over(self, chances: Mapping[Term, Any], number: Callable[[int], Any], divide: Callable[..., Any]) -> list[Any]:
        """The roots' probabilities in another arithmetic, which must keep track of its own rounding."""
        slots = self._sweep(self._weights_over(chances, number(1), divide), number)
        return [slots[root] for root in self._roots]

    def _weights_over(self, chances: Mapping[Term, Any], one: Any, divide: Callable[..., Any]) -> list[Any]:
        weights = []
        for leaf in self._leaves:
            states, share = self._states_of(leaf), chances[leaf]
            if leaf in states[1:]:
                share = divide(share, sum((chances[state] for state in states[states.index(leaf) + 1 :]), share))
            weights += [share, one - share]
        return weights

    def enclose(self, chances: Mapping[Term, Interval], digits: int) -> list[Interval]:
        """Each root's probability, for all chances in the intervals."""
        weights = self._weights(chances)
        lows, unit = self._approximate([weight.low for weight in weights], digits)
        inexact = (weight for weight in {id(weight): weight for weight in weights}.values() if not weight.exact)
        spread = max((w.width / w.low if w.low else UNIT.high for w in inexact), default=Fraction(0))
        if spread <= unit:  # no more than another rounding
            highs = lows
        else:
            highs, other_unit = self._approximate([weight.high for weight in weights], digits)
            unit = max(unit, other_unit)
        # (1 + u)**k and its inverse lie within 2ku of 1, as long as ku is at most 1/2.
        error = 2 * (_ROUNDINGS_PER_VARIABLE + 1) * len(self._test_slots) * unit
        return [
            Interval.point(low) if root < 4 else Interval(low * (1 - error), high * (1 + error)).clipped()
            for root, low, high in zip(self._roots, lows, highs, strict=True)
        ]

    def spread(self, chances: Mapping[Term, Interval]) -> list[Interval]:
        """Like `enclose`, but far narrower for wide intervals: at each node, p and 1 - p still sum to 1."""
        slots = [Interval.point(0)] * (2 * self._size + 2) + self._weights(chances)
        slots[2] = Interval.point(1)
        for node, (test, high, low) in enumerate(self._nodes, 2):
            lows, highs = ([b + p * (a - b) for p in slots[test]] for a, b in zip(slots[high], slots[low], strict=True))
            slots[2 * node] = Interval(min(lows), max(highs)).rounded(64)
            slots[2 * node + 1] = slots[2 * node].complement()
        return [slots[root] for root in self._roots]

    def _approximate(self, weights: list[Fraction], digits: int) -> tuple[list[Fraction], Fraction]:
        """The values of the roots, and the largest relative error of one rounding."""
        if digits <= HARDWARE_DIGITS and self.is_large:
            with contextlib.suppress(FloatingPointError):  # an underflow would void the error bound
                values = self._by_levels.sums(weights)
                return [Fraction(*values[root].as_integer_ratio()) for root in self._roots], self._by_levels.unit
        digits = max(digits, 30)
        with decimal.localcontext(context(digits)) as within:
            slots = self._sweep(converted(weights, lambda weight: to_decimal(weight, within)), Decimal)
        return [Fraction(slots[root]) for root in self._roots], Fraction(1, 10 ** (digits - 1))

    @cached_property
    def _by_levels(self) -> Levels:
        from ccdproof.quantify.bdd.levels import Levels

        return Levels(self._text, self._size, self._test_slots)

    def sampled(self, chances: Mapping[Term, Any], count: int) -> list[Any]:
        """The roots' probabilities in floating point, for arrays of so many chances each."""
        weights = self._weights_over(chances, 1, lambda top, bottom: top / (bottom + (bottom == 0)))
        return self._by_levels.sampled(weights, self._roots, count)

    def conditionals(
        self, chances: Mapping[Term, Interval], digits: int
    ) -> dict[Term, tuple[Fraction, Fraction, Fraction]]:
        """For each two-state component: the first root's probability if it fails, if it works, and the difference.

        One backward sweep gives them all. It subtracts, so it loses digits where one is far below the root's, and a
        difference that keeps fewer than `SURE_DIGITS` counts as 0.
        """
        weights, root, first = [weight.middle for weight in self._weights(chances)], self._roots[0], 2 * self._size + 2
        if digits <= HARDWARE_DIGITS:
            total, slopes = self._by_levels.slopes(weights, root)
        else:
            with decimal.localcontext(context(digits)) as within:
                slots = self._sweep(converted(weights, lambda weight: to_decimal(weight, within)), Decimal)
                total, slopes = Fraction(slots[root]), list(map(Fraction, self._slopes(slots, root)[first:]))
        found = {}
        for leaf, p, if_failed, if_working in zip(self._leaves, weights[::2], slopes[::2], slopes[1::2], strict=True):
            if not self._states_of(leaf):
                slope = if_failed - if_working
                slope *= abs(slope) * 10 ** (digits - SURE_DIGITS) > if_failed
                found[leaf] = (total + (1 - p) * slope, total - p * slope, slope)
        return found

    def _slopes(self, slots: list[Decimal], root: int) -> list[Decimal]:
        slopes = [Decimal(0)] * len(slots)
        slopes[root] = Decimal(1)
        for at in range(2 * self._size + 1, 3, -1):
            if slope := slopes[at]:
                test, high, low = self._nodes[at // 2 - 2]
                high, low = high ^ at & 1, low ^ at & 1
                slopes[high] += slope * slots[test]
                slopes[low] += slope * slots[test ^ 1]
                slopes[test] += slope * slots[high]
                slopes[test ^ 1] += slope * slots[low]
        return slopes
