"""Whether a bound is tight: some values that the model allows must bring the term to it."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ccdproof.core.domain import Domain, whole_domain
from ccdproof.core.errors import UndefinedError
from ccdproof.core.ground import Grounder
from ccdproof.core.terms import Term
from ccdproof.quantify.quantifier import Quantifier, Region
from ccdproof.quantify.ranges.minimise import Extreme, centre_of
from ccdproof.reals.enclose import Encloser, enclosure
from ccdproof.reals.interval import Interval

TIGHT_DIGITS = 12
_STEP_INWARDS = Fraction(1, 2**100)
_MOST_MOVED_SINGLY = 4


def is_attained(quantifier: Quantifier, term: Term, extreme: Extreme, box: Region) -> bool:
    bound, near, search_closed_in = extreme
    if bound is None or not search_closed_in:
        return False
    domain = whole_domain(quantifier.model, [term])
    for point in _points_near(near, box):
        if _is_allowed(point, domain, quantifier.box):
            try:
                value = quantifier.precisely(term, point)
            except UndefinedError:
                continue
            if value and value.hull(Interval.point(bound)).has_digits(TIGHT_DIGITS):
                return True
    return False


def _points_near(point: Region, box: Region) -> Iterator[Region]:
    """A bound of 0 must be met exactly; and an end of a range may be irrational, or leave a divisor at 0."""
    yield point
    simple = {name: Interval.point(at.low.limit_denominator(10**4)) for name, at in point.items()}
    if simple != point:
        yield simple
    centre = centre_of(box)
    inwards = {n: Interval.point(at.low + (centre[n].low - at.low) * _STEP_INWARDS) for n, at in point.items()}
    yield inwards
    if 1 < len(point) <= _MOST_MOVED_SINGLY:
        yield from ({**point, name: inwards[name]} for name in point)


def _is_allowed(point: Region, domain: Domain, ranges: Region) -> bool:
    """Surely so, with some values for the parameters that only other components bring in."""
    grounder = Grounder()
    claims = [grounder.ground(claim) for claim in domain.claims]
    others = {name: ranges.get(name, Interval(Fraction(0), Fraction(1))) for name in domain.parameters}
    for share in (Fraction(1, 2), Fraction(0), Fraction(1)):
        filled = {name: Interval.point(span.low + share * span.width) for name, span in others.items()}
        values = Encloser({**filled, **point}.get, 400)
        if all(enclosure(values, claim) == Interval.point(1) for claim in claims):
            return True
    return False
