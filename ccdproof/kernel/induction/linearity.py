"""Splits sums and products over a list into their simplest folds (Coq: `sum_linear`, `prod_split`)."""

from __future__ import annotations

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import NUMBER, ONE, ZERO, Op, Term, make, number
from ccdproof.core.walk import fold
from ccdproof.encoding.normal_form import Polynomial, is_indicator, normal
from ccdproof.kernel.induction.factoring import Law, Observer
from ccdproof.kernel.induction.folds import at, closed, fresh_position, length_of, mentions, rebuilt, within
from ccdproof.kernel.induction.naturals import gaps


def distributed(root: Term, observer: Observer, *, products_too: bool) -> Term:
    """sum(x + c y) becomes sum(x) + c sum(y), where c is the same for each element; prod(x y), prod(x) prod(y)."""

    def visit(term: Term, args: list[Term]) -> Term:
        if term.op is not Op.FOLD:
            return rebuilt(term, args)
        position, length = fresh_position(), length_of(term)
        body = distributed(at(term, position), observer, products_too=products_too)
        if term.value is Op.ADD:
            split = _sum(length, position, body)
        elif term.value is Op.MUL:
            factors = _factors(body) if products_too else [body]
            split = build.mul(*(closed(Op.MUL, length, position, _in_one_form(factor)) for factor in factors))
        else:
            return closed(term.value, length, position, body)
        if split.op is not Op.FOLD:
            observer.law_used(Law.SUM_IS_LINEAR if term.value is Op.ADD else Law.PRODUCT_SPLITS)
        return split

    return fold(root, visit, {}, lambda term: () if term.ground or term.op is Op.FOLD else term.args)


def _sum(length: Term, position: Term, body: Term) -> Term:
    parts = []
    for coefficient, factors in Polynomial.of(body).parts():
        varying = [factor for factor in factors if mentions(factor, position)]
        fixed = [factor for factor in factors if not mentions(factor, position)]
        parts.append(build.mul(number(coefficient), *fixed, _sum_of_product(length, position, varying)))
    return build.add(*parts)


def _sum_of_product(length: Term, position: Term, factors: list[Term]) -> Term:
    """A factor that is 1 just at one position, or just up to one, settles the sum (Coq: `sum_sifted`, `sum_up_to`)."""
    count, total = make(Op.MAX, NUMBER, (length, ZERO)), closed(Op.ADD, length, position, build.mul(*factors))
    for condition in (factor.args[0] for factor in factors if is_indicator(factor)):
        ends = [end for gap in gaps(condition) if not mentions(end := normal(build.add(gap, position)), position)]
        if ends and condition.op is Op.EQ:
            return build.choose(within(ends[0], length), at(total, ends[0]), ZERO)
        if ends and len(factors) == 1:
            return make(Op.MIN, NUMBER, (count, make(Op.MAX, NUMBER, (build.add(ends[0], ONE), ZERO))))
    return total if factors else count


def _in_one_form(term: Term) -> Term:
    try:
        return normal(term)
    except LimitError:
        return term


def _factors(term: Term) -> list[Term]:
    factors, pending = [], [term]
    while pending:
        if (part := pending.pop()).op is Op.MUL:
            pending += reversed(part.args)
        else:
            factors.append(part)
    return factors
