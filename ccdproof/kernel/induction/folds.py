"""Terms over lists of unknown length, with every use of a list written as a fold over positions.

`FOLD(i, n, body)` joins the body's values for i = 0, 1, ..., n - 1 by one operator; if n <= 0 there is none.
The operator `LIST` makes a list of the values, and `MAP` joins values that are lists.

A given list `F` is here an endless sequence `ITEM(F, i)`, and `LEN(F)` is just a number that is 1 or more. Any real
list becomes one if it is padded, on both sides, with empty events, which are independent of everything.
Of the terms that have no value, x / 0 is taken to be 0, and so are `min` and `max` of nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from ccdproof.core import build
from ccdproof.core.integers import whole
from ccdproof.core.terms import CLAIM, EVENT, NUMBER, ONE, ZERO, Op, Term, bound_variable, make
from ccdproof.core.walk import fold, postorder

NUMBER_FOLDS = (Op.ADD, Op.MUL, Op.MIN, Op.MAX)
LIST_FOLDS = (Op.LIST, Op.MAP)
VOTES = (Op.ATLEAST, Op.EXACTLY)


class Outside(Exception):
    """The theorem is outside what the induction handles; the message says what stood in the way."""


def fresh_position() -> Term:
    return whole(bound_variable("i", NUMBER))


def is_position(term: Term) -> bool:
    return term.op is Op.WHOLE and term.args[0].op is Op.BOUND


def folded(op: Op, length: Term, body_at: Callable[[Term], Term]) -> Term:
    position = fresh_position()
    return closed(op, length, position, body_at(position))


def closed(op: Op, length: Term, position: Term, body: Term) -> Term:
    """The position is renamed after the depth of the folds inside, so it captures none of theirs, and folds that
    differ only in their variables' names are one term."""
    depth = 1 + max((-part.args[0].value[1] for part in postorder((body,)) if part.op is Op.FOLD), default=0)
    name = make(Op.BOUND, NUMBER, (), ("i", -depth))
    type_ = body.type.list if op is Op.LIST else body.type
    return make(Op.FOLD, type_, (name, length, _with_value(body, position.args[0], whole(name))), op)


def length_of(folded_term: Term) -> Term:
    return folded_term.args[1]


def at(folded_term: Term, index: Term) -> Term:
    """The body at a position, which must not mention the variable of a fold that is still closed."""
    name, _, body = folded_term.args
    return _with_value(body, name, index)


def _with_value(body: Term, name: Term, value: Term) -> Term:
    return fold(body, rebuilt, {whole(name): value}, lambda term: term.args if name in term.free else ())


def rebuilt(term: Term, args: Sequence[Term]) -> Term:
    """The operator on new arguments, computed where they are constants."""
    if not args or tuple(args) == term.args:
        return term
    return build.simplify(term, args) if term.op < Op.PARAM else make(term.op, term.type, tuple(args), term.value)


def mentions(term: Term, position: Term) -> bool:
    return position.args[0] in term.free


def is_closed(term: Term) -> bool:
    return all(name.op is not Op.BOUND for name in term.free)


def within(index: Term, length: Term) -> Term:
    return build.all_of((build.le(ZERO, index), build.lt(index, length)))


def neutral(folded_term: Term) -> Term:
    """Its value over no position."""
    if folded_term.value in LIST_FOLDS:
        return build.list_of((), folded_term.type)
    return ZERO if folded_term.value in (Op.MIN, Op.MAX) else build.apply(folded_term.value, folded_term.type, ())


def when(claim: Term) -> Term:
    return make(Op.CONST, EVENT, (), claim.value) if claim.op is Op.CONST else make(Op.WHEN, EVENT, (claim,))


def same(a: Term, b: Term) -> Term:
    """Of two numbers, choices, claims or events."""
    return build.empty(build.differ(a, b)) if a.type == EVENT else make(Op.EQ, CLAIM, (a, b))


def total(items: Term, value_of: Callable[[Term], Term] = lambda _: ONE) -> Term:
    """The sum over all that is in a list, at any depth. What is no list counts as a list of itself."""
    if not items.type.depth:
        return value_of(items)
    if items.op is Op.LIST:
        return build.add(*(total(item, value_of) for item in items.args))
    return folded(Op.ADD, length_of(items), lambda position: total(at(items, position), value_of))


def is_unknown(term: Term) -> bool:
    """Whether the encodings have no meaning for its operator, so that it can only stand for some value."""
    return term.op > Op.PARAM or (term.op is Op.INDEPENDENT and any(arg.type.depth for arg in term.args))


def unknowns(terms: Iterable[Term]) -> list[Term]:
    """The outermost ones."""
    return [term for term in postorder(terms, children=above_unknowns) if is_unknown(term)]


def above_unknowns(term: Term) -> Sequence[Term]:
    return () if term.ground or is_unknown(term) else term.args


def closed_parts(terms: Iterable[Term]) -> list[Term]:
    """Those that are not ground, and mention no fold's variable."""
    parts = postorder(terms, children=lambda term: () if term.ground else term.args)
    return [part for part in parts if not part.ground and is_closed(part)]
