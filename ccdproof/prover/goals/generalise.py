"""Replaces compound events by plain ones, so that fewer events need a joint distribution.

A claim about any events holds of particular ones, so the result can prove a claim but not refute it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.terms import CLAIM, EVENT, Op, Term, fresh_variable, make
from ccdproof.core.walk import fold, with_args
from ccdproof.encoding.encoder import Encoder
from ccdproof.encoding.product import subsets
from ccdproof.kernel.proof import Goal

_MOST_OVERLAPPING = 4


class General(NamedTuple):
    goal: Goal
    meanings: dict[Term, Term]  # of its stand-ins


def generalised(encoder: Encoder, goal: Goal) -> General | None:
    """None if there is nothing to replace."""
    families, others = encoder.split(goal.hypotheses)
    assumed = [event for term in others if term.op is Op.INDEPENDENT for event in term.args]
    stand_ins = {event: fresh_variable("event", EVENT) for event in assumed if not _is_literal(event)}
    if stand_ins:
        return _general(_with_stand_ins(stand_ins, goal), stand_ins)
    return _without_independent_parts(encoder, families, goal)


def _general(goal: Goal, stand_ins: dict[Term, Term]) -> General:
    return General(goal, {stand_in: event for event, stand_in in stand_ins.items()})


def _with_stand_ins(stand_ins: dict[Term, Term], goal: Goal) -> Goal:
    def visit(term: Term, args: list[Term]) -> Term:
        for event, stand_in in stand_ins.items() if term.op in (Op.AND, Op.OR) else ():
            if event.op is term.op and set(event.args) <= set(args):  # part of a wider gate
                args = [*(arg for arg in args if arg not in event.args), stand_in]
        return build.simplify(term, args) if term.type == EVENT else with_args(term, args)

    memo = dict(stand_ins)
    return Goal(tuple(fold(term, visit, memo) for term in goal.hypotheses), fold(goal.claim, visit, memo))


def _is_literal(event: Term) -> bool:
    return event.op is Op.VAR or (event.op is Op.NOT and event.args[0].op is Op.VAR)


def _without_independent_parts(encoder: Encoder, families: list[int], goal: Goal) -> General | None:
    """In an event that mixes families, a part that lies within one matters only through its probability."""
    stand_ins: dict[Term, Term] = {}
    by_family: dict[int, list[Term]] = {}

    def family_of(event: Term) -> int:
        return next((family for family in families if not encoder.supports.mask(event) & ~family), 0)

    def replaced(event: Term) -> Term:
        if event not in stand_ins:
            stand_ins[event] = fresh_variable("part", EVENT)
            by_family.setdefault(family_of(event), []).append(event)
        return stand_ins[event]

    def visit(term: Term, args: list[Term]) -> Term:
        if term.type != EVENT or not args:
            return with_args(term, args) if args else term
        if term.op not in (Op.AND, Op.OR):
            return with_args(
                term, [replaced(old) if family_of(old) else new for old, new in zip(term.args, args, strict=True)]
            )
        groups: dict[int, list[Term]] = {}
        for old, new in zip(term.args, args, strict=True):
            groups.setdefault(family_of(old), []).append(old if family_of(old) else new)
        mixed = groups.pop(0, [])
        return build.apply(
            term.op, EVENT, [*mixed, *(replaced(build.apply(term.op, EVENT, g)) for g in groups.values())]
        )

    def children(term: Term) -> Sequence[Term]:
        return () if term.type == EVENT and family_of(term) else term.args

    memo: dict[Term, Term] = {}
    *general, claim = (fold(term, visit, memo, children) for term in (*goal.hypotheses, goal.claim))
    if all(map(_is_literal, stand_ins)):
        return None
    for parts in by_family.values():
        general += [build.eq(build.probability(stand_ins[part]), build.probability(part)) for part in parts]
        if len(encoder.supports.groups(parts)) == len(parts):
            general.append(make(Op.INDEPENDENT, CLAIM, tuple(stand_ins[part] for part in parts)))
        elif len(parts) <= _MOST_OVERLAPPING:
            for subset in subsets(parts):
                both = (build.all_of(events, EVENT) for events in (map(stand_ins.__getitem__, subset), subset))
                general.append(build.eq(*map(build.probability, both)))
    return _general(Goal(tuple(general), claim), stand_ins)
