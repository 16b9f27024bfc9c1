"""Lemmas about a goal's folds that are worth a try. The kernel accepts only those that are then proved."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence

from ccdproof.core import build
from ccdproof.core.terms import ONE, ZERO, Op, Term, number
from ccdproof.core.walk import contains, postorder
from ccdproof.encoding.normal_form import Polynomial
from ccdproof.kernel.induction import folds
from ccdproof.kernel.induction.elements import HOLES
from ccdproof.kernel.induction.folds import NUMBER_FOLDS, VOTES, length_of

X, Y = HOLES
_UNIT = build.between(ZERO, X, ONE)
# In each row the first that holds is enough.
_BOUNDS = (
    (build.eq(X, ZERO), build.eq(X, ONE), _UNIT, build.le(ONE, X), build.le(ZERO, X), build.le(X, ZERO)),
    (build.lt(ZERO, X),),
    (build.all_of((build.le(ZERO, X), build.lt(X, ONE))),),
)
_BELOW = build.between(ZERO, X, Y)
_ORDERS = {
    (Op.ADD, Op.ADD): (build.le(X, Y),),
    (Op.MUL, Op.MUL): (_BELOW,),
    (Op.MUL, Op.ADD): (build.all_of((_UNIT, build.le(build.complement(X), Y))),),
    (Op.MAX, Op.ADD): (_BELOW,),
    (Op.MUL, Op.MIN): (build.all_of((_BELOW, build.le(Y, ONE))),),
}
Invariant = tuple[tuple[Term, ...], Sequence[Term]]  # some folds, and relations of which one may hold of them


def _number_folds(terms: Sequence[Term]) -> list[Term]:
    return [term for term in folds.unknowns(terms) if term.op is Op.FOLD and term.value in NUMBER_FOLDS]


def equalities(terms: Sequence[Term]) -> Iterator[Invariant]:
    for a, b in itertools.combinations(_number_folds(terms), 2):
        if a.value is b.value and length_of(a) is length_of(b):
            yield (a, b), (build.eq(X, Y),)
    yield from cancellations(terms)


def cancellations(terms: Sequence[Term]) -> Iterator[Invariant]:
    """Each sum, and the same without the factors that its divisors cancel."""
    for total in _number_folds(terms):
        position = folds.fresh_position()
        body = folds.at(total, position)
        if total.value is Op.ADD and (simpler := _cancelled(body)) is not None:
            yield (total, folds.closed(Op.ADD, length_of(total), position, simpler)), (build.eq(X, Y),)


def _cancelled(body: Term) -> Term | None:
    parts, is_simpler = [], False
    for coefficient, factors in Polynomial.of(body).parts():
        left = Counter(factors)
        for factor in factors:
            if factor.op is Op.DIV and left[factor.args[1]] > 0:
                left.subtract((factor, factor.args[1]))
                is_simpler = True
        parts.append(build.mul(number(coefficient), *left.elements()))
    return build.add(*parts) if is_simpler else None


def bounds(terms: Sequence[Term]) -> Iterator[Invariant]:
    for folded in _number_folds(terms):
        yield from (((folded,), row) for row in _BOUNDS)


def orders(terms: Sequence[Term]) -> Iterator[Invariant]:
    for a, b in itertools.permutations(_number_folds(terms), 2):
        if length_of(a) is length_of(b) and (a.value, b.value) in _ORDERS:
            yield (a, b), _ORDERS[a.value, b.value]


def between_means(terms: Sequence[Term]) -> Iterator[Sequence[Term]]:
    """Comparisons that may hold outcome by outcome: of a sum of probabilities with a probability, and of two votes."""
    parts = list(postorder(terms, children=lambda term: () if folds.is_unknown(term) else term.args))
    chances = [part for part in parts if part.op is Op.P]
    sums = [total for total in _number_folds(terms) if total.value is Op.ADD and _is_linear(total.args[2])]
    votes = [chance for chance in chances if chance.args[0].op in VOTES]
    for a, b in [*itertools.product([*chances, ONE], sums), *itertools.combinations(votes, 2)]:
        yield build.eq(a, b), build.le(a, b), build.le(b, a)


def _is_linear(body: Term) -> bool:
    return body.op is Op.P or (body.op is Op.FOLD and body.value is Op.ADD and _is_linear(body.args[2]))


def speaks_of_gates(claim: Term) -> bool:
    """Over lists, in a probability or as sets."""
    measured = (term for term in postorder((claim,)) if term.op in (Op.P, Op.EMPTY))
    return any(not term.ground for term in measured) and not contains((claim,), Op.OCCURS)
