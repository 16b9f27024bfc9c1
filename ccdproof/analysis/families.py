"""Families of sets of literals, kept as one zero-suppressed diagram."""

from __future__ import annotations

import heapq
import itertools
import math
from collections.abc import Callable, Iterator, Sequence

from oxidd.bcdd import BCDDFunction, BCDDManager

NONE, JUST_EMPTY = 0, 1  # the family with no set, and the one with only the empty set
FRAMES_PER_VARIABLE = 4  # of a recursion over a family or a decision diagram
_NO_LITERAL = 1 << 40


class Families:
    """A literal is twice its variable's level, plus one for "works". A family is the number of a node."""

    def __init__(self) -> None:
        self.nodes: list[tuple[int, int, int]] = [(_NO_LITERAL, NONE, NONE)] * 2  # literal, sets with it, without
        self._unique: dict[tuple[int, int, int], int] = {}
        self._differences: dict[int, int] = {}
        self._unsubsumed: dict[int, int] = {}

    def node(self, literal: int, having: int, lacking: int) -> int:
        if having == NONE:
            return lacking
        node = (literal, having, lacking)
        found = self._unique.get(node)
        if found is None:
            found = self._unique[node] = len(self.nodes)
            self.nodes.append(node)
        return found

    def minus(self, family: int, others: int) -> int:
        nodes = self.nodes
        literal, having, lacking = nodes[family]
        while nodes[others][0] < literal:
            others = nodes[others][2]
        if family == others or not family or not others:
            return NONE if family == others else family
        found = self._differences.get(key := family << 32 | others)
        if found is None:
            own, with_it, without = nodes[others]
            if own == literal:
                found = self.node(literal, self.minus(having, with_it), self.minus(lacking, without))
            else:
                found = self.node(literal, having, self.minus(lacking, others))
            self._differences[key] = found
        return found

    def without_supersets(self, family: int, others: int) -> int:
        """The sets of the family that hold none of the others."""
        nodes = self.nodes
        literal, having, lacking = nodes[family]
        while nodes[others][0] < literal:
            others = nodes[others][2]
        if others in (family, JUST_EMPTY) or not family or not others:
            return NONE if others else family
        found = self._unsubsumed.get(key := family << 32 | others)
        if found is None:
            own, with_it, without = nodes[others]
            if own == literal:
                having, others = self.without_supersets(having, with_it), without
            found = self.node(literal, self.without_supersets(having, others), self.without_supersets(lacking, others))
            self._unsubsumed[key] = found
        return found

    def reachable(self, family: int) -> list[int]:
        """Its inner nodes, children first."""
        found, pending = {NONE, JUST_EMPTY}, [family]
        while pending:
            if (node := pending.pop()) not in found:
                found.add(node)
                pending += self.nodes[node][1:]
        return sorted(found)[2:]

    def total(self, family: int, weights: Sequence[float]) -> float:
        """The sum over its sets of the product of their literals' weights."""
        sums: dict[int, float] = {NONE: 0, JUST_EMPTY: 1}
        for node in self.reachable(family):
            literal, having, lacking = self.nodes[node]
            sums[node] = weights[literal] * sums[having] + sums[lacking]
        return sums[family]

    def _extreme_costs(
        self, family: int, costs: Sequence[float], pick: Callable[[float, float], float]
    ) -> dict[int, float]:
        found = {NONE: math.inf if pick is min else -math.inf, JUST_EMPTY: 0.0}
        for node in self.reachable(family):
            literal, having, lacking = self.nodes[node]
            found[node] = pick(costs[literal] + found[having], found[lacking])
        return found

    def within(self, family: int, costs: Sequence[float], budget: float) -> int:
        """The sets whose literals cost no more in all."""
        least, most = self._extreme_costs(family, costs, min), self._extreme_costs(family, costs, max)
        known: dict[tuple[int, float], int] = {}

        def kept(node: int, left: float) -> int:
            if least[node] > left or most[node] <= left:
                return NONE if least[node] > left else node
            if (node, left) not in known:
                literal, having, lacking = self.nodes[node]
                known[node, left] = self.node(literal, kept(having, left - costs[literal]), kept(lacking, left))
            return known[node, left]

        return kept(family, budget)

    def cheapest_first(self, family: int, costs: Sequence[float]) -> Iterator[tuple[float, list[int]]]:
        """Each set, with the sum of its literals' costs."""
        least, order = self._extreme_costs(family, costs, min), itertools.count()
        heap: list[tuple[float, int, float, int, list[int]]] = [(least[family], 0, 0.0, family, [])] if family else []
        while heap:
            _, _, spent, node, chosen = heapq.heappop(heap)
            # Follow the best way down, so that ties and rounding cannot make the search spread.
            while node != JUST_EMPTY:
                literal, having, lacking = self.nodes[node]
                ways = [(spent + costs[literal], having, [*chosen, literal]), (spent, lacking, chosen)]
                (spent, node, chosen), other = sorted(ways, key=lambda way: way[0] + least[way[1]])
                if other[1] != NONE:
                    heapq.heappush(heap, (other[0] + least[other[1]], next(order), *other))
            yield spent, chosen

    def unions(self, family: int, literals: Sequence[int], manager: BCDDManager) -> Iterator[BCDDFunction]:
        """For each literal, the event that some set which has it occurs."""
        nodes, never = self.reachable(family), manager.false()
        holds = {
            x: manager.not_var(x >> 1) if x & 1 else manager.var(x >> 1) for x in {self.nodes[n][0] for n in nodes}
        }
        whole = {NONE: never, JUST_EMPTY: manager.true()}
        starts: dict[int, list[int]] = {}
        parents: dict[int, list[int]] = {}
        for node in nodes:
            literal, having, lacking = self.nodes[node]
            whole[node] = holds[literal] & whole[having] | whole[lacking]
            starts.setdefault(literal, []).append(node)
            for child in (having, lacking):
                parents.setdefault(child, []).append(node)
        for wanted in literals:
            part = {node: holds[wanted] & whole[self.nodes[node][1]] for node in starts.get(wanted, ())}
            above, pending = set(), list(part)
            while pending:
                for node in parents.get(pending.pop(), ()):
                    if node not in above:
                        above.add(node)
                        pending.append(node)
            for node in sorted(above):
                literal, having, lacking = self.nodes[node]
                others = part.get(lacking, never)
                part[node] = holds[literal] & part[having] | others if having in part else others
            yield part.get(family, never)
