"""The product encoding: probabilities of events over mutually independent ones.

It has one rule, Shannon's: P(e) = P(m) P(e given m) + P(not m) P(e given not m), where the pivot m
is a module, that is, a part of e whose events occur nowhere else in it.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Generator, Sequence

from ccdproof.core import build
from ccdproof.core.errors import InternalError, LimitError
from ccdproof.core.support import States, Supports
from ccdproof.core.terms import ALWAYS, EVENT, NEVER, ONE, ZERO, Op, Term, truth
from ccdproof.core.walk import fold, recurse

# A wider OR is written with one flat product, which a solver need not multiply out.
_WIDEST_CHAIN = 10
MAX_INDEPENDENT = 12
PivotChoice = Callable[[Term, Supports], Term]
_Steps = Generator[Term, Term, Term]


def independence(events: Sequence[Term], probability: Callable[[Term], Term]) -> Term:
    """The definition: each intersection's probability is the product of its members'."""
    return build.all_of(
        build.eq(probability(build.all_of(subset, EVENT)), build.mul(*map(probability, subset)))
        for subset in subsets(events)
    )


def subsets(events: Sequence[Term]) -> list[tuple[Term, ...]]:
    """Those with two members or more."""
    if len(events) > MAX_INDEPENDENT:
        raise LimitError(f"independence of more than {MAX_INDEPENDENT} overlapping events is too large to write out")
    return [subset for size in range(2, len(events) + 1) for subset in itertools.combinations(events, size)]


class Product:
    """With `compact`, every OR is written as 1 - (1 - p)(1 - q)..., as people write it."""

    def __init__(
        self, weight: Callable[[Term], Term], states_of: States, choose_pivot: PivotChoice, *, compact: bool = False
    ) -> None:
        self._choose_pivot = choose_pivot
        self._compact = compact
        self._weight = weight
        self._states_of = states_of
        self.supports = Supports(states_of)
        self._memo: dict[Term, Term] = {ALWAYS: ONE, NEVER: ZERO}

    def probability(self, event: Term) -> Term:
        return recurse(self._expand, event, self._memo)

    def independence(self, events: Sequence[Term]) -> Term:
        """Events that share nothing are independent already, so only those that overlap get equations."""
        return build.all_of(independence(group, self.probability) for group in self.supports.groups(events))

    def _expand(self, event: Term) -> _Steps:
        if event.op is Op.VAR:
            return self._weight(event)
        if event.op is Op.NOT:
            inner = event.args[0]
            if inner.op is Op.OR and not self._compact:
                return (yield build.all_of(map(build.negate, inner.args), EVENT))
            return build.complement((yield inner))
        groups = self.supports.groups(event.args)
        if event.op is Op.VOTE and len(groups) == len(event.args):
            return (yield from self._vote(event))
        if event.op is not Op.VOTE and len(groups) > 1:
            modules = [build.apply(event.op, EVENT, group) for group in groups]
            return (yield from self._chain(event.op, modules))
        if not self.supports.mask(event):
            return (yield fold(event, build.simplify, {}))
        return (yield from self._pivot(event))

    def _chain(self, op: Op, modules: list[Term]) -> _Steps:
        if op is Op.OR and (self._compact or len(modules) > _WIDEST_CHAIN):
            return build.complement((yield build.all_of(map(build.negate, modules), EVENT)))
        chances = []
        for module in modules:
            chances.append((yield module))
        if op is Op.AND:
            return build.mul(*chances)
        rest = chances[-1]
        for chance in reversed(chances[:-1]):
            rest = _shannon(chance, ONE, rest)
        return rest

    def _vote(self, event: Term) -> _Steps:
        chances = []
        for module in event.args:
            chances.append((yield module))
        fewest, most = event.value
        # ways[k]: the probability of the vote, given that k of the modules before this one occur.
        top = most + 1 if most < len(chances) else fewest
        ways = [ONE if fewest <= count <= most else ZERO for count in range(top + 1)]
        for chance in reversed(chances):
            ways[:top] = [_shannon(chance, ways[k + 1], ways[k]) for k in range(top)]
        return ways[0]

    def _pivot(self, event: Term) -> _Steps:
        pivot = self._choose_pivot(event, self.supports)
        states = self._states_of(pivot)
        if states:
            ways = [(state, {other: truth(other is state, EVENT) for other in states}) for state in states]
        else:
            ways = [(pivot, {pivot: ALWAYS}), (build.negate(pivot), {pivot: NEVER})]
        mask = self.supports.mask
        chances, rests = [], []
        for way, fixed in ways:
            rest = fold(
                event,
                lambda term, args: build.simplify(term, args) if args else term,
                fixed,
                lambda term: term.args if mask(term) & mask(pivot) else (),
            )
            if mask(rest) & mask(pivot):
                raise InternalError("a pivot must share no event with what is left")
            chances.append((yield way))
            rests.append((yield rest))
        if len(set(rests)) == 1:
            return rests[0]
        return build.add(*map(build.mul, chances, rests))


def _shannon(chance: Term, high: Term, low: Term) -> Term:
    if high is low:
        return high
    return build.add(build.mul(chance, high), build.mul(build.complement(chance), low))
