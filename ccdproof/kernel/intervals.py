"""The rule for claims about a model's own numbers: a rigorous range settles each comparison.

It alone brings in `quantify`, so only the proofs that `--explain` says are by interval arithmetic trust that.
"""

from __future__ import annotations

from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.guards import guard
from ccdproof.core.terms import CLAIM, EVENT, FALSE, TRUE, Op, Term, fresh_variable, truth
from ccdproof.core.walk import above_events, comparisons, conjuncts, contains, fold, variables, with_args
from ccdproof.encoding.encoder import Encoder
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.kernel.seal import SEAL, require
from ccdproof.quantify.quantifier import Quantifier, Region
from ccdproof.quantify.ranges.box import narrowed
from ccdproof.quantify.ranges.ranger import Ranger


def by_intervals(context: Encoder, goal: Goal, work: int) -> tuple[Proof | None, Region, list[Region]]:
    """Also returns the parameters' ranges, and the points in them at which the comparisons are most extreme.

    A range covers a term only where it has a value, so only claims that are assumed to have one count.
    """
    model, assumed = context.model, conjuncts(goal.hypotheses)
    numeric = [claim for claim in assumed if not contains((claim,), Op.EMPTY, Op.INDEPENDENT)]
    events = variables((goal.claim, *numeric), EVENT)
    require(all(event in model.components for event in events), "intervals know only of components")
    require(context.limits_cover(events), "a component's limits are no hypothesis")
    require(not contains((goal.claim,), Op.EMPTY, Op.INDEPENDENT), "intervals know only of numbers")
    quantifier = Quantifier(model, [goal.claim, *numeric])
    hypotheses = [*context.domain_claims, *(_in_parameters(claim, context) for claim in assumed)]
    quantifier.box = narrowed(quantifier.box, hypotheses)
    ranger = Ranger(quantifier, work, hypotheses)
    points: list[Region] = []

    def settled(claim: Term) -> Term:
        truths = {}
        for comparison in comparisons(claim):
            low, high = ranger.bounds(build.sub(*comparison.args))
            points.extend((high.point, low.point))
            holds = _truth_between(comparison.op, low.bound, high.bound)
            truths[comparison] = fresh_variable("open", CLAIM) if holds is None else truth(holds)
        has_value = set(assumed).issuperset(conjuncts((guard(claim),)))
        return fold(claim, build.simplify, truths) if has_value else claim

    holds = settled(goal.claim) is TRUE or FALSE in map(settled, numeric)
    return Proof(SEAL, context, goal) if holds else None, quantifier.box, points


def _in_parameters(claim: Term, context: Encoder) -> Term:
    """With each component's probability written out, so that a bound on it can bound a parameter."""

    def visit(term: Term, args: list[Term]) -> Term:
        if term.op is Op.P and term.args[0].op is Op.VAR:
            return context.weight(term.args[0])
        return with_args(term, args) if args else term

    return fold(claim, visit, {}, above_events)


def _truth_between(op: Op, low: Fraction | None, high: Fraction | None) -> bool | None:
    """The truth of `x op 0`, if it is the same for every x between the bounds."""
    if low is not None and (low > 0 or (op is Op.LT and low == 0)):
        return False
    if high is not None and high < 0:
        return op is not Op.EQ
    return True if high == 0 and (op is Op.LE or (op is Op.EQ and low == 0)) else None
