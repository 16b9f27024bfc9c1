"""What the readers and the writers of uncertain numbers must agree on."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeVar

from ccdproof.core.terms import number

T = TypeVar("T")
USUAL_LEVEL = number(Fraction(95, 100))  # of a lognormal's error factor


def with_the_unit(kind: str, args: Sequence[T]) -> Sequence[T]:
    """The arguments that have the unit of the number itself."""
    return {"uniform": args, "normal": args, "gamma": args[1:]}.get(kind, args[:1])
