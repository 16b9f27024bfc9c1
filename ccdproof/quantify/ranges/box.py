"""The box that some claims leave to the numbers in ranges."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ccdproof.core.terms import Term
from ccdproof.encoding.corners import constant_bounds
from ccdproof.reals.interval import Interval


def narrowed(box: Mapping[Term, Interval], claims: Iterable[Term]) -> dict[Term, Interval]:
    """By the ground claims that compare a number with a constant. Where those leave nothing, any box will do."""
    found = dict(box)
    for name, (least, greatest) in constant_bounds(claims).items():
        if span := box.get(name):
            low = span.low if least is None else max(span.low, least)
            high = span.high if greatest is None else min(span.high, greatest)
            found[name] = Interval(low, high) if low <= high else span
    return found
