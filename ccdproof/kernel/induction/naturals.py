"""What is plainly true of whole numbers, from the hypotheses and from the folds that a term stands in."""

from __future__ import annotations

from collections.abc import Iterable

from ccdproof.core import build
from ccdproof.core.integers import is_whole
from ccdproof.core.terms import ONE, Op, Term
from ccdproof.core.walk import conjuncts, is_comparison
from ccdproof.encoding.normal_form import Monomial, Polynomial
from ccdproof.kernel.induction.folds import is_position

_MOST_FACTS_AT_ONCE = 3
_MOST_FACTS = 12


class Known:
    """None of the `facts` is negative."""

    def __init__(self, facts: tuple[Polynomial, ...] = ()) -> None:
        self._facts = facts[-_MOST_FACTS:]
        self._answers: dict[Term, bool] = {}

    @staticmethod
    def of(hypotheses: Iterable[Term]) -> Known:
        return Known(tuple(Polynomial.of(gap) for claim in conjuncts(hypotheses) for gap in gaps(claim)))

    def inside(self, position: Term, length: Term) -> Known:
        return Known((*self._facts, Polynomial.of(_gap(position, length, strict=True))))

    def is_natural(self, term: Term) -> bool:
        """Whether it is 0 or more: so it is if it is a sum of some facts and of what cannot be negative."""
        if term not in self._answers:
            self._answers[term] = self._is_a_sum(Polynomial.of(term), _MOST_FACTS_AT_ONCE)
        return self._answers[term]

    def _is_a_sum(self, rest: Polynomial, facts_left: int) -> bool:
        if (doubtful := _doubtful_part(rest)) is None:
            return True
        helpful = (x for x in self._facts if x.coefficients.get(doubtful, 0) * rest.coefficients[doubtful] > 0)
        return facts_left > 0 and any(self._is_a_sum(rest - fact, facts_left - 1) for fact in helpful)

    def is_at_most(self, a: Term, b: Term) -> bool:
        return self.is_natural(_gap(a, b, strict=False))

    def is_below(self, a: Term, b: Term) -> bool:
        return self.is_natural(_gap(a, b, strict=True))

    def truth(self, claim: Term) -> bool | None:
        """Of a comparison of whole numbers."""
        if not (own := gaps(claim)):
            return None
        if all(map(self.is_natural, own)):
            return True
        return False if any(self.is_natural(build.sub(build.neg(gap), ONE)) for gap in own) else None


def gaps(claim: Term) -> list[Term]:
    """A comparison of whole numbers holds just if none of these is negative. Any other claim has none."""
    is_negated = claim.op is Op.NOT
    comparison = claim.args[0] if is_negated else claim
    if not is_comparison(comparison) or not all(map(is_whole, comparison.args)):
        return []
    a, b = comparison.args[::-1] if is_negated else comparison.args
    if comparison.op is Op.EQ:
        return [] if is_negated else [build.sub(a, b), build.sub(b, a)]
    return [_gap(a, b, strict=(comparison.op is Op.LT) != is_negated)]


def _gap(a: Term, b: Term, *, strict: bool) -> Term:
    return build.sub(b, build.add(a, ONE) if strict else a)


def _doubtful_part(polynomial: Polynomial) -> Monomial | None:
    """One that may make it negative. A position is 0 or more, and a given list's length 1 or more."""
    least = polynomial.offset
    for monomial, coefficient in polynomial.coefficients.items():
        if not monomial:
            continue
        others = [atom for atom, _ in monomial if atom.op is not Op.LEN]
        if coefficient < 0 or not all(map(is_position, others)):
            return monomial
        least += 0 if others else coefficient
    return None if least >= 0 else frozenset()
