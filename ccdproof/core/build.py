"""Term constructors that compute with constants.

`apply` folds only what is wholly constant, so it never loses a divisor; readers use it.
The named constructors also absorb (`0 * x` is 0), and are for terms whose divisors are accounted for.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, TypeVar

from ccdproof.core.errors import LimitError
from ccdproof.core.terms import (
    ALWAYS,
    CLAIM,
    EVENT,
    NEVER,
    NO,
    NUMBER,
    ONE,
    YES,
    ZERO,
    Op,
    Term,
    Type,
    make,
    number,
    truth,
)

T = TypeVar("T")
MAX_DIGITS = 100_000
MAX_BITS = int(MAX_DIGITS * math.log2(10))


def bits(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def require_size(size: float) -> None:
    if size > MAX_BITS:
        raise LimitError(f"this number is too large: the limit is {MAX_DIGITS:,} digits")


def _product(values: list[Fraction]) -> Fraction:
    result = Fraction(1)
    for value in values:
        result *= value
        require_size(bits(result))
    return result


def _power(base: Fraction, exponent: Fraction) -> Fraction | None:
    if exponent.denominator != 1 or (base == 0 and exponent < 0):
        return None
    require_size((bits(base) - 1) * abs(exponent.numerator))
    return base**exponent.numerator


_ON_CONSTANTS: dict[Op, Callable[[list[Any]], Any]] = {
    Op.NOT: lambda v: not v[0],
    Op.AND: all,
    Op.OR: any,
    Op.EQ: lambda v: v[0] == v[1],
    Op.LT: lambda v: v[0] < v[1],
    Op.LE: lambda v: v[0] <= v[1],
    Op.NEG: lambda v: -v[0],
    Op.ADD: lambda v: sum(v, Fraction(0)),
    Op.MUL: _product,
    Op.DIV: lambda v: v[0] / v[1] if v[1] else None,
    Op.POW: lambda v: _power(*v),
    Op.MIN: lambda v: min(v, default=None),
    Op.MAX: lambda v: max(v, default=None),
    Op.ABS: lambda v: abs(v[0]),
}


def apply(op: Op, type_: Type, args: Sequence[Term], value: object = None) -> Term:
    """`op` on `args`, computed if they are all constants and the result is one."""
    if args and args[0].op is Op.CONST:
        if op is Op.IF:
            return args[1] if args[0].value else args[2]
        if op is Op.BOX:
            return args[1] if args[0] is NO else negate(args[1]) if args[0] is YES else ALWAYS
        if op is Op.FUNCTION and value == "floor":
            return number(math.floor(args[0].value))
    if (not args or args[0].op is Op.CONST) and op in _ON_CONSTANTS and all(arg.op is Op.CONST for arg in args):
        result = _ON_CONSTANTS[op]([arg.value for arg in args])
        if result is not None:
            if type_ == NUMBER:
                require_size(bits(result))
            return make(Op.CONST, type_, (), result)
    if len(args) == 1 and op in (Op.AND, Op.OR, Op.ADD, Op.MUL) and not args[0].type.depth:
        return args[0]
    return make(op, type_, tuple(args), value)


def negate(term: Term) -> Term:
    if term.op is Op.CONST:
        return truth(not term.value, term.type)
    return term.args[0] if term.op is Op.NOT else make(Op.NOT, term.type, (term,))


def _junction(op: Op, parts: Iterable[Term], type_: Type) -> Term:
    neutral = op is Op.AND
    kept: dict[Term, None] = {}
    for part in parts:
        if part.op is not Op.CONST:
            kept[part] = None
        elif part.value != neutral:
            return part
    return apply(op, type_, tuple(kept))


def all_of(parts: Iterable[Term], type_: Type = CLAIM) -> Term:
    return _junction(Op.AND, parts, type_)


def any_of(parts: Iterable[Term], type_: Type = CLAIM) -> Term:
    return _junction(Op.OR, parts, type_)


def implies(premise: Term, conclusion: Term) -> Term:
    return any_of((negate(premise), conclusion), premise.type)


def differ(a: Term, b: Term) -> Term:
    """Exactly one of two events, or of two claims."""
    return any_of((all_of((a, negate(b)), a.type), all_of((negate(a), b), a.type)), a.type)


def by_cases(condition: Term, then: Term, otherwise: Term) -> Term:
    """One event where the first occurs, and another where it does not."""
    ways = (all_of((condition, then), EVENT), all_of((negate(condition), otherwise), EVENT))
    return then if then is otherwise else any_of(ways, EVENT)


def vote(fewest: int, most: int, events: Sequence[Term]) -> Term:
    """The event that between `fewest` and `most` of the events occur; a repeated one counts each time."""
    certain = events.count(ALWAYS)
    open_ = tuple(event for event in events if event.op is not Op.CONST)
    fewest, most = max(fewest - certain, 0), min(most - certain, len(open_))
    if fewest > most:
        return NEVER
    if most == len(open_):
        if fewest <= 1:
            return any_of(open_, EVENT) if fewest else ALWAYS
        if fewest == most:
            return all_of(open_, EVENT)
    if most == 0:
        return negate(any_of(open_, EVENT))
    return make(Op.VOTE, EVENT, open_, (fewest, most))


def constant_vote(op: Op, k: Fraction, events: Sequence[Term]) -> Term:
    """`atleast(k, ...)` or `exactly(k, ...)`."""
    return vote(math.ceil(k), len(events) if op is Op.ATLEAST else math.floor(k), events)


def tally(items: Sequence[T], fewest: int, most: int, choose: Callable[[T, T, T], T], true: T, false: T) -> tuple[T, T]:
    """In any Boolean algebra: that at least `fewest` of the items hold, and that more than `most` do."""
    capped = most < len(items)
    top = most + 1 if capped else fewest
    counts = [true] + [false] * top  # entry k: at least k of the items so far
    for item in reversed(items):
        counts[1:] = [choose(item, counts[k - 1], counts[k]) for k in range(1, top + 1)]
    return counts[fewest], counts[top] if capped else false


def expand_vote(term: Term) -> Term:
    """A voting gate in terms of `and`, `or` and `not`."""

    def choose(item: Term, one_fewer: Term, as_many: Term) -> Term:
        return any_of((all_of((item, one_fewer), EVENT), as_many), EVENT)

    fewest, most = term.value
    enough, too_many = tally(term.args, fewest, most, choose, ALWAYS, NEVER)
    return all_of((enough, negate(too_many)), EVENT)


def simplify(term: Term, args: Sequence[Term]) -> Term:
    """The operator of `term` on new arguments, with constant events and claims absorbed."""
    if term.op in (Op.AND, Op.OR):
        return _junction(term.op, args, term.type)
    if term.op is Op.NOT:
        return negate(args[0])
    if term.op is Op.VOTE:
        return vote(term.value[0], term.value[1], args)
    return apply(term.op, term.type, args, term.value) if args else term


def add(*terms: Term) -> Term:
    kept = tuple(term for term in terms if term is not ZERO)
    return make(Op.ADD, NUMBER, kept) if len(kept) > 1 else kept[0] if kept else ZERO


def mul(*terms: Term) -> Term:
    if ZERO in terms:
        return ZERO
    kept = tuple(term for term in terms if term is not ONE)
    return make(Op.MUL, NUMBER, kept) if len(kept) > 1 else kept[0] if kept else ONE


def neg(term: Term) -> Term:
    return term.args[0] if term.op is Op.NEG else apply(Op.NEG, NUMBER, (term,))


def sub(a: Term, b: Term) -> Term:
    return add(a, neg(b))


def div(a: Term, b: Term) -> Term:
    return apply(Op.DIV, NUMBER, (a, b))


def power(base: Term, exponent: Term | int) -> Term:
    return apply(Op.POW, NUMBER, (base, exponent if isinstance(exponent, Term) else number(exponent)))


def complement(p: Term) -> Term:
    """1 - p."""
    if p.op is Op.ADD and len(p.args) == 2 and p.args[0] is ONE and p.args[1].op is Op.NEG:
        return p.args[1].args[0]
    return number(1 - p.value) if p.op is Op.CONST else sub(ONE, p)


def function(name: str, argument: Term) -> Term:
    return make(Op.FUNCTION, NUMBER, (argument,), name)


def failed_by(hazard: Term) -> Term:
    """The probability of failure under a cumulative hazard."""
    return complement(function("exp", neg(hazard)))


def choose(condition: Term, then: Term, otherwise: Term) -> Term:
    return then if then is otherwise else apply(Op.IF, then.type, (condition, then, otherwise))


def probability(event: Term) -> Term:
    return make(Op.P, NUMBER, (event,))


def empty(event: Term) -> Term:
    return make(Op.EMPTY, CLAIM, (event,))


def eq(a: Term, b: Term) -> Term:
    return make(Op.EQ, CLAIM, (a, b))


def le(a: Term, b: Term) -> Term:
    return make(Op.LE, CLAIM, (a, b))


def lt(a: Term, b: Term) -> Term:
    return make(Op.LT, CLAIM, (a, b))


def between(low: Term, term: Term, high: Term) -> Term:
    return all_of((le(low, term), le(term, high)))


def list_of(items: Sequence[Term], type_: Type) -> Term:
    return make(Op.LIST, type_, tuple(items))


def columns(row: Term, zipped: Term) -> list[Term]:
    """The element of each list, in a row of their `zip`."""
    return [make(Op.COLUMN, items.type.element, (row,), index) for index, items in enumerate(zipped.args)]


def flatten(terms: Iterable[Term]) -> list[Term]:
    """The terms, with each written-out list replaced by its elements."""
    flat: list[Term] = []
    for term in terms:
        if term.op is Op.LIST:
            flat += flatten(term.args) if term.type.depth > 1 else term.args
        else:
            flat.append(term)
    return flat
