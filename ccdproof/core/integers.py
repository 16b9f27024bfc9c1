"""Whole numbers: which terms are one by their form, and the functions that count."""

from __future__ import annotations

import math

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import NUMBER, Op, Term, make, number
from ccdproof.core.walk import fold

MAX_ELEMENTS = 1_000_000
_ALWAYS_WHOLE = (Op.WHOLE, Op.LEN, Op.RANGE, Op.BINOMIAL, Op.FACTORIAL)
_KEEP_WHOLE = (Op.ADD, Op.MUL, Op.NEG, Op.MIN, Op.MAX, Op.ABS, Op.PARAM, Op.LIST)


def is_whole(term: Term) -> bool:
    """Whether the term, or each number in it if it is a list, is whole wherever it has a value."""
    return fold(term, _is_whole, {})


def _is_whole(term: Term, whole_args: list[bool]) -> bool:
    match term.op:
        case Op.CONST:
            return term.type == NUMBER and term.value.denominator == 1
        case Op.FUNCTION:
            return bool(term.value == "floor")
        case Op.IF:
            return whole_args[1] and whole_args[2]
        case Op.MAP | Op.FOLD:
            return whole_args[2]
        case Op.ITEM | Op.SLICE | Op.BESIDE:
            return whole_args[0]
        case Op.POW:
            return all(whole_args) and term.args[1].op is Op.CONST and term.args[1].value >= 0
    return term.op in _ALWAYS_WHOLE or (term.op in _KEEP_WHOLE and all(whole_args))


def whole(name: Term) -> Term:
    """An integer given, or an element of a list of whole numbers, as a number."""
    return make(Op.WHOLE, NUMBER, (name,))


def numbers_from(start: int, stop: int) -> Term:
    if stop - start > MAX_ELEMENTS:
        raise LimitError(f"this range is too long: the limit is {MAX_ELEMENTS:,} elements")
    return build.list_of([number(value) for value in range(start, stop)], NUMBER.list)


def factorial(n: int) -> int:
    build.require_size(n * (n.bit_length() - 3))
    return math.factorial(n)


def binomial(n: int, k: int) -> int:
    """There is no way to choose fewer than none of n things, or more than all."""
    if not 0 <= k <= n:
        return 0
    fewer = min(k, n - k)
    build.require_size(fewer * (n // max(fewer, 1)).bit_length())
    return math.comb(n, k)
