"""Interval evaluation of numbers and claims."""

from __future__ import annotations

from collections.abc import Callable, Generator
from functools import reduce

from ccdproof.core.errors import UndefinedError
from ccdproof.core.terms import Op, Term
from ccdproof.core.walk import recurse
from ccdproof.reals.interval import PRECISION, UNIT, Interval, Unbounded

Value = Interval | None  # None: nothing is known, not even that there is a value
DIVIDED_EXP = "exp[]"  # the one function of several arguments; no model can name it
_TRUE, _FALSE = Interval.point(1), Interval.point(0)


class Encloser:
    """Encloses terms, given `leaf`'s enclosures of their variables and probabilities.

    A claim's enclosure is 1 if it surely holds, 0 if it surely fails, and [0, 1] otherwise.
    """

    def __init__(self, leaf: Callable[[Term], Value] = lambda _: None, precision: int = PRECISION) -> None:
        self._leaf = leaf
        self._precision = precision
        self._memo: dict[Term, Value] = {}

    def number(self, term: Term) -> Value:
        """Raises `UndefinedError` if the term surely has no value."""
        if term.op is Op.CONST:
            return Interval.point(term.value)
        return recurse(self._step, term, self._memo)

    def truth(self, claim: Term) -> bool | None:
        value = self.number(claim)
        return bool(value.low) if value and value.exact else None

    def _step(self, term: Term) -> Generator[Term, Value, Value]:
        op = term.op
        if op is Op.CONST:
            return None if isinstance(term.value, str) else Interval.point(term.value)
        if op is Op.ENCLOSED:
            return Interval(term.value.low, term.value.high)
        if op is Op.IF:
            condition = yield term.args[0]
            if condition is None:
                return None
            if condition.exact:
                return (yield term.args[1 if condition.low else 2])
            try:
                then, otherwise = self.number(term.args[1]), self.number(term.args[2])
            except (UndefinedError, RecursionError):
                return None  # the branch may not be taken
            return then.hull(otherwise) if then and otherwise else None
        if op not in _OPERATIONS and op not in (Op.POW, Op.FUNCTION):
            return self._leaf(term)
        args = []
        for arg in term.args:
            args.append((yield arg))
        known = [arg for arg in args if arg is not None]
        if op is Op.DIV and args[1] == _FALSE:
            raise UndefinedError("division by zero")
        if len(known) < len(args):
            return None
        try:
            if op is Op.POW:
                return known[0].power(known[1], self._precision)
            if op is Op.FUNCTION and term.value == DIVIDED_EXP:
                from ccdproof.reals.divided_differences import divided_exp

                return divided_exp(known, self._precision)
            if op is Op.FUNCTION:
                return known[0].function(term.value, self._precision)
            return _OPERATIONS[op](known, self._precision)
        except Unbounded:
            return None


def enclosure(values: Encloser, term: Term) -> Value:
    """None where the term surely has no value, too."""
    try:
        return values.number(term)
    except UndefinedError:
        return None


def _verdict(surely: bool, surely_not: bool) -> Interval:
    return _TRUE if surely else _FALSE if surely_not else UNIT


def _equal(a: Interval, b: Interval) -> Interval:
    return _verdict(a.exact and a == b, a.high < b.low or b.high < a.low)


def _least(args: list[Interval], _: int) -> Interval:
    return Interval(min(arg.low for arg in args), min(arg.high for arg in args))


def _greatest(args: list[Interval], _: int) -> Interval:
    return Interval(max(arg.low for arg in args), max(arg.high for arg in args))


_OPERATIONS: dict[Op, Callable[[list[Interval], int], Interval]] = {
    Op.PARAM: lambda v, _: v[0],
    Op.NOT: lambda v, _: v[0].complement(),
    Op.AND: _least,
    Op.OR: _greatest,
    Op.EQ: lambda v, _: _equal(*v),
    Op.LT: lambda v, _: _verdict(v[0].high < v[1].low, v[0].low >= v[1].high),
    Op.LE: lambda v, _: _verdict(v[0].high <= v[1].low, v[0].low > v[1].high),
    Op.NEG: lambda v, _: v[0].negated(),
    Op.ADD: lambda v, precision: reduce(lambda a, b: a.plus(b).rounded(precision), v),
    Op.MUL: lambda v, precision: reduce(lambda a, b: a.times(b).rounded(precision), v),
    Op.DIV: lambda v, precision: v[0].times(v[1].inverse()).rounded(precision),
    Op.MIN: _least,
    Op.MAX: _greatest,
    Op.ABS: lambda v, _: v[0].absolute(),
}
