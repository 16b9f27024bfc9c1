"""Takes written-out lists and decision boxes apart without losing a divisor: only `if` leaves a term unevaluated."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ccdproof.core import build
from ccdproof.core.errors import UndefinedError
from ccdproof.core.ground import computed
from ccdproof.core.guards import always_has_a_value
from ccdproof.core.terms import EVENT, NUMBER, ZERO, Op, Term, Type, make
from ccdproof.core.walk import postorder


def picked(op: Op, type_: Type, args: Sequence[Term], value: object = None) -> Term:
    """An operator on lists and integers, computed if it can be. What has no value stays, like a division by 0."""
    term = make(op, type_, tuple(args), value)
    if any(arg.op not in (Op.CONST, Op.LIST) for arg in args):
        return term
    try:
        result = computed(term, args)
    except UndefinedError:
        return term
    return taken_from(args[0], result) if op in (Op.ITEM, Op.SLICE) else result


def box(choice: Term, event: Term) -> Term:
    exit_ = build.apply(Op.BOX, EVENT, (choice, event))
    return taken_from(build.list_of([event], EVENT.list), exit_)


def vote(op: Op, k: Term, events: Sequence[Term]) -> Term:
    """`atleast` or `exactly`. Folding one could drop an event, and with it a divisor inside one of its conditions."""
    if k.op is Op.CONST and all(event.ground for event in events):
        return build.constant_vote(op, k.value, events)
    return make(op, EVENT, (k, *events))


def taken_from(source: Term, result: Term) -> Term:
    """The result, but with a value only where all of the written-out list that it was made from has one."""
    if always_has_a_value(source):
        return result
    evaluated = set(postorder((result,), children=_surely_evaluated))
    if all(element in evaluated or always_has_a_value(element) for element in _elements(source)):
        return result
    if result.op is Op.LIST and result.args:  # which stays written out
        return build.list_of([taken_from(source, result.args[0]), *result.args[1:]], result.type)
    evaluates_the_source = build.le(ZERO, make(Op.LEN, NUMBER, (source,)))
    return make(Op.IF, result.type, (evaluates_the_source, result, result))


def _elements(items: Term) -> Iterator[Term]:
    parts = postorder((items,), children=lambda part: part.args if part.op is Op.LIST else ())
    return (part for part in parts if part.op is not Op.LIST)


def _surely_evaluated(term: Term) -> Sequence[Term]:
    if term.op is Op.IF:
        return term.args[:1]
    return term.args[1:2] if term.op is Op.MAP else term.args
