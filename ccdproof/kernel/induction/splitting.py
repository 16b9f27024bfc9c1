"""The way from a theorem to goals over folds, and the rule of induction."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ccdproof.core import build
from ccdproof.core.integers import is_whole, whole
from ccdproof.core.terms import INTEGER, NUMBER, ONE, Op, Role, Term, fresh_variable, number
from ccdproof.core.walk import conjuncts, contains, variables
from ccdproof.encoding.encoder import Encoder
from ccdproof.kernel.induction.families import family_of
from ccdproof.kernel.induction.folds import Outside, is_closed
from ccdproof.kernel.induction.sequences import as_folds
from ccdproof.kernel.induction.unfolding import replaced, tidied
from ccdproof.kernel.proof import Goal, Proof, require_folds
from ccdproof.kernel.seal import SEAL, require
from ccdproof.kernel.shapes import choices


def by_folds(context: Encoder, goal: Goal, dropped: Callable[[Outside], None]) -> Proof:
    """A premise over folds for each value of the choices. A hypothesis that cannot be written so is dropped."""
    require(not goal.is_over_folds and not contains(goal.terms, Op.FOLD), "the goal is over folds already")
    premises = []
    for chosen in choices(dict.fromkeys(name for term in goal.terms for name in term.free)):
        hypotheses, families = [], []
        for written in conjuncts(goal.hypotheses):
            try:
                claim = as_folds(written, chosen)
            except Outside as outside:
                dropped(outside)
                continue
            if family := family_of(claim):
                families.append(family)
            else:
                hypotheses.append(claim)
        premises.append(Goal(tuple(hypotheses), as_folds(goal.claim, chosen), tuple(families), is_over_folds=True))
    return Proof(SEAL, context, goal, tuple(dict.fromkeys(premises)))


def is_free(context: Encoder, name: Term) -> bool:
    """Whether it is a number or an integer of which the model says nothing."""
    chances = map(context.weight, context.model.components_of(context.context))
    is_variable = name.op is Op.VAR or (name.op is Op.WHOLE and name.args[0].op is Op.VAR)
    return is_variable and name.type == NUMBER and name not in variables([*context.domain_claims, *chances], NUMBER)


def by_induction(context: Encoder, goal: Goal, count: Term, start: int, lowered: Sequence[Term] = ()) -> Proof:
    """On a length or another whole number. The premises are the goal below `start`, at `start`, and the step.

    What is proved by induction is the goal with any integer in place of `count`, for all values of its variables. So
    the step may also assume it with any one of the `lowered` variables less by 1 (Coq: `integer_induction`).
    """
    require_folds(goal)
    require(is_whole(count) and is_closed(count), "an induction must be on a whole number")
    require(all(is_free(context, name) for name in lowered), "only a given number can differ in the hypothesis")
    n, first = whole(fresh_variable("n", INTEGER, Role.INDUCTION)), number(start)
    general = replaced(goal, count, n)

    def assuming(case: Goal, *claims: Term) -> Goal:
        return case._replace(hypotheses=(*claims, *case.hypotheses))

    def as_a_claim(case: Goal) -> Term:
        tidy = tidied(assuming(case, build.le(first, n)))
        return build.implies(build.all_of(tidy.hypotheses), tidy.claim)

    shorter = [general, *(replaced(general, name, build.sub(name, ONE)) for name in lowered)]
    step = assuming(replaced(general, n, build.add(n, ONE)), build.le(first, n), *map(as_a_claim, shorter))
    return Proof(SEAL, context, goal, (assuming(goal, build.lt(count, first)), replaced(general, n, first), step))
