"""The prime implicants of a function, kept as a zero-suppressed diagram.

For a function that only failures bring about, they are its minimal cut sets. The recursion is Coudert
and Madre's: a prime of f either is one of f(x=0) and f(x=1), or is a prime of just one of them with
the literal that selects it.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Callable, Generator, Iterator, Sequence

from oxidd.bcdd import BCDDFunction

from ccdproof.core.walk import recurse
from ccdproof.quantify.bdd.decision_diagram import DecisionDiagram

NONE, JUST_EMPTY = 0, 1  # the family with no set, and the one with only the empty set
_NO_LITERAL = 1 << 40


class Primes:
    """A literal is twice its variable's level, plus one for "works". A family is the number of a node."""

    def __init__(self, diagram: DecisionDiagram) -> None:
        self._diagram = diagram
        self.nodes: list[tuple[int, int, int]] = [(_NO_LITERAL, NONE, NONE)] * 2  # literal, sets with it, without
        self._unique: dict[tuple[int, int, int], int] = {}
        self._primes: dict[tuple[BCDDFunction, int | None], int] = {}
        self._differences: dict[tuple[int, int], int] = {}

    def _node(self, literal: int, having: int, lacking: int) -> int:
        if having == NONE:
            return lacking
        node = (literal, having, lacking)
        if node not in self._unique:
            self._unique[node] = len(self.nodes)
            self.nodes.append(node)
        return self._unique[node]

    def of(self, function: BCDDFunction, most_failures: int | None = None) -> int:
        return recurse(self._of, (function, most_failures), self._primes)

    def _of(self, key: tuple[BCDDFunction, int | None]) -> Generator[tuple[BCDDFunction, int | None], int, int]:
        function, room = key
        cofactors, level = function.cofactors(), function.node_var()
        if cofactors is None or level is None:
            return JUST_EMPTY if function.valid() else NONE
        failed, working = cofactors
        either = failed & working
        result = common = yield either, room
        if working != either:
            result = self._node(2 * level + 1, self._minus((yield working, room), common), result)
        if failed != either and room != 0:
            result = self._node(2 * level, self._minus((yield failed, room and room - 1), common), result)
        return result

    def _minus(self, family: int, others: int) -> int:
        return recurse(self._difference, (family, others), self._differences)

    def _difference(self, key: tuple[int, int]) -> Generator[tuple[int, int], int, int]:
        family, others = key
        literal, having, lacking = self.nodes[family]
        while self.nodes[others][0] < literal:
            others = self.nodes[others][2]
        if family in (NONE, others) or others == NONE:
            return NONE if family == others else family
        if self.nodes[others][0] > literal:
            return self._node(literal, having, (yield lacking, others))
        return self._node(literal, (yield having, self.nodes[others][1]), (yield lacking, self.nodes[others][2]))

    def not_implying(self, family: int, function: BCDDFunction) -> int:
        """The sets of the family that do not bring the function about."""

        def step(key: tuple[int, BCDDFunction]) -> Generator[tuple[int, BCDDFunction], int, int]:
            node, rest = key
            if rest.valid() or not rest.satisfiable() or node in (NONE, JUST_EMPTY):
                return NONE if rest.valid() else node
            literal, having, lacking = self.nodes[node]
            given = self._diagram.given(rest, self._diagram.atoms[literal >> 1], not literal & 1)
            return self._node(literal, (yield having, given), (yield lacking, rest))

        return recurse(step, (family, function), {})

    def reachable(self, family: int) -> list[int]:
        """Its inner nodes, children first."""
        found, pending = {NONE, JUST_EMPTY}, [family]
        while pending:
            if (node := pending.pop()) not in found:
                found.add(node)
                pending += self.nodes[node][1:]
        return sorted(found)[2:]

    def count(self, family: int) -> int:
        counts = {NONE: 0, JUST_EMPTY: 1}
        for node in self.reachable(family):
            counts[node] = counts[self.nodes[node][1]] + counts[self.nodes[node][2]]
        return counts[family]

    def cheapest_first(self, family: int, cost: Callable[[int], float]) -> Iterator[tuple[float, list[int]]]:
        """Each set, with the sum of its literals' costs."""
        least = {NONE: float("inf"), JUST_EMPTY: 0.0}
        for node in self.reachable(family):
            literal, having, lacking = self.nodes[node]
            least[node] = min(cost(literal) + least[having], least[lacking])
        order = itertools.count()
        heap: list[tuple[float, int, float, int, list[int]]] = [(least[family], 0, 0.0, family, [])] if family else []
        while heap:
            _, _, spent, node, chosen = heapq.heappop(heap)
            # Follow the best way down, so that ties and rounding cannot make the search spread.
            while node != JUST_EMPTY:
                literal, having, lacking = self.nodes[node]
                ways = [(spent + cost(literal), having, [*chosen, literal]), (spent, lacking, chosen)]
                (spent, node, chosen), other = sorted(ways, key=lambda way: way[0] + least[way[1]])
                if other[1] != NONE:
                    heapq.heappush(heap, (other[0] + least[other[1]], next(order), *other))
            yield spent, chosen

    def unions(self, family: int, literals: Sequence[int]) -> Iterator[BCDDFunction]:
        """For each literal, the event that some set which has it occurs."""
        manager, nodes = self._diagram.manager, self.reachable(family)

        def holds(literal: int) -> BCDDFunction:
            return manager.not_var(literal >> 1) if literal & 1 else manager.var(literal >> 1)

        whole = {NONE: manager.false(), JUST_EMPTY: manager.true()}
        for node in nodes:
            literal, having, lacking = self.nodes[node]
            whole[node] = holds(literal) & whole[having] | whole[lacking]
        for wanted in literals:
            part: dict[int, BCDDFunction] = {}
            for node in nodes:
                literal, having, lacking = self.nodes[node]
                if literal == wanted:
                    part[node] = holds(literal) & whole[having]
                elif having in part:
                    part[node] = holds(literal) & part[having] | part.get(lacking, whole[NONE])
                elif lacking in part:
                    part[node] = part[lacking]
            yield part.get(family, whole[NONE])
