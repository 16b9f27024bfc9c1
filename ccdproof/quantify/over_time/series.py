"""Taylor series of terms, with Arb's balls for coefficients.

If the time is itself a ball, each coefficient encloses that of the series about every instant in the ball.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from typing import Any

from flint import arb_series

from ccdproof.core.terms import Op, Term
from ccdproof.core.walk import recurse
from ccdproof.reals.balls import ball
from ccdproof.reals.interval import Unbounded

Series = Any


class NotSmooth(Unbounded):
    """The term may have a jump, a corner or a pole there."""


def quotient(top: Series, bottom: Series) -> Series:
    if not (bottom[0] > 0 or bottom[0] < 0):
        raise NotSmooth
    return top / bottom


class Expander:
    """`leaf` gives the series of the time and of each probability."""

    def __init__(self, leaf: Callable[[Term], Series], length: int) -> None:
        self._leaf = leaf
        self._length = length
        self._memo: dict[Term, Series] = {}

    def constant(self, value: Any) -> Series:
        return arb_series([value], prec=self._length)

    def __call__(self, term: Term) -> Series:
        return recurse(self._step, term, self._memo)

    def _step(self, term: Term) -> Generator[Term, Series, Series]:
        if term.op is Op.CONST:
            return term.value if isinstance(term.value, bool) else self.constant(ball(term.value))
        if term.op is Op.ENCLOSED:
            return self.constant(ball(term.value.low, term.value.high))
        if term.op in (Op.VAR, Op.P):
            return self._leaf(term)
        if term.op is Op.IF:
            return (yield term.args[1 if (yield term.args[0]) else 2])
        args = []
        for arg in term.args:
            args.append((yield arg))
        return self._operator(term, args)

    def _operator(self, term: Term, args: list[Series]) -> Series:
        match term.op:
            case Op.ADD:
                return sum(args[1:], args[0])
            case Op.MUL:
                return math.prod(args[1:], start=args[0])
            case Op.NEG:
                return -args[0]
            case Op.DIV:
                return quotient(*args)
            case Op.POW:
                return self._power(args[0], args[1], term.args[1])
            case Op.FUNCTION:
                return self._function(term.value, args[0])
            case Op.ABS:
                return args[0] if _is_above(args[0], self.constant(0)) else -args[0]
            case Op.MIN | Op.MAX:
                best = args[0]
                for arg in args[1:]:
                    best = arg if _is_above(arg, best) == (term.op is Op.MAX) else best
                return best
            case Op.NOT:
                return not args[0]
            case Op.AND | Op.OR:
                return all(args) if term.op is Op.AND else any(args)
            case Op.EQ if isinstance(args[0], bool):
                return args[0] == args[1]
            case Op.EQ | Op.LT | Op.LE:
                return _is_above(args[1], args[0]) and term.op is not Op.EQ
        raise NotSmooth

    def _power(self, base: Series, exponent: Series, written: Term) -> Series:
        if written.op is not Op.CONST or written.value.denominator != 1:
            return (self._function("log", base) * exponent).exp()
        result = self.constant(1)
        for digit in bin(abs(written.value.numerator))[2:]:
            result = result * result * base if digit == "1" else result * result
        return result if written.value >= 0 else quotient(self.constant(1), result)

    def _function(self, name: str, argument: Series) -> Series:
        if name == "floor":
            if (whole := argument[0].floor().unique_fmpz()) is None:
                raise NotSmooth
            return self.constant(whole)
        if name in ("sinh", "cosh", "tanh"):
            up, down = argument.exp(), (-argument).exp()
            return (
                quotient(up - down, up + down) if name == "tanh" else (up - down if name == "sinh" else up + down) / 2
            )
        if name == "log" and not argument[0] > 0:
            raise NotSmooth
        return getattr(argument, name)()


def _is_above(a: Series, b: Series) -> bool:
    """Raises `NotSmooth` if they may meet."""
    if not (a[0] > b[0] or a[0] < b[0]):
        raise NotSmooth
    return bool(a[0] > b[0])
