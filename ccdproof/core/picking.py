"""Takes written-out lists and decision boxes apart without losing a divisor: only `if` leaves a term unevaluated."""

from __future__ import annotations

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from ccdproof.core import build
from ccdproof.core.errors import UndefinedError
from ccdproof.core.ground import computed
from ccdproof.core.guards import always_has_a_value, demands
from ccdproof.core.terms import EVENT, NUMBER, ONE, ZERO, Op, Term, Type, make
from ccdproof.core.walk import postorder

_partial_parts_of: WeakKeyDictionary[Term, Term] = WeakKeyDictionary()  # asked at each index into a long list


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
    """The result, beside whatever may have no value in the written-out list that it was made from."""
    if always_has_a_value(source):
        return result
    if source not in _partial_parts_of:
        _partial_parts_of[source] = build.list_of(_partial_parts(source), NUMBER.list)
    parts = _partial_parts_of[source]
    kept = set(_partial_parts(result))
    return result if all(part in kept for part in parts.args) else _beside(result, parts)


def _beside(result: Term, parts: Term) -> Term:
    if result.op is Op.LIST and result.args:  # which stays written out
        return build.list_of([_beside(result.args[0], parts), *result.args[1:]], result.type)
    return make(Op.BESIDE, result.type, (result, parts))


def _partial_parts(root: Term) -> list[Term]:
    """Numbers that all have a value just where the term has one, and mention as little else as they can."""

    def is_taken_whole(term: Term) -> bool:
        return term.op in (Op.IF, Op.MAP, Op.LAW, Op.PARAM) or (term.op is not Op.DIV and bool(demands(term)))

    def children(term: Term) -> Sequence[Term]:
        if always_has_a_value(term) or is_taken_whole(term):
            return ()
        return term.args[:1] if term.op is Op.DIV else term.args

    found: dict[Term, None] = {}
    for part in (part for part in postorder((root,), children=children) if not always_has_a_value(part)):
        if part.op is Op.DIV:
            found[make(Op.DIV, NUMBER, (ONE, part.args[1]))] = None
        elif is_taken_whole(part):
            found[part if part.type == NUMBER else make(Op.LEN, NUMBER, (build.list_of([part], part.type.list),))] = (
                None
            )
    return list(found)


def in_a_statement(result: Term, parts: Term) -> Term:
    """What a theorem makes of `BESIDE`: the same value, under a condition that holds wherever the parts have one."""
    return make(Op.IF, result.type, (build.le(ZERO, make(Op.LEN, NUMBER, (parts,))), result, result))
