"""Splits sums and products over a list into their simplest folds."""

from __future__ import annotations

from ccdproof.core import build
from ccdproof.core.terms import ONE, Op, Term
from ccdproof.core.walk import fold, postorder, with_args
from ccdproof.kernel.induction.factoring import Law, Observer
from ccdproof.kernel.induction.folds import element_of, folded


def distributed(root: Term, observer: Observer) -> Term:
    """sum(x + c y) becomes sum(x) + c sum(y), where c is the same for each element; prod(x y), prod(x) prod(y)."""

    def varies(term: Term, source: Term) -> bool:
        return element_of(source) in postorder((term,))

    def total(source: Term, body: Term) -> Term:
        if not varies(body, source):
            return build.mul(body, folded(Op.ADD, source, ONE))
        if body.op in (Op.ADD, Op.NEG):
            return with_args(body, [total(source, part) for part in body.args])
        varying = [part for part in _factors(body) if varies(part, source)]
        fixed = [part for part in _factors(body) if not varies(part, source)]
        return build.mul(*fixed, total(source, build.mul(*varying))) if fixed else folded(Op.ADD, source, body)

    def visit(term: Term, args: list[Term]) -> Term:
        if term.op is not Op.FOLD or term.value not in (Op.ADD, Op.MUL):
            return with_args(term, args)
        source, body = args
        if term.value is Op.ADD:
            split = total(source, body)
        else:
            split = build.mul(*(folded(Op.MUL, source, part) for part in _factors(body)))
        if split is not with_args(term, args):
            observer.law_used(Law.SUM_IS_LINEAR if term.value is Op.ADD else Law.PRODUCT_SPLITS)
        return split

    return fold(root, visit, {})


def _factors(term: Term) -> list[Term]:
    return [factor for part in term.args for factor in _factors(part)] if term.op is Op.MUL else [term]
