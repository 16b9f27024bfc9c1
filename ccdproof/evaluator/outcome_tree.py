"""The outcomes of a few independent events as a tree, with equal branches shared.

This is a plain decision diagram for the evaluator alone, so that it owes nothing to the code that it checks.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction

from ccdproof.core.space import Occurring
from ccdproof.core.terms import Op, Term
from ccdproof.core.walk import fold
from ccdproof.evaluator.irrationals import Real

MOST_LEVELS = 200  # each takes two Python frames
OUTSIDE, INSIDE = 0, 1  # the two leaves
Ways = Sequence[Occurring]  # what occurs on each branch of one level


def counts_that_pass(gate: Term) -> tuple[int, int]:
    """Every gate is a vote: it occurs if the number of its inputs that occur lies between these."""
    width = len(gate.args)
    counts: tuple[int, int] = {Op.NOT: (0, 0), Op.AND: (width, width), Op.OR: (1, width)}.get(gate.op, gate.value)
    return counts


class OutcomeTree:
    """A node is a number, higher than those of its branches. `step` is called for each piece of work."""

    def __init__(self, event: Term, levels: Sequence[Ways], step: Callable[[], None]) -> None:
        self._levels = levels
        self._step = step
        self._level_of = {atom: level for level, ways in enumerate(levels) for way in ways for atom in way}
        self._nodes: list[tuple[int, tuple[int, ...]]] = [(len(levels), ()), (len(levels), ())]
        self._numbers: dict[tuple[int, tuple[int, ...]], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}
        self._root = fold(event, self._tree_of, {})

    def _node(self, level: int, branches: tuple[int, ...]) -> int:
        if len(set(branches)) == 1:
            return branches[0]
        if (level, branches) not in self._numbers:
            self._numbers[level, branches] = len(self._nodes)
            self._nodes.append((level, branches))
        return self._numbers[level, branches]

    def _choose(self, condition: int, then: int, otherwise: int) -> int:
        if condition == INSIDE or then == otherwise:
            return then
        if condition == OUTSIDE:
            return otherwise
        key = (condition, then, otherwise)
        if key not in self._choices:
            self._step()
            level = min(self._nodes[node][0] for node in key)
            branches = [self._branches(node, level) for node in key]
            self._choices[key] = self._node(level, tuple(map(self._choose, *branches)))
        return self._choices[key]

    def _branches(self, node: int, level: int) -> tuple[int, ...]:
        own_level, branches = self._nodes[node]
        return branches if own_level == level else (node,) * len(self._levels[level])

    def _tree_of(self, event: Term, inputs: list[int]) -> int:
        if event.op is Op.CONST:
            return INSIDE if event.value else OUTSIDE
        if event.op is Op.VAR:
            level = self._level_of[event]
            return self._node(level, tuple(INSIDE if event in way else OUTSIDE for way in self._levels[level]))
        fewest, most = counts_that_pass(event)
        if fewest == most == len(inputs):  # all occur if none fails to, which needs no counting
            inputs, fewest, most = [self._choose(node, OUTSIDE, INSIDE) for node in inputs], 0, 0
        # Entry k: whether the gate passes, if k of the inputs before this one occur. The last stands for all higher k.
        highest = most + 1 if most < len(inputs) else fewest
        passes = [INSIDE if fewest <= count <= most else OUTSIDE for count in range(highest + 1)]
        for node in reversed(inputs):
            passes[:highest] = [self._choose(node, passes[count + 1], passes[count]) for count in range(highest)]
        return passes[0]

    def _reachable(self) -> list[int]:
        """The inner nodes under the root, branches first."""
        reached = {self._root}
        for node in range(self._root, INSIDE, -1):
            if node in reached:
                reached.update(self._nodes[node][1])
        return sorted(reached - {OUTSIDE, INSIDE})

    def probability(self, weights: Sequence[Sequence[Real]], spend: Callable[[int], None]) -> Real:
        """`weights` gives the probability of each way of each level."""
        below: dict[int, Real] = {OUTSIDE: Fraction(0), INSIDE: Fraction(1)}
        for node in self._reachable():
            spend(2)
            level, branches = self._nodes[node]
            parts = (weight * below[branch] for weight, branch in zip(weights[level], branches, strict=True))
            below[node] = sum(parts, Fraction(0))
        return below[self._root]

    def smallest_outcome(self) -> Occurring | None:
        """One in which the fewest levels leave their first way."""
        departures: dict[int, dict[int, int]] = {INSIDE: {}}  # from level to way
        for node in self._reachable():
            level, branches = self._nodes[node]
            options = [
                {**departures[branch], level: way} if way else departures[branch]
                for way, branch in enumerate(branches)
                if branch != OUTSIDE
            ]
            departures[node] = min(options, key=len)
        if self._root == OUTSIDE:
            return None
        taken = departures[self._root]
        return frozenset(atom for level, ways in enumerate(self._levels) for atom in ways[taken.get(level, 0)])
