"""The evaluator's own meaning for indices, slices, ranges and counts. Lists and rows are tuples."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.terms import Op, Term
from ccdproof.evaluator.effort import Effort

ON_LISTS = frozenset((Op.LEN, Op.ZIP, Op.COLUMN, Op.ITEM, Op.SLICE, Op.RANGE, Op.BINOMIAL, Op.FACTORIAL))
_LARGEST = 1_000_000


def on_lists(term: Term, values: Sequence[Any], effort: Effort) -> Any:
    first, *others = values
    match term.op:
        case Op.LEN:
            return Fraction(len(first))
        case Op.COLUMN:
            return first[term.value]
        case Op.ZIP:
            if any(len(other) != len(first) for other in others):
                raise UndefinedError("lists side by side differ in length")
            return tuple(zip(*values, strict=True))
        case Op.ITEM:
            if _natural(others[0]) >= len(first):
                raise UndefinedError("an index lies outside its list")
            return first[_natural(others[0])]
        case Op.SLICE:
            return first[_natural(others[0]) : _natural(others[1])]
        case Op.RANGE:
            numbers = range(_integer(first), _integer(others[0]))
            effort.spend(len(numbers))
            return tuple(map(Fraction, numbers))
    n = _natural(first)
    effort.spend(n)
    if term.op is Op.FACTORIAL:
        return Fraction(math.factorial(n))
    return Fraction(math.comb(n, _integer(others[0])) if _integer(others[0]) >= 0 else 0)


def _integer(value: object) -> int:
    if not isinstance(value, Fraction) or value.denominator != 1 or abs(value) > _LARGEST:
        raise LimitError("an index or a count is too large, or not known to be whole")
    return int(value)


def _natural(value: object) -> int:
    if _integer(value) < 0:
        raise UndefinedError("an index or a count is negative")
    return _integer(value)
