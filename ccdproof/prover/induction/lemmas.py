"""The laws of folds that the rewriting uses, each proved by induction with Z3 deciding base and step.

In a step, `head` stands for the body at the new element and `rest` for the fold over the others.
"""

from __future__ import annotations

from collections.abc import Callable

from ccdproof.core import build
from ccdproof.core.terms import CLAIM, EVENT, NUMBER, Op, Term, make, variable
from ccdproof.core.walk import postorder
from ccdproof.prover.decide import STEADY, Decider
from ccdproof.prover.induction.folds import Outside

Steps = dict[str, None]  # of a proof, in order, for `--explain`
_HEAD, _REST, _OTHER_HEAD, _OTHER_REST, _SHARED, _LEFT = (variable(f"#{name}", EVENT) for name in "hrgskl")
_VALUE, _OTHER_VALUE = variable("#x", NUMBER), variable("#y", NUMBER)


def _both(a: Term, b: Term) -> Term:
    return make(Op.AND, EVENT, (a, b))


def _same(a: Term, b: Term) -> Term:
    return build.empty(build.differ(a, b))


def by_cases(condition: Term, then: Term, otherwise: Term) -> Term:
    ways = (build.all_of((condition, then), EVENT), build.all_of((build.negate(condition), otherwise), EVENT))
    return then if then is otherwise else build.any_of(ways, EVENT)


class Lemmas:
    """`steps` gathers the laws that are called on."""

    def __init__(self, decider: Decider) -> None:
        self._decider = decider
        self._proved: set[tuple[Term, ...]] = set()
        self.steps: Steps = {}

    def _by_induction(self, name: str, base: Term, hypotheses: list[Term], step: Term) -> None:
        if (*hypotheses, step) not in self._proved:
            proves = self._decider.proves
            if not (
                proves([], base, f"base case: {name}", STEADY) and proves(hypotheses, step, f"step: {name}", STEADY)
            ):
                raise Outside(f"Z3 did not prove the lemma that {name}")
            self._proved.add((*hypotheses, step))
        self.steps[f"lemma, by induction: {name}"] = None

    def _rewrite(self, name: str, left: Term, right: Callable[[Term, Term], Term], op: Op = Op.AND) -> None:
        """That folding `left`, a function of the two heads, gives `right` of the folds of the two heads."""
        joined = right(make(op, EVENT, (_HEAD, _REST)), make(op, EVENT, (_OTHER_HEAD, _OTHER_REST)))
        hypothesis = _same(_LEFT, right(_REST, _OTHER_REST))
        self._by_induction(
            name, _same(left, right(_HEAD, _OTHER_HEAD)), [hypothesis], _same(_both(left, _LEFT), joined)
        )

    def duality(self) -> None:
        name = "`any` is the complement of `all` of the complements"
        self._rewrite(name, build.negate(_HEAD), lambda fold, _: build.negate(fold), Op.OR)

    def fusion(self) -> None:
        self._rewrite("two `all`s over one list are one `all`", _both(_HEAD, _OTHER_HEAD), _both)

    def conditioning(self) -> None:
        name = "an event that all elements share can be conditioned on outside the fold"
        self._rewrite(name, by_cases(_SHARED, _HEAD, _OTHER_HEAD), lambda a, b: by_cases(_SHARED, a, b))

    def product(self, body: Term, chance: Term) -> None:
        """P(all(body)) is the product of `chance`. A body with folds of its own counts as one event."""
        if any(term.op is Op.FOLD for term in postorder((body, chance))):
            body, chance = _HEAD, build.probability(_HEAD)
        # The head is a function of its own element alone, so it is independent of the rest.
        hypotheses = [
            make(Op.INDEPENDENT, CLAIM, (_both(body, body), _REST)),
            build.eq(build.probability(_REST), _VALUE),
        ]
        step = build.eq(build.probability(_both(body, _REST)), build.mul(chance, _VALUE))
        name = "the probability of `all` over independent elements is a product"
        self._by_induction(name, build.eq(build.probability(body), chance), hypotheses, step)

    def distribution(self, op: Op) -> None:
        """For `ADD`, that sum(x + c y) is sum(x) + c sum(y); for `MUL`, that prod(x y) is prod(x) prod(y)."""
        x, y, xs, ys, whole, c = (variable(f"#{name}", NUMBER) for name in ("x", "y", "xs", "ys", "whole", "c"))
        join = build.add if op is Op.ADD else build.mul

        def both(a: Term, b: Term) -> Term:
            return join(a, build.mul(c, b) if op is Op.ADD else b)

        step = build.eq(join(both(x, y), whole), both(join(x, xs), join(y, ys)))
        name = (
            "a sum over a list is linear" if op is Op.ADD else "a product over a list splits into its factors' products"
        )
        self._by_induction(name, build.eq(both(x, y), both(x, y)), [build.eq(whole, both(xs, ys))], step)

    def preserves(self, op: Op, bound: Callable[[Term], Term]) -> bool:
        """The step of an induction which shows that a fold of numbers keeps a bound."""
        joined = make(op, NUMBER, (_VALUE, _OTHER_VALUE))
        return self._decider.proves([bound(_VALUE), bound(_OTHER_VALUE)], bound(joined), "step: a fold keeps a bound")
