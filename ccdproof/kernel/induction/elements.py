"""The rules that take a claim about folds to one about any one position."""

from __future__ import annotations

from collections.abc import Sequence

from ccdproof.core import build
from ccdproof.core.integers import whole
from ccdproof.core.terms import INTEGER, NUMBER, ZERO, Op, Role, Term, fresh_variable, make, variable
from ccdproof.core.walk import conjuncts, postorder, substitute
from ccdproof.encoding.encoder import Encoder
from ccdproof.kernel.induction.folds import NUMBER_FOLDS, at, is_closed, length_of, neutral, within
from ccdproof.kernel.proof import Goal, Proof, require_folds
from ccdproof.kernel.seal import SEAL, require

HOLES = (variable("x", NUMBER, Role.AUXILIARY), variable("y", NUMBER, Role.AUXILIARY))
_OTHERS = (variable("u", NUMBER, Role.AUXILIARY), variable("v", NUMBER, Role.AUXILIARY))


def _at_any_position(goal: Goal, length: Term) -> tuple[Term, tuple[Term, ...]]:
    """A new integer below the length, and the goal's hypotheses with what they say of it."""
    position = whole(fresh_variable("i", INTEGER))
    for_all = (claim for claim in conjuncts(goal.hypotheses) if claim.op is Op.FOLD and claim.value is Op.AND)
    instances = (at(claim, position) for claim in for_all if length_of(claim) is length)
    return position, (*goal.hypotheses, within(position, length), *instances)


def for_any_element(context: Encoder, goal: Goal) -> Proof:
    require_folds(goal)
    claim = goal.claim
    require(claim.op is Op.FOLD and claim.value is Op.AND and is_closed(claim), "the claim is not about all elements")
    position, hypotheses = _at_any_position(goal, length_of(claim))
    return Proof(SEAL, context, goal, (goal.with_terms(hypotheses, at(claim, position)),))


def by_invariant(context: Encoder, goal: Goal, related: Sequence[Term], relation: Term) -> Proof:
    """That under the goal's hypotheses one or two equally long folds stand in a relation, a claim about `HOLES`.

    The premises are that their operators keep the relation, that their values at any one position stand in it, and
    that so do their values over no position, if there may be none (Coq: `fold_invariant`).
    """
    require_folds(goal)
    holes, others, length = HOLES[: len(related)], _OTHERS[: len(related)], length_of(related[0])
    are_folds = all(x.op is Op.FOLD and x.value in NUMBER_FOLDS and is_closed(x) for x in related)
    require(are_folds and all(length_of(x) is length for x in related), "these are no equally long folds of numbers")
    is_plain = relation.ground and all(part in holes for part in postorder((relation,)) if part.op is Op.VAR)
    require(is_plain, "the relation speaks of something else")

    def holds_of(values: Sequence[Term]) -> Term:
        return substitute(relation, dict(zip(holes, values, strict=True)))

    joined = [make(x.value, NUMBER, pair) for x, pair in zip(related, zip(holes, others, strict=True), strict=True)]
    kept = Goal((holds_of(holes), holds_of(others)), holds_of(joined), is_over_folds=True)
    position, hypotheses = _at_any_position(goal, length)
    for_each = goal.with_terms(hypotheses, holds_of([at(x, position) for x in related]))
    for_none = goal.with_terms((*goal.hypotheses, build.le(length, ZERO)), holds_of([*map(neutral, related)]))
    return Proof(SEAL, context, goal._replace(claim=holds_of(related)), (kept, for_each, for_none))
