"""What the readers and the writers of uncertain numbers must agree on."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ccdproof.core.terms import number

USUAL_LEVEL = number(Fraction(95, 100))  # of a lognormal's error factor


def with_the_unit(kind: str, count: int) -> Sequence[int]:
    """The positions of the arguments that have the unit of the number itself."""
    return {"uniform": (0, 1), "normal": (0, 1), "gamma": (1,), "histogram": (0, *range(1, count, 2))}.get(kind, (0,))
