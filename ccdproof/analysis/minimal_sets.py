"""The minimal sets of failures that bring a function about when nothing else fails.

The recursion is Rauzy's: those of f are those of f(x=0), and x with each of f(x=1) that holds none of the former.
"""

from __future__ import annotations

from collections.abc import Sequence

from ccdproof.analysis.families import JUST_EMPTY, NONE, Families, room_to_recurse
from ccdproof.quantify.bdd.circuit import FALSE_SLOT, TRUE_SLOT, Table

NO_LIMIT = (1 << 15) - 1  # of an order, or a cost; as it counts nothing down, no set is too large for it


class MinimalSets(Families):
    """Of the functions in a table. `levels` and `costs` are by test; one that is `reversed_` is false on failure."""

    def __init__(self, table: Table, levels: Sequence[int], costs: Sequence[int], reversed_: Sequence[bool]) -> None:
        super().__init__()
        self._table, self._levels, self._costs, self._reversed = table, levels, costs, reversed_

    def of(self, slot: int, is_coherent: bool, order: int = NO_LIMIT, budget: int = NO_LIMIT) -> int:
        """Only those within the order and the budget, and nothing beyond them is visited."""
        (tests, highs, lows), levels, costs, reversed_ = self._table, self._levels, self._costs, self._reversed
        minimised, node, known = self.minus if is_coherent else self.without_supersets, self.node, dict[int, int]()
        counts_order, counts_cost = order != NO_LIMIT, budget != NO_LIMIT

        def sets(slot: int, order: int, budget: int) -> int:
            if slot <= FALSE_SLOT:
                return JUST_EMPTY if slot == TRUE_SLOT else NONE
            found = known.get(key := slot << 30 | order << 15 | budget)
            if found is None:
                row, flip = (slot >> 1) - 2, slot & 1
                test = tests[row]
                failed, working = (lows[row], highs[row]) if reversed_[test] else (highs[row], lows[row])
                found = sets(working ^ flip, order, budget)
                left = budget - costs[test] if counts_cost else budget
                if order and left >= 0 and found != JUST_EMPTY:
                    having = sets(failed ^ flip, order - counts_order, left)
                    if having:
                        found = node(2 * levels[test], minimised(having, found) if found else having, found)
                known[key] = found
            return found

        with room_to_recurse(len(levels)):
            return sets(slot, order, budget)
