"""The Markov chain of a module. Nothing is repaired, so it has no cycle."""

from __future__ import annotations

import heapq
import time
from collections.abc import Callable, Generator, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.support import bit_positions
from ccdproof.core.terms import ONE, ZERO, Term
from ccdproof.core.walk import recurse
from ccdproof.quantify.dynamic.automaton import Automaton
from ccdproof.quantify.dynamic.symmetry import Symmetries
from ccdproof.workers import current

_WITHOUT_SYMMETRIES = 150  # nodes; a smaller chain is built sooner than its symmetries are found
_BYTES_PER_STEP = 600
_SHARE_OF_THE_TIME = 0.3


class Kind(Enum):
    TIMED = auto()  # its edges are rates
    CHANCE = auto()  # it is left at once, and its edges are probabilities
    CHOICE = auto()  # it is left at once, by any edge: this is nondeterminism
    UNEXPLORED = auto()


class Node(NamedTuple):
    kind: Kind
    edges: tuple[tuple[Term, int], ...] = ()
    outcome: int = 0


class Chain(NamedTuple):
    """Edges lead to later nodes, and it starts at the first."""

    nodes: list[Node]

    def has(self, kind: Kind) -> bool:
        return any(node.kind is kind for node in self.nodes)

    @property
    def outcomes(self) -> list[int]:
        return sorted({node.outcome for node in self.nodes if node.kind is Kind.TIMED})

    def numbers(self, kind: Kind) -> list[Term]:
        return list(dict.fromkeys(number for node in self.nodes if node.kind is kind for number, _ in node.edges))


def reachable(nodes: Sequence[Node], start: int) -> Chain:
    """The chain that starts at one of some nodes, which may be in any order."""
    order: list[int] = []

    def visit(node: int) -> Generator[int, None, None]:
        for _, target in nodes[node].edges:
            yield target
        order.append(node)

    recurse(visit, start, {})
    rank = {node: position for position, node in enumerate(reversed(order))}
    kept = (nodes[node] for node in rank)
    return Chain([node._replace(edges=tuple((number, rank[to]) for number, to in node.edges)) for node in kept])


Rates = Mapping[int, tuple[Term, Term]]  # of each component that ages: on standby, and in service


def chain_of(automaton: Automaton, rates: Rates, exposure: Callable[[Term], float]) -> Chain:
    """As much of it as time and memory allow, the likeliest part first. `exposure` is about a rate times the time."""
    plain = _Explorer(automaton, rates, lambda state: state)
    if plain.explore(exposure, _WITHOUT_SYMMETRIES):
        return plain.chain()
    merging = _Explorer(automaton, rates, Symmetries(automaton, rates).least)
    merging.explore(exposure, None)
    return merging.chain()


class _Explorer:
    def __init__(self, automaton: Automaton, rates: Rates, least: Callable[[int], int]) -> None:
        self._automaton = automaton
        self._rates = rates
        self._ageing = sum(1 << component for component in rates)
        self._least = least
        self._nodes: list[Node] = []
        self._waiting: dict[int, int] = {}  # the state of each unexplored node
        self._reached: dict[int, int] = {}
        self._instant: dict[Node, int] = {}
        self._start = self._node_of([automaton.start])

    def _node_of(self, states: list[int]) -> int:
        return self._choice([recurse(self._resolve, self._automaton.forgetting(s), self._reached) for s in states])

    def _add(self, node: Node) -> int:
        self._nodes.append(node)
        return len(self._nodes) - 1

    def _passing(self, kind: Kind, edges: tuple[tuple[Term, int], ...]) -> int:
        if len({target for _, target in edges}) == 1:
            return edges[0][1]
        if (node := Node(kind, edges)) not in self._instant:
            self._instant[node] = self._add(node)
        return self._instant[node]

    def _choice(self, targets: list[int]) -> int:
        return (
            self._passing(Kind.CHOICE, tuple((ONE, target) for target in sorted(set(targets))))
            if targets[1:]
            else targets[0]
        )

    def _resolve(self, state: int) -> Generator[int, int, int]:
        """The node of a state in which dependencies may still be due."""
        automaton, options = self._automaton, []
        if (least := self._least(state)) != state:
            return (yield least)
        for dependency, successes in automaton.due(state):
            targets = []
            for success in successes:
                targets.append((yield automaton.forgetting(success)))
            if (chance := dependency.probability) is ONE:
                options += targets
            else:
                spared = yield state | dependency.tried
                ways = ((chance, self._choice(targets)), (build.complement(chance), spared))
                options.append(self._passing(Kind.CHANCE, tuple(way for way in ways if way[0] is not ZERO)))
        if options:
            return self._choice(options)
        node = self._add(Node(Kind.UNEXPLORED, (), automaton.outcome(state)))
        self._waiting[node] = state
        return node

    def explore(self, exposure: Callable[[Term], float], most_nodes: int | None) -> bool:
        """Whether it got to the end."""
        automaton, deadline = self._automaton, time.monotonic() + current.seconds_left() * _SHARE_OF_THE_TIME
        most_steps, steps = current.megabytes() * 2**20 / _BYTES_PER_STEP / 2, 0
        likeliest_first, queued = [(-1.0, node) for node in self._waiting], len(self._nodes)
        while likeliest_first:
            weight, node = heapq.heappop(likeliest_first)
            state, edges = self._waiting[node], []
            if ageing := self._ageing & ~state:
                is_too_large = len(self._nodes) > most_nodes if most_nodes else steps + len(self._reached) > most_steps
                if is_too_large or time.monotonic() > deadline:
                    self._close_ends()
                    return False
                current.report(f"{len(self._nodes):,} states of a dynamic module")
            rates = {c: self._rates[c][automaton.is_in_service(state, c)] for c in bit_positions(ageing)}
            total = 1 + sum(map(exposure, rates.values()))
            for component, rate in rates.items():
                if rate is not ZERO and (after := automaton.failing(state, component)):
                    edges.append((rate, self._node_of(after)))
                    for new in (new for new in range(queued, len(self._nodes)) if new in self._waiting):
                        heapq.heappush(likeliest_first, (weight * exposure(rate) / total, new))
                    queued = len(self._nodes)
            self._nodes[node] = Node(Kind.TIMED, tuple(edges), self._nodes[node].outcome)
            steps += len(edges)
            del self._waiting[node]
        return True

    def _close_ends(self) -> None:
        for node, state in self._waiting.items():
            if not self._ageing & ~state:
                self._nodes[node] = self._nodes[node]._replace(kind=Kind.TIMED)

    def chain(self) -> Chain:
        return reachable(self._nodes, self._start)
