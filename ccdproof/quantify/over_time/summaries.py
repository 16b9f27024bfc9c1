"""The mean and the supremum of a term over time, each with a rigorous enclosure.

On a cell with middle m, Taylor's theorem gives f(m + s) as a polynomial in s whose last coefficient is that of the
series about some instant of the cell. Where there is no series, plain intervals bound f. The worst cell is halved
until the answer has its digits, or the work allowed is done.
"""

from __future__ import annotations

import heapq
import itertools
from fractions import Fraction
from typing import Any, NamedTuple

import flint

from ccdproof.core.errors import UndefinedError
from ccdproof.quantify.over_time.course import PRECISION, Course, Stretch
from ccdproof.quantify.over_time.series import NotSmooth
from ccdproof.reals.balls import ball, interval
from ccdproof.reals.interval import Interval, Unbounded
from ccdproof.reals.numerals import decimal_text
from ccdproof.workers import current

_ORDER = 8  # even, so that the last term has one sign and can be integrated by its mean value
_TOLERANCE = Fraction(1, 10**15)
_HALVINGS, _HALVINGS_FOR_EACH_STRETCH = 3_000, 30
_DEEPEST_AT_A_POLE = 80
_ENDLESS = Fraction(10) ** 400


class _Cell(NamedTuple):
    stretch: Stretch
    start: Fraction
    end: Fraction

    @property
    def middle(self) -> Fraction:
        return (self.start + self.end) / 2

    def halves(self) -> list[_Cell]:
        return [self._replace(end=self.middle), self._replace(start=self.middle)]


class Peak(NamedTuple):
    value: Interval
    stretch: Stretch  # in which, or at whose end, it is about reached
    at: Fraction


def _taylor(course: Course, cell: _Cell, index: int) -> list[Any]:
    """The coefficients; raises `NotSmooth` if there are none."""
    (anywhere,) = course.series(cell.stretch, (cell.start, cell.end), _ORDER + 1, (index,))
    (in_the_middle,) = course.series(cell.stretch, (cell.middle, cell.middle), _ORDER, (index,))
    coefficients = [*(in_the_middle[k] for k in range(_ORDER)), anywhere[_ORDER]]
    if not all(coefficient.is_finite() for coefficient in coefficients):
        raise NotSmooth
    return coefficients


def _plain_range(course: Course, cell: _Cell, index: int) -> Interval:
    """Endless where the cell must be halved to tell; an error once that has not helped."""
    found = course.enclosure(cell.stretch, (cell.start, cell.end), index)
    is_tiny = (cell.end - cell.start) * 2**_DEEPEST_AT_A_POLE < cell.stretch[1] - cell.stretch[0]
    if found is None and (is_tiny or cell.start == cell.end):
        raise UndefinedError(f"no bound on it can be found near the time {decimal_text(cell.start, 6)}")
    return found or Interval(-_ENDLESS, _ENDLESS)


def _integral(course: Course, cell: _Cell) -> Interval:
    try:
        coefficients, half = _taylor(course, cell, 0), ball((cell.end - cell.start) / 2)
        return interval(sum(2 * coefficients[k] * half ** (k + 1) / (k + 1) for k in range(0, _ORDER + 1, 2)))
    except Unbounded:
        return _plain_range(course, cell, 0).times(Interval.point(cell.end - cell.start)).rounded(PRECISION)


def mean(course: Course) -> Interval:
    worst_first: list[tuple[Fraction, int, _Cell, Interval]] = []
    serial, low, high = itertools.count(), Fraction(0), Fraction(0)
    cells = [_Cell(stretch, *stretch) for stretch in course.stretches]
    with flint.ctx.workprec(PRECISION):
        for cell in cells:
            course.require_probabilities(cell.stretch)
        for _ in range(_HALVINGS + _HALVINGS_FOR_EACH_STRETCH * len(cells)):
            for cell in cells:
                current.report("averaging over time")
                part = _integral(course, cell)
                low, high = low + part.low, high + part.high
                heapq.heappush(worst_first, (-part.width, next(serial), cell, part))
            total = Interval(low, high)
            if total.width <= _TOLERANCE * total.magnitude:
                break
            _, _, cell, part = heapq.heappop(worst_first)
            low, high, cells = low - part.low, high - part.high, cell.halves()
    _require_a_bound(total)
    return total.times(Interval.point(1 / (course.cuts[-1] - course.cuts[0])))


def _highest(course: Course, cell: _Cell, index: int) -> tuple[Fraction, Fraction]:
    """An upper bound on the cell, and an instant at which the term's form is likely to come close to it."""
    try:
        coefficients, offset = _taylor(course, cell, index), ball(cell.start - cell.middle, cell.end - cell.middle)
        slope = flint.arb_poly([k * coefficient for k, coefficient in enumerate(coefficients)][1:])(offset)
        end = cell.end if slope >= 0 else cell.start
        if (slope >= 0 or slope <= 0) and (value := course.value(cell.stretch, end, index)):
            return value.high, end
        return interval(flint.arb_poly(coefficients)(offset)).high, cell.middle
    except Unbounded:
        return _plain_range(course, cell, index).high, cell.middle


def supremum(course: Course, index: int = 0, tolerance: Fraction = _TOLERANCE) -> Peak:
    """The value at a jump counts, and so do the limits on either side of it."""
    highest_first: list[tuple[Fraction, int, _Cell]] = []
    serial, reached = itertools.count(), Peak(Interval.point(-_ENDLESS), course.stretches[0], course.cuts[0])
    cells = [_Cell(stretch, *stretch) for stretch in [*course.stretches, *((cut, cut) for cut in course.cuts)]]
    with flint.ctx.workprec(PRECISION):
        for _ in range(_HALVINGS + _HALVINGS_FOR_EACH_STRETCH * len(cells)):
            for cell in cells:
                current.report("searching for a peak")
                if cell.start == cell.end:
                    value = course.value(cell.stretch, cell.start, index) or _plain_range(course, cell, index)
                    bound, at = value.high, cell.start
                else:
                    bound, at = _highest(course, cell, index)
                if bound > reached.value.low:
                    heapq.heappush(highest_first, (-bound, next(serial), cell))
                    if (found := course.value(cell.stretch, at, index)) and found.low > reached.value.low:
                        reached = Peak(found, cell.stretch, at)
            total = Interval(reached.value.low, -highest_first[0][0] if highest_first else reached.value.low)
            total = total.hull(reached.value)
            if total.width <= tolerance * total.magnitude or highest_first[0][2].start == highest_first[0][2].end:
                break
            cells = heapq.heappop(highest_first)[2].halves()
    _require_a_bound(total)
    return reached._replace(value=total)


def _require_a_bound(value: Interval) -> None:
    if value.magnitude * 2**_DEEPEST_AT_A_POLE * 10**30 > _ENDLESS:
        raise UndefinedError("no bound on it can be found")
