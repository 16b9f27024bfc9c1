"""The prime implicants of a function.

The recursion is Coudert and Madre's: a prime of f either is one of f(x=0) and f(x=1), or is a prime of just one of
them with the literal that selects it.
"""

from __future__ import annotations

from collections.abc import Generator

from oxidd.bcdd import BCDDFunction
from oxidd.util import DDMemoryError

from ccdproof.analysis.families import FRAMES_PER_VARIABLE, JUST_EMPTY, NONE, Families
from ccdproof.core.errors import LimitError
from ccdproof.core.walk import recurse, room_to_recurse
from ccdproof.quantify.bdd.decision_diagram import DecisionDiagram
from ccdproof.workers import current

_NODES_FOR_A_MEGABYTE = 1000


class TooManyPrimes(LimitError):
    def __init__(self) -> None:
        super().__init__("the prime implicants are too many to find; --minimal lists only the failures that it takes")


class Primes(Families):
    def __init__(self, diagram: DecisionDiagram, most_nodes: float | None = None) -> None:
        super().__init__()
        self._diagram = diagram
        self._most_nodes = most_nodes or current.megabytes() * _NODES_FOR_A_MEGABYTE
        self._primes: dict[tuple[BCDDFunction, int | None], int] = {}

    def of(self, function: BCDDFunction, most_failures: int | None = None) -> int:
        try:
            with room_to_recurse(FRAMES_PER_VARIABLE * len(self._diagram.atoms)):
                return self._of(function, most_failures)
        except DDMemoryError:
            raise TooManyPrimes from None

    def _of(self, function: BCDDFunction, room: int | None) -> int:
        found = self._primes.get((function, room))
        if found is not None:
            return found
        cofactors, level = function.cofactors(), function.node_var()
        if cofactors is None or level is None:
            return JUST_EMPTY if function.valid() else NONE
        if len(self.nodes) + len(self._primes) > self._most_nodes:
            raise TooManyPrimes
        failed, working = cofactors
        either = failed & working
        found = common = self._of(either, room)
        if working != either:
            found = self.node(2 * level + 1, self.minus(self._of(working, room), common), found)
        if failed != either and room != 0:
            found = self.node(2 * level, self.minus(self._of(failed, room and room - 1), common), found)
        self._primes[function, room] = found
        return found

    def not_implying(self, family: int, function: BCDDFunction) -> int:
        """The sets of the family that do not bring the function about."""

        def step(key: tuple[int, BCDDFunction]) -> Generator[tuple[int, BCDDFunction], int, int]:
            node, rest = key
            if rest.valid() or not rest.satisfiable() or node in (NONE, JUST_EMPTY):
                return NONE if rest.valid() else node
            literal, having, lacking = self.nodes[node]
            given = self._diagram.given(rest, self._diagram.atoms[literal >> 1], not literal & 1)
            return self.node(literal, (yield having, given), (yield lacking, rest))

        return recurse(step, (family, function), {})
