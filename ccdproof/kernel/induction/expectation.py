"""The rule that what holds in every outcome holds on average (Coq: `by_expectation`).

A probability is the mean of an event's indicator, and a mean is linear. So a comparison that is linear in some
probabilities follows from the same comparison of indicators, in which a vote is only a count.
"""

from __future__ import annotations

from collections.abc import Generator

from ccdproof.core import build
from ccdproof.core.terms import CLAIM, NUMBER, ONE, TRUE, ZERO, Op, Term, make, number
from ccdproof.core.walk import contains, fold, is_comparison, recurse
from ccdproof.encoding.encoder import Encoder
from ccdproof.encoding.normal_form import indicator
from ccdproof.kernel.induction.folds import at, folded, length_of, total
from ccdproof.kernel.proof import Goal, Proof, require_folds
from ccdproof.kernel.seal import SEAL, require


def by_outcomes(context: Encoder, goal: Goal) -> Proof:
    """The premise speaks of one outcome, any one, through `OCCURS`."""
    require_folds(goal)
    claim = goal.claim
    require(claim.op is Op.EMPTY or is_comparison(claim), "only a comparison or a claim about a set has a mean")
    require(not contains(goal.terms, Op.OCCURS), "the goal speaks of one outcome already")
    sampled = _in_the_outcome(claim) if claim.op is Op.EMPTY else make(claim.op, CLAIM, tuple(map(_sample, claim.args)))
    return Proof(
        SEAL, context, goal, (Goal(tuple(map(_in_the_outcome, goal.hypotheses)), sampled, is_over_folds=True),)
    )


def _in_the_outcome(claim: Term) -> Term:
    """What the claim implies: an empty event does not occur."""
    return fold(claim, _implied, {}, lambda term: term.args if term.op in (Op.AND, Op.OR) else ())


def _implied(claim: Term, parts: list[Term]) -> Term:
    if claim.op is Op.EMPTY:
        return build.eq(_indicator(claim.args[0]), ZERO)
    if claim.op in (Op.AND, Op.OR):
        return build.simplify(claim, parts)
    if claim.op is Op.FOLD:
        return folded(claim.value, length_of(claim), lambda position: _in_the_outcome(at(claim, position)))
    return TRUE if contains((claim,), Op.EMPTY, Op.INDEPENDENT) else claim


def _sample(term: Term) -> Term:
    """A number that may depend on the outcome, and whose mean is the term. Of a product, only one factor may."""
    return recurse(_sampled, term, {})


def _sampled(term: Term) -> Generator[Term, Term, Term]:
    match term.op:
        case Op.P:
            return _indicator(term.args[0])
        case Op.FOLD if term.value is Op.ADD:
            return folded(Op.ADD, length_of(term), lambda position: _sample(at(term, position)))
        case Op.ADD | Op.NEG:
            varying = list(range(len(term.args)))
        case Op.MUL:
            varying = [index for index, factor in enumerate(term.args) if contains((factor,), Op.P)][:1]
        case Op.DIV:
            varying = [0]
        case Op.IF:
            varying = [1, 2]
        case _:
            return term
    args = list(term.args)
    for index in varying:
        args[index] = yield args[index]
    return make(term.op, NUMBER, tuple(args))


def _indicator(event: Term) -> Term:
    """1 if the outcome is in the event, and 0 if not."""
    return fold(event, _of_a_gate, {}, lambda term: term.args if term.op in (Op.NOT, Op.AND, Op.OR, Op.VOTE) else ())


def _of_a_gate(event: Term, inputs: list[Term]) -> Term:
    match event.op:
        case Op.CONST:
            return ONE if event.value else ZERO
        case Op.NOT:
            return build.complement(inputs[0])
        case Op.AND:
            return build.mul(*inputs)
        case Op.OR:
            return build.complement(build.mul(*map(build.complement, inputs)))
        case Op.WHEN:
            return indicator(event.args[0])
        case Op.VOTE:
            fewest, most = map(number, event.value)
            return indicator(build.between(fewest, build.add(*inputs), most))
        case Op.ATLEAST | Op.EXACTLY:
            k, *items = event.args
            count = build.add(*(total(item, _indicator) for item in items))
            return indicator(build.le(k, count) if event.op is Op.ATLEAST else build.eq(k, count))
        case Op.FOLD if event.value is Op.AND:
            missing = folded(
                Op.ADD, length_of(event), lambda position: build.complement(_indicator(at(event, position)))
            )
            return indicator(build.le(missing, ZERO))
    return indicator(make(Op.OCCURS, CLAIM, (event,)))
