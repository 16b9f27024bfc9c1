"""The rules that take a goal over folds to a goal without any."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ccdproof.core import build
from ccdproof.core.integers import is_whole
from ccdproof.core.terms import CHOICE, CHOICES, CLAIM, EVENT, NUMBER, Op, Term, fresh_variable, make, number
from ccdproof.core.walk import conjuncts, fold, postorder
from ccdproof.encoding.encoder import Encoder
from ccdproof.encoding.normal_form import normal
from ccdproof.kernel.induction import facts, folds
from ccdproof.kernel.induction.factoring import Factoring, Observer
from ccdproof.kernel.induction.footprints import are_independent
from ccdproof.kernel.induction.linearity import distributed
from ccdproof.kernel.induction.naturals import Known
from ccdproof.kernel.induction.unfolding import Tidier, replaced, tidied, with_last
from ccdproof.kernel.proof import Goal, Proof, require_folds
from ccdproof.kernel.seal import SEAL, require

_CODES = {choice: number(code) for code, choice in enumerate(CHOICES.values())}


def _rewritten(context: Encoder, goal: Goal, rewrite: Callable[[Term], Term], added: Sequence[Term] = ()) -> Proof:
    *hypotheses, claim = map(rewrite, goal.terms)
    return Proof(SEAL, context, goal, (tidied(goal.with_terms((*hypotheses, *added), claim)),))


def by_tidying(context: Encoder, goal: Goal) -> Proof:
    """What is assumed of all elements is also assumed of each one that the goal names."""
    require_folds(goal)
    tidy = _with_equal_lengths(tidied(goal))
    for_all = [claim for claim in tidy.hypotheses if claim.op is Op.FOLD and claim.value is Op.AND]
    instances = [
        build.implies(folds.within(index, folds.length_of(claim)), folds.at(claim, index))
        for index in facts.indices_in(tidy.terms)
        for claim in for_all
    ]
    premise = tidied(tidy._replace(hypotheses=(*tidy.hypotheses, *instances))) if instances else tidy
    return Proof(SEAL, context, goal, (premise,))


def _with_equal_lengths(goal: Goal) -> Goal:
    """What is assumed equal to a length is replaced by it, so that lists side by side have the same folds.

    The equation is lost, so the goal follows from the result, but not the other way round.
    """
    for _ in goal.hypotheses:
        equations = (claim.args for claim in goal.hypotheses if claim.op is Op.EQ)
        pairs = (pair for sides in equations for pair in (sides, sides[::-1]))
        pair = next(((a, b) for a, b in pairs if a.op is Op.LEN and b.op in (Op.LEN, Op.WHOLE)), None)
        if pair is None:
            break
        goal = tidied(replaced(goal, pair[1], pair[0]))
    return goal


def by_cutting(context: Encoder, goal: Goal, index: Term) -> Proof:
    """Each fold that is known to reach the index falls into what is before it, at it and after it (Coq: `prod_app`)."""
    require_folds(goal)
    require(is_whole(index) and folds.is_closed(index), "a list can be cut only at a whole number")
    known = Known.of(goal.hypotheses)

    def cut(term: Term, args: list[Term]) -> Term:
        if term.op is not Op.FOLD:
            return folds.rebuilt(term, args)
        length = folds.length_of(term)
        is_reached = known.is_natural(index) and known.is_at_most(index, length) and length is not normal(index)
        if not is_reached or term.value in (Op.MIN, Op.MAX):
            return term
        middle = [folds.at(term, index)] if known.is_below(index, length) else []
        start = build.add(index, number(len(middle)))
        before = folds.folded(term.value, index, lambda position: folds.at(term, position))
        after = folds.folded(term.value, build.sub(length, start), lambda i: folds.at(term, build.add(start, i)))
        return with_last(term, [before, *middle], after)

    return _rewritten(context, goal, lambda root: fold(root, cut, {}, lambda x: () if x.op is Op.FOLD else x.args))


def by_factoring(context: Encoder, goal: Goal, observer: Observer) -> Proof:
    """Each probability over independent lists becomes arithmetic on products."""
    require_folds(goal)
    factoring = Factoring(goal.families, Known.of(goal.hypotheses), observer, context.choose_pivot)
    # A fold that stays inside a mixed event still has its own probability.
    inside = [term for term in folds.unknowns(map(factoring.term, goal.terms)) if term.type == EVENT]
    chances = ((build.probability(event), factoring.probability(event)) for event in inside)
    return _rewritten(context, goal, factoring.term, [build.eq(a, b) for a, b in chances if a is not b])


def by_distributing(context: Encoder, goal: Goal, observer: Observer, *, products_too: bool = False) -> Proof:
    require_folds(goal)
    return _rewritten(context, goal, lambda term: distributed(term, observer, products_too=products_too))


def by_forgetting_folds(context: Encoder, goal: Goal, *, with_facts: bool) -> Proof:
    """Each distinct fold, element and integer becomes a new variable. That can prove the goal, but never refute it."""
    require_folds(goal)
    known = Known.of(goal.hypotheses)
    hypotheses = list(goal.hypotheses)
    if with_facts:
        hypotheses += conjuncts(map(Tidier(known, goal.families), facts.about_lists(goal.terms)))
        hypotheses += facts.about_integers([*hypotheses, goal.claim])
    terms = [*hypotheses, goal.claim]
    terms[-1:-1] = _independent_events(terms, goal, known)
    unknowns = folds.unknowns(terms)
    names = {term: fresh_variable("fold", NUMBER if term.type == CHOICE else term.type) for term in unknowns}
    chosen = [build.any_of(build.eq(names[x], code) for code in _CODES.values()) for x in names if x.type == CHOICE]
    memo = names | _CODES
    *assumed, claim = (fold(term, _with_choices_as_numbers, memo) for term in terms)
    return Proof(SEAL, context, goal, (Goal((*assumed, *chosen), claim),))


def _with_choices_as_numbers(term: Term, args: list[Term]) -> Term:
    return make(term.op, NUMBER if term.type == CHOICE else term.type, tuple(args), term.value, term.identity)


def _independent_events(terms: Sequence[Term], goal: Goal, known: Known) -> list[Term]:
    """For each family, a claim that some of the plain events and elements in the terms are independent."""
    parts = postorder(terms, children=lambda term: () if folds.is_unknown(term) else term.args)
    plain = [part for part in parts if part.type == EVENT and part.op in (Op.VAR, Op.ITEM)]
    claims = []
    for family in goal.families:
        members: list[Term] = []
        for event in plain:
            if are_independent([*members, event], (family,), known):
                members.append(event)
        claims.append(make(Op.INDEPENDENT, CLAIM, tuple(members)))
    return claims
