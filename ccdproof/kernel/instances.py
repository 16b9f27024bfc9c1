"""The rule that what holds of any events holds of particular ones."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ccdproof.core import build
from ccdproof.core.terms import EVENT, TRUE, Op, Term
from ccdproof.core.walk import fold, substitute, with_args
from ccdproof.encoding.encoder import Encoder
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.kernel.seal import SEAL, require


def as_instance(context: Encoder, goal: Goal, general: Goal, meanings: Mapping[Term, Term]) -> Proof:
    """The goal is `general`, with each of its stand-ins replaced by the event that it means."""
    terms = (*goal.hypotheses, goal.claim, *general.hypotheses, general.claim, *meanings.values())
    require(all(term.ground for term in terms), "only gates can be regrouped, so the goals must be written out")
    for stand_in, event in meanings.items():
        is_free = stand_in.op is Op.VAR and stand_in not in context.model.components
        require(is_free and stand_in.type == event.type == EVENT, "only a given event can stand for another")
    memo: dict[Term, Term] = {}
    known = {TRUE, *(fold(term, _regrouped, memo) for term in goal.hypotheses)}
    *hypotheses, claim = (substitute(term, dict(meanings)) for term in (*general.hypotheses, general.claim))
    for hypothesis in hypotheses:
        is_plain = hypothesis.op is Op.INDEPENDENT and _are_independent(context, goal, hypothesis.args)
        require(is_plain or fold(hypothesis, _regrouped, memo) in known, "the general goal assumes more")
    is_same = fold(claim, _regrouped, memo) is fold(goal.claim, _regrouped, memo)
    require(is_same and not general.families, "the general goal claims something else")
    return Proof(SEAL, context, goal, (general,))


def _are_independent(context: Encoder, goal: Goal, events: Sequence[Term]) -> bool:
    """So they are if they share nothing, and are made of events that are assumed independent."""
    mask, families = context.supports.joint_mask(events), context.split(goal.hypotheses)[0]
    return len(context.supports.groups(events)) == len(events) and any(not mask & ~family for family in families)


def _regrouped(term: Term, args: list[Term]) -> Term:
    """One form for terms that differ only in the order and nesting of their gates' inputs."""
    if term.op is Op.EQ and args[0] is args[1]:
        return TRUE
    if term.type != EVENT:
        return with_args(term, args)
    if term.op in (Op.AND, Op.OR):
        args = sorted({part for arg in args for part in (arg.args if arg.op is term.op else (arg,))}, key=id)
    simpler = build.simplify(term, args)
    return with_args(simpler, sorted(simpler.args, key=id))
