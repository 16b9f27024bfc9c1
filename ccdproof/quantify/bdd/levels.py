"""The sums of `circuit.py` with NumPy, a level of the diagram at a time. Importing this module imports NumPy."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from ccdproof.reals.numerals import context, converted, to_decimal
from ccdproof.workers import current

_NUMBERS_AT_ONCE = 10_000_000


def hardware(value: Fraction) -> Any:
    return np.longdouble(str(to_decimal(value, context(40))))


class Levels:
    unit = Fraction(*np.finfo(np.longdouble).eps.as_integer_ratio())

    def __init__(self, text: bytes, size: int, test_slots: Sequence[int]) -> None:
        self._first_weight = 2 * size + 2
        self.rows = np.fromstring(text, dtype=np.int32, sep=" ").reshape(-1, 4)[:, 1:]  # test, high slot, low slot
        tests, highs, lows = self.rows.T
        for edges in (highs, lows):
            edges[:] = 2 * np.abs(edges) + (edges < 0)
        starts = [0, *(np.flatnonzero(np.diff(tests)) + 1).tolist(), len(tests)] if len(tests) else []
        # For each level: its test, its first slot and the one after its last, and its nodes' high and low slots.
        self._levels = [
            (test_slots[tests[a]], 4 + 2 * a, 4 + 2 * b, highs[a:b], lows[a:b]) for a, b in pairwise(starts)
        ]

    def _sweep(self, weights: Any) -> Any:
        slots = np.zeros((self._first_weight + len(weights), *weights.shape[1:]), dtype=weights.dtype)
        slots[2], slots[self._first_weight :] = 1, weights
        for test, start, end, high, low in self._levels:
            p, q = slots[test], slots[test ^ 1]
            slots[start:end:2] = p * slots[high] + q * slots[low]
            slots[start + 1 : end : 2] = p * slots[high ^ 1] + q * slots[low ^ 1]
        return slots

    def sums(self, weights: Sequence[Fraction]) -> Any:
        """Of all slots. Raises `FloatingPointError` on an underflow."""
        smallest = Fraction(*np.finfo(np.longdouble).tiny.as_integer_ratio())
        if any(converted(weights, lambda weight: 0 < weight < smallest)):
            raise FloatingPointError
        with np.errstate(under="raise"):
            return self._sweep(np.array(converted(weights, hardware), dtype=np.longdouble))

    def slopes(self, weights: Sequence[Fraction], root: int) -> tuple[Fraction, list[Fraction]]:
        """The root's value, and its derivative by each weight."""
        slots = self._sweep(np.array(converted(weights, hardware), dtype=np.longdouble))
        slopes = np.zeros_like(slots)
        slopes[root] = 1
        for test, start, end, high, low in reversed(self._levels):
            for flip in (0, 1):
                own = slopes[start + flip : end : 2]
                for side, children in ((test, high ^ flip), (test ^ 1, low ^ flip)):
                    np.add.at(slopes, children, own * slots[side])
                    slopes[side] += (own * slots[children]).sum()
        total, *found = (Fraction(*x.as_integer_ratio()) for x in (slots[root], *slopes[self._first_weight :]))
        return total, found

    def sampled(self, weights: Sequence[Any], roots: Sequence[int], count: int) -> list[Any]:
        batch, parts = max(_NUMBERS_AT_ONCE // (self._first_weight + len(weights)), 1), []
        columns = [np.broadcast_to(weight, count) for weight in weights]
        for done in range(0, count, batch):
            current.report(f"{done:,} of {count:,} samples")
            size = min(batch, count - done)
            some = np.array([column[done : done + size] for column in columns], dtype=float).reshape(-1, size)
            parts.append(self._sweep(some)[list(roots)])
        return list(np.hstack(parts))
