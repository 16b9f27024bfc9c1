"""Has Z3 prove the base case and the step of each law of folds as the kernel uses it, for the evidence.

In a step, `head` stands for the body at the new element and `rest` for the fold over the others.
"""

from __future__ import annotations

from collections.abc import Callable

from ccdproof.core import build
from ccdproof.core.terms import ALWAYS, CLAIM, EVENT, NUMBER, Op, Term, make, variable
from ccdproof.core.walk import contains
from ccdproof.kernel.induction.factoring import Law
from ccdproof.kernel.induction.folds import Outside, same
from ccdproof.kernel.proof import Goal
from ccdproof.prover.goals.decide import STEADY, Decider

_HEAD, _REST, _OTHER_HEAD, _OTHER_REST, _SHARED, _LEFT = (variable(f"#{name}", EVENT) for name in "hrgskl")
_NAMES = {
    Law.FUSION: "two `all`s over one list are one `all`",
    Law.CONDITIONING: "an event that all elements share can be conditioned on outside the fold",
    Law.PRODUCT: "the probability of `all` over independent elements is a product",
    Law.SUM_IS_LINEAR: "a sum over a list is linear",
    Law.PRODUCT_SPLITS: "a product over a list splits into its factors' products",
}


class Laws:
    """`used` names the laws called on, and `obstacles` what stood in the way of others."""

    def __init__(self, decider: Decider) -> None:
        self._decider = decider
        self._proved: set[Law] = set()
        self.used: dict[str, None] = {}
        self.obstacles: dict[str, None] = {}

    def law_used(self, law: Law) -> None:
        name = _NAMES[law]
        if law not in self._proved:
            for goal, part in zip(_base_and_step(law), ("base case", "step"), strict=True):
                if not self._decider.proof_of(goal, f"{part}: {name}", STEADY):
                    raise Outside(f"Z3 did not prove the lemma that {name}")
            self._proved.add(law)
        self.used[name] = None

    def left_alone(self, event: Term, why: Outside) -> None:
        if contains((event,), Op.FOLD) and not self.obstacles:
            self.obstacles[str(why)] = None


def _base_and_step(law: Law) -> tuple[Goal, Goal]:
    match law:
        case Law.FUSION:
            return _rewriting(_both(_HEAD, _OTHER_HEAD), _both)
        case Law.CONDITIONING:
            return _rewriting(build.by_cases(_SHARED, _HEAD, _OTHER_HEAD), lambda a, b: build.by_cases(_SHARED, a, b))
        case Law.PRODUCT:
            return _product()
    return _distribution(is_sum=law is Law.SUM_IS_LINEAR)


def _both(a: Term, b: Term) -> Term:
    return make(Op.AND, EVENT, (a, b))


def _rewriting(left: Term, right: Callable[[Term, Term], Term]) -> tuple[Goal, Goal]:
    """That folding `left`, a function of the two heads, gives `right` of the folds of the two heads."""
    joined = right(_both(_HEAD, _REST), _both(_OTHER_HEAD, _OTHER_REST))
    hypothesis = same(_LEFT, right(_REST, _OTHER_REST))
    return Goal((), same(left, right(_HEAD, _OTHER_HEAD))), Goal((hypothesis,), same(_both(left, _LEFT), joined))


def _product() -> tuple[Goal, Goal]:
    """The head shares nothing with the rest, so it is independent of it."""
    chance, rest = build.probability(_HEAD), variable("#x", NUMBER)
    hypotheses = (make(Op.INDEPENDENT, CLAIM, (_HEAD, _REST)), build.eq(build.probability(_REST), rest))
    step = build.eq(build.probability(_both(_HEAD, _REST)), build.mul(chance, rest))
    return Goal((), build.eq(build.probability(_both(_HEAD, ALWAYS)), chance)), Goal(hypotheses, step)


def _distribution(*, is_sum: bool) -> tuple[Goal, Goal]:
    """That sum(x + c y) is sum(x) + c sum(y), or that prod(x y) is prod(x) prod(y)."""
    x, y, xs, ys, whole, c = (variable(f"#{name}", NUMBER) for name in ("x", "y", "xs", "ys", "whole", "c"))
    join = build.add if is_sum else build.mul

    def both(a: Term, b: Term) -> Term:
        return join(a, build.mul(c, b) if is_sum else b)

    step = build.eq(join(both(x, y), whole), both(join(x, xs), join(y, ys)))
    return Goal((), build.eq(both(x, y), both(x, y))), Goal((build.eq(whole, both(xs, ys)),), step)
