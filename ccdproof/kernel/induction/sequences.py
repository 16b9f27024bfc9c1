"""Writes a theorem's terms as folds. Each has its old value wherever it had one."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Generator, Mapping, Sequence
from functools import partial

from ccdproof.core import build
from ccdproof.core.ground import Grounder, OpenCondition
from ccdproof.core.integers import is_whole
from ccdproof.core.terms import ALWAYS, EVENT, NO, NUMBER, ONE, ROW, YES, ZERO, Op, Term, Type, make
from ccdproof.core.walk import recurse, with_args
from ccdproof.kernel.induction.folds import (
    Outside,
    at,
    folded,
    length_of,
    rebuilt,
    same,
    when,
)

_JOINED = True  # the value of a `LIST` whose elements are lists, to be put end to end
_NO_EXTREME = "min or max is taken over several lists, of which one may be empty"
_OVER_LISTS = (Op.AND, Op.OR, Op.ADD, Op.MUL, Op.MIN, Op.MAX, Op.LEN)  # an `if` between lists can go outside them
Scope = Mapping[Term, Term]


def as_folds(term: Term, scope: Scope) -> Term:
    """`scope` has the values of the choices, and of the comprehension variables."""
    return recurse(partial(_as_folds, scope), term, {})


def _as_folds(scope: Scope, term: Term) -> Generator[Term, Term, Term]:
    op = term.op
    if term.ground or term in scope:
        return scope.get(term, term)
    if op is Op.VAR:
        return sequence(term)
    if not term.type.depth and all(name.op is Op.VAR and name in scope for name in term.free):
        with contextlib.suppress(OpenCondition):
            return Grounder(guarded=True).ground(term, scope)
    if op is Op.MAP:
        name, source, body = term.args
        items = yield source
        return _mapped(items, lambda item: as_folds(body, {**scope, name: item}), term.type, joined=term.value)
    if op is Op.IF and (condition := (yield term.args[0])).op is Op.CONST:
        return (yield term.args[1 if condition.value else 2])
    if op in _OVER_LISTS and (chosen := next((x for x in term.args if x.op is Op.IF and x.type.depth), None)):
        condition, *branches = chosen.args
        ways = (with_args(term, [branch if arg is chosen else arg for arg in term.args]) for branch in branches)
        return (yield make(Op.IF, term.type, (condition, *ways)))
    args = []
    for arg in term.args:
        args.append((yield arg))
    return _operator(term, args)


def sequence(name: Term) -> Term:
    """A given, or an element of one."""
    if not name.type.depth:
        return name
    length = make(Op.LEN, NUMBER, (name,))
    return folded(Op.LIST, length, lambda position: sequence(make(Op.ITEM, name.type.element, (name, position))))


def _operator(term: Term, args: list[Term]) -> Term:
    match term.op:
        case Op.PARAM:
            return args[0]
        case Op.WHOLE:
            return term if term.args[0].op is Op.VAR else args[0]
        case Op.COLUMN:
            return args[0].args[int(term.value)]
        case Op.IF if term.type == EVENT:
            return build.by_cases(when(args[0]), args[1], args[2])
        case Op.IF if term.type.depth:
            raise Outside("an 'if' chooses between lists")
        case Op.BOX:
            return _box(*args)
        case Op.AND | Op.OR | Op.ADD | Op.MUL | Op.MIN | Op.MAX:
            return _joined(term.op, term.type, args)
        case Op.POW if args[1].op is not Op.CONST and is_whole(args[1]):
            base, exponent = args
            above, below = (folded(Op.MUL, times, lambda _: base) for times in (exponent, build.neg(exponent)))
            return build.choose(build.le(ZERO, exponent), above, build.div(ONE, below))
        case Op.FACTORIAL:
            return folded(Op.MUL, args[0], lambda position: build.add(position, ONE))
        case Op.RANGE:
            return folded(Op.LIST, build.sub(args[1], args[0]), lambda position: build.add(args[0], position))
        case Op.LEN:
            return _joined(Op.ADD, NUMBER, [_mapped(args[0], lambda _: ONE, NUMBER.list, joined=False)])
        case Op.ITEM | Op.SLICE | Op.ZIP:
            return _by_position(term.op, args)
    return rebuilt(term, args)


def _box(choice: Term, failure: Term) -> Term:
    if choice.op is Op.CONST:
        return build.apply(Op.BOX, EVENT, (choice, failure))
    return build.by_cases(
        when(same(choice, YES)), build.negate(failure), build.by_cases(when(same(choice, NO)), failure, ALWAYS)
    )


def _by_position(op: Op, args: Sequence[Term]) -> Term:
    lists = args if op is Op.ZIP else args[:1]
    if any(items.op is not Op.FOLD or items.value is not Op.LIST for items in lists):
        raise Outside("a list that is written out, or made by several 'for' clauses, is indexed or zipped")
    items, length = lists[0], length_of(lists[0])
    if op is Op.ITEM:
        return at(items, args[1])
    if op is Op.ZIP:
        return folded(Op.LIST, length, lambda position: build.list_of([at(own, position) for own in lists], ROW))
    start, stop = args[1], make(Op.MIN, NUMBER, (args[2], length))
    return folded(Op.LIST, build.sub(stop, start), lambda position: at(items, build.add(start, position)))


def _mapped(items: Term, function: Callable[[Term], Term], type_: Type, *, joined: bool) -> Term:
    def of_part(part: Term) -> Term:
        return _mapped(part, function, type_, joined=joined)

    if items.op is Op.LIST:
        images = map(of_part if items.value is _JOINED else function, items.args)
        return make(Op.LIST, type_, tuple(images), _JOINED if joined or items.value is _JOINED else None)
    if items.value is Op.MAP:
        return folded(Op.MAP, length_of(items), lambda position: of_part(at(items, position)))
    return folded(Op.MAP if joined else Op.LIST, length_of(items), lambda position: function(at(items, position)))


def _joined(op: Op, type_: Type, args: Sequence[Term], *, is_outermost: bool = True) -> Term:
    """The operator over its arguments and all that is in those that are lists.

    An empty list has no extreme, so it must not stand beside others as if it had one.
    """

    def over(items: Term, *, may_be_empty: bool = False) -> Term:
        if not items.type.depth:
            return items
        if items.op is Op.LIST:
            return _joined(op, type_, items.args, is_outermost=False)
        length = length_of(items)
        whole = folded(op, length, lambda position: over(at(items, position)))
        if op not in (Op.MIN, Op.MAX) or may_be_empty or length.op is Op.LEN:
            return whole
        if number_beside is None:
            raise Outside(_NO_EXTREME)
        return build.choose(build.lt(ZERO, length), whole, number_beside)  # which counts in any case

    args = [arg for arg in args if not _is_empty(arg)]
    number_beside = next((arg for arg in build.flatten(args) if not arg.type.depth), None)
    if not args and op in (Op.MIN, Op.MAX):
        raise Outside(_NO_EXTREME)
    return build.apply(op, type_, [over(arg, may_be_empty=is_outermost and len(args) == 1) for arg in args])


def _is_empty(items: Term) -> bool:
    parts = items.args if items.op is Op.LIST else items.args[2:]
    return items.type.depth > 0 and all(map(_is_empty, parts))
