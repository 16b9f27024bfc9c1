"""Sums probabilities over a decision diagram.

Each node has two slots: the probability of its function and that of the complement. Neither is got
by subtraction, so every step adds or multiplies numbers that are not negative. The relative error
then grows by at most one rounding a step, however close to 0 or 1 the result is.
"""

from __future__ import annotations

import decimal
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeVar

from ccdproof.core.support import States
from ccdproof.core.terms import Term
from ccdproof.reals.interval import UNIT, Interval
from ccdproof.reals.numerals import context, to_decimal

N = TypeVar("N", Fraction, Decimal)
HARDWARE_DIGITS = 18
_VECTORISE_ABOVE = 50_000
_ROUNDINGS_PER_VARIABLE = 4  # two for its weight, one product and one sum


def _slot(edge: int) -> int:
    return 2 * edge if edge > 0 else 1 - 2 * edge


class Circuit:
    """`table` has a line "id test high low" for each node, children first; node 1 is the constant true.

    A negative id is a complemented edge. Each of `tests` is a component, or the id of a module's root.
    """

    def __init__(
        self, table: bytes, size: int, tests: Sequence[Term | int], roots: Sequence[int], states_of: States
    ) -> None:
        self._table = table
        self._size = size
        self._states_of = states_of
        self._leaves = [test for test in tests if isinstance(test, Term)]
        slots = {leaf: 2 * (size + 1 + index) for index, leaf in enumerate(self._leaves)}
        self._tests = [slots[test] if isinstance(test, Term) else _slot(test) for test in tests]
        self._roots = [_slot(root) for root in roots]
        self.atoms = list(dict.fromkeys(atom for leaf in self._leaves for atom in states_of(leaf) or (leaf,)))

    def __len__(self) -> int:
        return self._size

    @cached_property
    def _nodes(self) -> list[tuple[int, int, int]]:
        numbers = list(map(int, self._table.split()))
        tests = [self._tests[index] for index in numbers[1::4]]
        return list(zip(tests, map(_slot, numbers[2::4]), map(_slot, numbers[3::4]), strict=True))

    def _weights(self, chances: Mapping[Term, Interval]) -> list[Interval]:
        """For each leaf, the probability that it is true and that it is false."""
        weights = []
        for leaf in self._leaves:
            states = self._states_of(leaf)
            if not states:
                weights += [chances[leaf].clipped(), chances[leaf].clipped().complement()]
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
        weights = []
        for leaf in self._leaves:
            states, share = self._states_of(leaf), chances[leaf]
            if leaf in states[1:]:
                share = divide(share, sum((chances[state] for state in states[states.index(leaf) + 1 :]), share))
            weights += [share, number(1) - share]
        slots = self._sweep(weights, number)
        return [slots[root] for root in self._roots]

    def enclose(self, chances: Mapping[Term, Interval], digits: int) -> list[Interval]:
        """Each root's probability, for all chances in the intervals."""
        weights = self._weights(chances)
        lows, unit = self._approximate([weight.low for weight in weights], digits)
        spread = max((w.width / w.low if w.low else UNIT.high for w in weights if not w.exact), default=Fraction(0))
        if spread <= unit:  # no more than another rounding
            highs = lows
        else:
            highs, other_unit = self._approximate([weight.high for weight in weights], digits)
            unit = max(unit, other_unit)
        # (1 + u)**k and its inverse lie within 2ku of 1, as long as ku is at most 1/2.
        error = 2 * (_ROUNDINGS_PER_VARIABLE + 1) * len(self._tests) * unit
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
        """The roots' values, and the largest relative error of one rounding."""
        if digits <= HARDWARE_DIGITS and self._size > _VECTORISE_ABOVE:
            try:
                return self._vectorised(weights)
            except FloatingPointError:
                pass  # an underflow would void the error bound
        digits = max(digits, 30)
        with decimal.localcontext(context(digits)) as within:
            slots = self._sweep([to_decimal(weight, within) for weight in weights], Decimal)
        return [Fraction(slots[root]) for root in self._roots], Fraction(1, 10 ** (digits - 1))

    @cached_property
    def _levels(self) -> list[tuple[int, int, Any, Any]]:
        """For each level: its test, its first slot, and its nodes' high and low slots."""
        import numpy as np

        table = np.fromstring(self._table, dtype=np.int32, sep=" ").reshape(-1, 4)
        edges = table[:, 2:].T
        highs, lows = 2 * np.abs(edges) + (edges < 0)
        starts = [0, *(np.flatnonzero(np.diff(table[:, 1])) + 1).tolist(), len(table)]
        return [(self._tests[table[a, 1]], 4 + 2 * a, highs[a:b], lows[a:b]) for a, b in pairwise(starts)]

    def _vectorised(self, weights: list[Fraction]) -> tuple[list[Fraction], Fraction]:
        import numpy as np

        smallest = Fraction(*np.finfo(np.longdouble).tiny.as_integer_ratio())
        if any(0 < weight < smallest for weight in weights):
            raise FloatingPointError
        slots = np.zeros(2 * self._size + 2 + len(weights), dtype=np.longdouble)
        slots[2] = 1
        slots[2 * self._size + 2 :] = [np.longdouble(str(to_decimal(weight, context(40)))) for weight in weights]
        with np.errstate(under="raise"):
            for test, at, high, low in self._levels:
                p, q, end = slots[test], slots[test ^ 1], at + 2 * len(high)
                slots[at:end:2] = p * slots[high] + q * slots[low]
                slots[at + 1 : end : 2] = p * slots[high ^ 1] + q * slots[low ^ 1]
        values = [Fraction(*slots[root].as_integer_ratio()) for root in self._roots]
        return values, Fraction(*np.finfo(np.longdouble).eps.as_integer_ratio())

    def conditionals(
        self, chances: Mapping[Term, Interval], root: int, digits: int
    ) -> dict[Term, tuple[Fraction, Fraction, Fraction]]:
        """For each two-state component: the root's probability if it fails, if it works, and the difference.

        One backward sweep gives them all. It subtracts, so it loses digits where one is far below the root's.
        """
        with decimal.localcontext(context(digits)) as within:
            slots = self._sweep([to_decimal(weight.middle, within) for weight in self._weights(chances)], Decimal)
            slopes = [Decimal(0)] * len(slots)
            slopes[self._roots[root]] = Decimal(1)
            for at in range(2 * self._size + 1, 3, -1):
                if slope := slopes[at]:
                    test, high, low = self._nodes[at // 2 - 2]
                    high, low = high ^ at & 1, low ^ at & 1
                    slopes[high] += slope * slots[test]
                    slopes[low] += slope * slots[test ^ 1]
                    slopes[test] += slope * slots[high]
                    slopes[test ^ 1] += slope * slots[low]
            total, found = slots[self._roots[root]], {}
            for at, leaf in enumerate(self._leaves, self._size + 1):
                if not self._states_of(leaf):
                    slope = slopes[2 * at] - slopes[2 * at + 1]
                    slope *= abs(slope) > slopes[2 * at].scaleb(20 - digits)  # or it is only rounding
                    failed, working = total + slots[2 * at + 1] * slope, total - slots[2 * at] * slope
                    found[leaf] = (Fraction(failed), Fraction(working), Fraction(slope))
        return found
