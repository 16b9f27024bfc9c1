"""Notes which of the kernel's laws of folds a proof uses, and what stood in the way of others."""

from __future__ import annotations

from ccdproof.core.terms import Op, Term
from ccdproof.core.walk import contains
from ccdproof.kernel.induction.factoring import Law
from ccdproof.kernel.induction.folds import Outside

_NAMES = {
    Law.FUSION: "two `all`s over one list are one `all`",
    Law.CONDITIONING: "an event that all elements share can be conditioned on outside the fold",
    Law.PRODUCT: "the probability of `all` over independent elements is a product",
    Law.SUM_IS_LINEAR: "a sum over a list is linear",
    Law.PRODUCT_SPLITS: "a product over a list splits into its factors' products",
}


class Laws:
    def __init__(self) -> None:
        self.used: dict[str, None] = {}
        self.obstacles: dict[str, None] = {}

    def law_used(self, law: Law) -> None:
        self.used[_NAMES[law]] = None

    def left_alone(self, event: Term, why: Outside) -> None:
        if contains((event,), Op.FOLD) and not self.obstacles:
            self.obstacles[str(why)] = None
