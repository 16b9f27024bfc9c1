"""Numbers that are known only by bounds."""

from __future__ import annotations

import itertools
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from ccdproof.core.terms import NUMBER, Op, Term, make

_serial = itertools.count()


class Source(Enum):
    ROOT = auto()  # of a polynomial, as a solver's model may have one
    SUMMARY = auto()  # an average or a peak
    MODULE = auto()  # the probability of an outcome of a dynamic module
    OTHER = auto()


class Enclosure(NamedTuple):
    """Two numbers with the same bounds are not for that the same number, so each but a root has a `serial`."""

    low: Fraction
    high: Fraction
    source: Source
    text: str = ""  # for people
    serial: int | None = None
    coefficients: tuple[int, ...] = ()  # of a root's polynomial, the constant first


def enclosed(low: Fraction, high: Fraction, source: Source = Source.OTHER, text: str = "") -> Term:
    """A number that differs from every other term."""
    return make(Op.ENCLOSED, NUMBER, (), Enclosure(low, high, source, text, next(_serial)))


def root_between(low: Fraction, high: Fraction, coefficients: tuple[int, ...]) -> Term:
    return make(Op.ENCLOSED, NUMBER, (), Enclosure(low, high, Source.ROOT, coefficients=coefficients))
