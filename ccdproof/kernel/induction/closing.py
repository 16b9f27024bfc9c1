"""The rules that take a goal over folds to a goal without any."""

from __future__ import annotations

from collections.abc import Sequence

from ccdproof.core import build
from ccdproof.core.terms import CLAIM, EVENT, NUMBER, Op, Term, fresh_variable, make, variable
from ccdproof.core.walk import conjuncts, fold, postorder, substitute, variables, with_args
from ccdproof.encoding.encoder import Encoder
from ccdproof.encoding.product import independence
from ccdproof.kernel.induction.factoring import Factoring, Observer
from ccdproof.kernel.induction.folds import Outside, origin, outermost_folds
from ccdproof.kernel.induction.linearity import distributed
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.kernel.seal import SEAL, require

HOLE, _OTHER = variable("#x", NUMBER), variable("#y", NUMBER)
NUMBER_FOLDS = (Op.ADD, Op.MUL, Op.MIN, Op.MAX)


def by_factoring(context: Encoder, goal: Goal, observer: Observer) -> Proof:
    """Each probability over independent lists becomes arithmetic on products."""
    factoring = Factoring(goal.families, observer, context.choose_pivot)

    def chance(event: Term) -> Term:
        try:
            return factoring.probability(event)
        except Outside as outside:
            observer.left_alone(event, outside)
            return build.probability(event)

    def visit(term: Term, args: list[Term]) -> Term:
        if term.op is Op.INDEPENDENT and outermost_folds(term.args):
            return independence(term.args, chance)
        return chance(term.args[0]) if term.op is Op.P else with_args(term, args)

    memo: dict[Term, Term] = {}
    terms = [fold(t, visit, memo, lambda t: () if t.op is Op.P else t.args) for t in (*goal.hypotheses, goal.claim)]
    # A fold that stays inside a mixed event still has its own probability.
    inside = [event for event in outermost_folds(terms) if event.type == EVENT]
    known = [build.eq(build.probability(e), p) for e in inside if (p := chance(e)) is not build.probability(e)]
    return Proof(SEAL, context, goal, (Goal((*known, *terms[:-1]), terms[-1], goal.families),))


def by_distributing(context: Encoder, goal: Goal, observer: Observer) -> Proof:
    *hypotheses, claim = (distributed(term, observer) for term in (*goal.hypotheses, goal.claim))
    return Proof(SEAL, context, goal, (Goal(tuple(hypotheses), claim, goal.families),))


def by_lemmas(context: Encoder, goal: Goal, lemmas: Sequence[Term]) -> Proof:
    """The first premise is the goal with the lemmas assumed, and the others are the lemmas."""
    with_lemmas = goal._replace(hypotheses=(*goal.hypotheses, *lemmas))
    return Proof(SEAL, context, goal, (with_lemmas, *(goal._replace(claim=lemma) for lemma in lemmas)))


def keeps_bound(context: Encoder, goal: Goal, folded: Term, bound: Term) -> Proof:
    """That under the goal's hypotheses a fold of numbers meets `bound`, a claim about `HOLE`.

    The premises are that the fold's operator keeps the bound, and that any one element's value meets it.
    """
    names = [term for term in postorder((bound,)) if term.op is Op.VAR]
    require(folded.op is Op.FOLD and folded.value in NUMBER_FOLDS and names == [HOLE], "this is no bound on a fold")
    source, body = folded.args

    def bound_of(value: Term) -> Term:
        return substitute(bound, {HOLE: value})

    kept = Goal((bound_of(HOLE), bound_of(_OTHER)), bound_of(make(folded.value, NUMBER, (HOLE, _OTHER))))
    for_all = (claim for claim in conjuncts(goal.hypotheses) if claim.op is Op.FOLD and claim.value is Op.AND)
    for_each = Goal(tuple(claim.args[1] for claim in for_all if claim.args[0] is source), bound_of(body), goal.families)
    return Proof(SEAL, context, goal._replace(claim=bound_of(folded)), (kept, for_each))


def by_forgetting_folds(context: Encoder, goal: Goal) -> Proof:
    """Each distinct fold becomes a new variable. That can prove the goal, but never refute it."""
    terms = [*goal.hypotheses, goal.claim]
    memo = {term: fresh_variable("fold", term.type) for term in outermost_folds(terms)}
    terms = [fold(term, with_args, memo) for term in terms]
    events = variables(terms, EVENT)
    independent = (make(Op.INDEPENDENT, CLAIM, tuple(e for e in events if origin(e) in f)) for f in goal.families)
    return Proof(SEAL, context, goal, (Goal((*terms[:-1], *independent), terms[-1]),))
