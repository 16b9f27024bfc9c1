"""The rules of plain logic."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ccdproof.core import build
from ccdproof.core.terms import CLAIM, FALSE, TRUE, Op, Term
from ccdproof.core.walk import conjuncts, fold
from ccdproof.encoding.encoder import Encoder
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.kernel.seal import SEAL, require


def is_plainly_true(claim: Term) -> bool:
    """Whether it holds because what it compares is one term with itself."""
    return fold(claim, _is_plainly_true, {}, lambda term: term.args if term.op in (Op.AND, Op.OR) else ())


def _is_plainly_true(claim: Term, parts: list[bool]) -> bool:
    if claim.op in (Op.AND, Op.OR):
        return all(parts) if claim.op is Op.AND else any(parts)
    if claim.op is Op.EMPTY and (event := claim.args[0]).op is Op.VOTE:  # as in `a <=> a`
        return event.value == (1, 1) and event.args == (event.args[0], event.args[0])
    return claim is TRUE or (claim.op in (Op.EQ, Op.LE) and claim.args[0] is claim.args[1])


def by_contradiction(context: Encoder, goal: Goal) -> Proof:
    """Of a hypothesis, or of the claim's failing."""
    is_plain = FALSE in goal.hypotheses or is_plainly_true(goal.claim) or goal.claim in goal.hypotheses
    require(is_plain, "no hypothesis is plainly false, nor the claim plainly true")
    return Proof(SEAL, context, goal)


def by_lemmas(context: Encoder, goal: Goal, lemmas: Sequence[Term]) -> Proof:
    """The first premise is the goal with the lemmas assumed, and the others are the lemmas."""
    with_lemmas = goal._replace(hypotheses=(*goal.hypotheses, *lemmas))
    return Proof(SEAL, context, goal, (with_lemmas, *(goal._replace(claim=lemma) for lemma in lemmas)))


def by_weakening(context: Encoder, goal: Goal, keep: Callable[[Term], bool]) -> Proof:
    return Proof(SEAL, context, goal, (goal._replace(hypotheses=tuple(filter(keep, conjuncts(goal.hypotheses)))),))


def by_parts(context: Encoder, goal: Goal) -> Proof:
    """Each part of an `and`, each way of a `<=>`, or the last part of an `or` where the others fail."""
    claim = goal.claim
    if claim.op is Op.AND:
        cases: list[tuple[Sequence[Term], Term]] = [((), part) for part in claim.args]
    elif claim.op is Op.OR:
        cases = [([build.negate(part) for part in claim.args[:-1]], claim.args[-1])]
    else:
        require(claim.op is Op.EQ and claim.args[0].type == CLAIM, "the claim has no parts")
        cases = [((a,), b) for a, b in (claim.args, claim.args[::-1])]
    require(all(part.type == CLAIM for part in claim.args), "the claim's parts are a list")
    premises = (goal.with_terms((*goal.hypotheses, *assumed), part) for assumed, part in cases)
    return Proof(SEAL, context, goal, tuple(premises))
