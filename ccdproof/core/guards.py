"""Where a term has a value. A theorem speaks only of the cases in which its guard holds."""

from __future__ import annotations

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple
from weakref import WeakKeyDictionary

from ccdproof.core import build
from ccdproof.core.integers import is_whole
from ccdproof.core.lifetimes import Law
from ccdproof.core.terms import CLAIM, NUMBER, ONE, ROW, TRUE, ZERO, Op, Term, make, number, truth
from ccdproof.core.walk import conjuncts, fold, postorder

_always_has_a_value: WeakKeyDictionary[Term, bool] = WeakKeyDictionary()  # asked at each index into a long list


class Partial(Enum):
    """The operations that have no value for some arguments."""

    DIVISION = auto()
    ROOT = auto()
    LOGARITHM = auto()
    ARC_SINE = auto()
    TANGENT = auto()
    INDEX = auto()
    SLICE = auto()
    ZIP = auto()
    COUNT = auto()
    EXTREME = auto()


class Demand(NamedTuple):
    """What one operation needs of its arguments. `subject` is the divisor, or else the operation itself."""

    kind: Partial
    subject: Term
    claim: Term


def guard(term: Term, only: Demand | None = None) -> Term:
    """The claim that the term has a value or, with `only`, that it meets this demand wherever it makes it."""

    def visit(node: Term, inner: list[Term]) -> Term:
        if node.op is Op.IF:
            return build.all_of((inner[0], build.choose(node.args[0], inner[1], inner[2])))
        if node.op is Op.MAP and inner[2] is not TRUE:
            for_each = make(Op.MAP, CLAIM.list, (*node.args[:2], inner[2]), False)
            return build.all_of((inner[1], make(Op.AND, CLAIM, (for_each,))))
        own = [demand.claim for demand in demands(node) if only in (None, demand)]
        if not own and inner.count(TRUE) == len(inner):
            return TRUE
        return build.all_of((*inner, *own))

    return fold(term, visit, {})


def always_has_a_value(term: Term) -> bool:
    """As far as its form tells."""

    def visit(node: Term, inner: list[bool]) -> bool:
        is_partial_law = node.op is Op.LAW and node.value is not Law.EXPONENTIAL
        return all(inner) and not is_partial_law and not demands(node)

    # An average has a value or is refused, whatever its body is worth at the present time.
    return fold(term, visit, _always_has_a_value, lambda node: () if node.op is Op.SUMMARY else node.args)


def demands(term: Term) -> list[Demand]:
    """Those of the term's own operator, leaving out what constants already meet."""
    args = term.args
    match term.op:
        case Op.DIV:
            found = [Demand(Partial.DIVISION, args[1], nonzero(args[1]))]
        case Op.POW:
            base, exponent = args
            divides = _holds(Op.LT, exponent, ZERO)
            is_root = build.negate(_is_whole(exponent))
            found = [
                Demand(Partial.DIVISION, base, build.implies(divides, nonzero(base))),
                Demand(Partial.ROOT, term, build.implies(is_root, _holds(Op.LE, ZERO, base))),
            ]
        case Op.FUNCTION if term.value == "log":
            found = [Demand(Partial.LOGARITHM, term, _holds(Op.LT, ZERO, args[0]))]
        case Op.FUNCTION if term.value == "asin":
            within = (_holds(Op.LE, number(-1), args[0]), _holds(Op.LE, args[0], ONE))
            found = [Demand(Partial.ARC_SINE, term, build.all_of(within))]
        case Op.FUNCTION if term.value == "tan":
            found = [Demand(Partial.TANGENT, term, nonzero(build.function("cos", args[0])))]
        case Op.ITEM:
            within = (_holds(Op.LE, ZERO, args[1]), _holds(Op.LT, args[1], _length(args[0])))
            found = [Demand(Partial.INDEX, term, build.all_of(within))]
        case Op.SLICE:
            found = [Demand(Partial.SLICE, term, build.all_of(_holds(Op.LE, ZERO, end) for end in args[1:]))]
        case Op.ZIP:
            alike = (_holds(Op.EQ, _length(args[0]), _length(other)) for other in args[1:])
            found = [Demand(Partial.ZIP, term, build.all_of(alike))]
        case Op.BINOMIAL | Op.FACTORIAL:
            found = [Demand(Partial.COUNT, term, _holds(Op.LE, ZERO, args[0]))]
        case Op.MIN | Op.MAX if all(map(_may_be_empty, args)):
            found = [Demand(Partial.EXTREME, term, build.lt(ZERO, build.add(*map(_count, args))))]
        case _:
            return []
    return [demand for demand in found if demand.claim is not TRUE]


def equally_long(claims: Iterable[Term]) -> list[list[Term]]:
    """The groups of given lists that the claims say outright are equally long."""
    groups: list[list[Term]] = []
    for claim in conjuncts(claims):
        pair = [_source(side.args[0]) for side in claim.args if claim.op is Op.EQ and side.op is Op.LEN]
        if len(pair) == 2 and all(items.op is Op.VAR for items in pair):
            joined = [name for group in groups if set(group) & set(pair) for name in group]
            groups = [group for group in groups if group[0] not in joined] + [list(dict.fromkeys(joined + pair))]
    return groups


def _source(items: Term) -> Term:
    """The list that this one has one element for each element of."""
    while items.op is Op.MAP and not items.value:
        items = items.args[1]
    return items


def _may_be_empty(items: Term) -> bool:
    """A given list never is, but what a comprehension's variable stands for may be any list."""
    if not items.type.depth:
        return False
    inner_lists = (name for name in items.free if name.op is Op.BOUND and (name.type.depth or name.type == ROW))
    sources = (
        part.op in (Op.SLICE, Op.RANGE) or (part.op is Op.LIST and not part.args) for part in postorder((items,))
    )
    return any(inner_lists) or any(sources)


def _length(items: Term) -> Term:
    return number(len(items.args)) if items.op is Op.LIST else make(Op.LEN, NUMBER, (items,))


def _count(items: Term) -> Term:
    """Of the values in a list, at any depth."""
    if items.type.depth == 1:
        return _length(items)
    inner = make(Op.BOUND, items.type.element, (), ("inner", -items.type.depth))
    return make(Op.ADD, NUMBER, (make(Op.MAP, NUMBER.list, (inner, items, _count(inner)), False),))


def nonzero(term: Term) -> Term:
    return build.negate(_holds(Op.EQ, term, ZERO))


def _holds(op: Op, a: Term, b: Term) -> Term:
    return build.apply(op, CLAIM, (a, b))


def _is_whole(term: Term) -> Term:
    if term.op is Op.CONST:
        return truth(term.value.denominator == 1)
    return TRUE if is_whole(term) else build.eq(build.function("floor", term), term)
