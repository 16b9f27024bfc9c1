"""The minimal sets of failures that bring a function about when nothing else fails.

The recursion is Rauzy's: those of f are those of f(x=0), and x with each of f(x=1) that holds none of the former.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from oxidd.bcdd import BCDDFunction

from ccdproof.analysis.families import FRAMES_PER_VARIABLE, JUST_EMPTY, NONE, Families
from ccdproof.core.walk import room_to_recurse


class MinimalSets(Families):
    """`costs` and `is_reversed` are by level. A reversed variable is false on failure."""

    def __init__(self, costs: Sequence[int], is_reversed: Sequence[bool]) -> None:
        super().__init__()
        self._costs, self._is_reversed = costs, is_reversed

    def of(self, root: BCDDFunction, is_coherent: bool, order: float = math.inf, budget: float = math.inf) -> int:
        """Only those within the order and the budget, and nothing beyond them is visited."""
        costs, is_reversed, node = self._costs, self._is_reversed, self.node
        minimised = self.minus if is_coherent else self.without_supersets
        known: dict[tuple[BCDDFunction, float, float], int] = {}

        def sets(function: BCDDFunction, order: float, budget: float) -> int:
            found = known.get(key := (function, order, budget))
            if found is None:
                cofactors, level = function.cofactors(), function.node_var()
                if cofactors is None or level is None:
                    return known.setdefault(key, JUST_EMPTY if function.valid() else NONE)
                failed, working = cofactors[::-1] if is_reversed[level] else cofactors
                found = sets(working, order, budget)
                may_fail = order and budget >= costs[level] and found != JUST_EMPTY
                if may_fail and (having := sets(failed, order - 1, budget - costs[level])):
                    found = node(2 * level, minimised(having, found) if found else having, found)
                known[key] = found
            return found

        with room_to_recurse(FRAMES_PER_VARIABLE * len(costs)):
            return sets(root, order, budget)
