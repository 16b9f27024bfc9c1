"""The least value of an arithmetic term over a box, by branch and bound."""

from __future__ import annotations

import heapq
import itertools
from fractions import Fraction
from typing import NamedTuple

from ccdproof.core.polarity import EITHER, FALLS, NEITHER, RISES, Polarity
from ccdproof.core.terms import Op, Term
from ccdproof.core.walk import postorder
from ccdproof.encoding.corners import not_affine_in
from ccdproof.quantify.quantifier import WANTED_DIGITS, Region
from ccdproof.quantify.ranges.gradient import gradient
from ccdproof.reals.enclose import Encloser, Value, enclosure
from ccdproof.reals.interval import Interval

_NARROWEST = Fraction(1, 2**100)  # of a variable's range


class Extreme(NamedTuple):
    bound: Fraction | None  # no value lies beyond it; None if no bound is known
    point: Region  # where the term comes closest to it
    tight: bool  # from `minimise`, only that the search has closed in on the point


def moves_of(slope: Value) -> Polarity:
    return EITHER if slope is None else Polarity.of(rises=slope.high > 0, falls=slope.low < 0)


def at_end(span: Interval, moves: Polarity) -> Interval:
    """The part of the span where a function that moves so is least."""
    return span if moves == EITHER else Interval.point(span.high if moves == FALLS else span.low)


def centre_of(box: Region) -> Region:
    return {name: Interval.point(span.middle) for name, span in box.items()}


def minimise(term: Term, box: Region, work: int) -> Extreme:
    """Stops after about `work` operations on intervals, with a bound that still holds."""
    return _Search(term, box, work).run()


def _turning(term: Term, box: Region) -> set[Term]:
    """The variables in which the term may be least inside its range. Not so if it is a + bx, or a ratio of two such."""
    core = term
    while core.op in (Op.NEG, Op.ADD, Op.MUL) and len(inner := [a for a in core.args if a.op is not Op.CONST]) == 1:
        core = inner[0]
    if core.op is Op.DIV and enclosure(Encloser(box.get), term):
        return not_affine_in(core.args[0]) | not_affine_in(core.args[1])
    return not_affine_in(term)


class _Search:
    def __init__(self, term: Term, box: Region, work: int) -> None:
        self._term = term
        self._box = box
        self._slopes = gradient(term)
        self._curved = _turning(term, box)
        self._steps_left = work // (sum(len(node.args) for node in postorder((term, *self._slopes.values()))) + 50)
        self._best: Fraction | None = None
        self._best_point = centre_of(box)
        self._order = itertools.count()
        self._heap: list[tuple[bool, Fraction, int, Region, Term | None]] = []

    def run(self) -> Extreme:
        for moves in (RISES, FALLS):
            self._try({name: at_end(span, moves) for name, span in self._box.items()})
        self._add(self._box)
        while True:
            known, bound, _, part, name = heapq.heappop(self._heap)
            best = self._best
            close = best is not None and (bound >= best or Interval(bound, best).has_digits(WANTED_DIGITS - 1))
            exhausted = name is None or part[name].width < self._box[name].width * _NARROWEST
            if (known and close) or exhausted or self._steps_left < 0:
                near = best is not None and best - bound < _NARROWEST * 2**20
                return Extreme(bound if known else None, self._best_point, known and (close or (exhausted and near)))
            assert name is not None
            (low, high), middle = part[name], part[name].middle
            for half in ((low, middle), (middle, high)) if name in self._curved else ((low, low), (high, high)):
                self._add({**part, name: Interval(*half)})

    def _try(self, point: Region) -> Value:
        value = enclosure(Encloser(point.get), self._term)
        if value and (self._best is None or value.high < self._best):
            self._best, self._best_point = value.high, point
        return value

    def _add(self, part: Region) -> None:
        while True:
            self._steps_left -= 1
            values = Encloser(part.get)
            overall = enclosure(values, self._term)
            slopes = {
                n: enclosure(values, self._slopes[n])
                for n, span in part.items()
                if not span.exact and n in self._slopes
            }
            narrower = {n: at_end(span, moves_of(slopes[n]) if n in slopes else NEITHER) for n, span in part.items()}
            if overall is None or narrower == part:
                break
            part = narrower
        value = self._try(centre_of(part))
        reach = {name: (slope.magnitude if slope else 1) * part[name].width for name, slope in slopes.items()}
        bound = overall.low if overall else Fraction(0)
        if overall and value and all(slopes.values()):
            bound = max(bound, value.low - sum(reach.values(), Fraction(0)) / 2)  # the mean value theorem
        split = max(reach, key=lambda name: (name not in self._curved, reach[name]), default=None)
        # Later parts first among equals, so that a pole is run down rather than spread over the heap.
        heapq.heappush(self._heap, (overall is not None, bound, -next(self._order), part, split))
