"""Symmetries of a module, under which its states merge. They are guessed, and each is checked before it is used."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence

from ccdproof.core.dynamics import EXCLUSIVE
from ccdproof.core.support import bit_positions
from ccdproof.core.terms import Op
from ccdproof.quantify.dynamic.automaton import Automaton, Plane

_Edges = list[tuple[int, int]]  # a label and a vertex; the inputs of a gate that takes them in any order share a label
_Moves = list[tuple[int, int]]  # a mask of some bits, and how far they move


class Symmetries:
    """`rates` has, for each component, all that tells its lifetime from another's."""

    def __init__(self, automaton: Automaton, rates: Mapping[int, Hashable]) -> None:
        self._automaton = automaton
        kinds: list[Hashable] = []
        self._edges: list[_Edges] = []
        for position, term in enumerate([*automaton.terms, *automaton.restrictions]):
            seen_as = [place for place, event in enumerate(automaton.observed) if event == position]
            kinds.append((term.op, rates.get(position) if term.op is Op.VAR else term.value, *seen_as))
            is_ordered = term.op is Op.DYNAMIC and term.value != EXCLUSIVE
            self._edges.append([(rank * is_ordered, automaton.index[arg]) for rank, arg in enumerate(term.args)])
        for trigger, dependent, probability, _ in automaton.dependencies:
            kinds.append(probability)
            self._edges.append([(0, dependent), *((1, position) for position in bit_positions(trigger))])
        self._kinds = kinds
        self._around: list[_Edges] = [list(edges) for edges in self._edges]
        for vertex, edges in enumerate(self._edges):
            for label, other in edges:
                self._around[other].append((~label, vertex))
        self._swaps = [self._moves(image) for image in self._found()]

    def least(self, state: int) -> int:
        """A state that behaves as this one does, and that no one symmetry makes smaller."""
        before = None
        while state != before:
            before = state
            for moves in self._swaps:
                image = 0
                for mask, distance in moves:
                    image |= (state & mask) << distance if distance >= 0 else (state & mask) >> -distance
                state = min(state, image)
        return state

    def _refined(self, colours: list[int]) -> list[int]:
        while True:
            finer = [
                hash((own, *sorted((label, colours[other]) for label, other in around)))
                for own, around in zip(colours, self._around, strict=True)
            ]
            if len(set(finer)) == len(set(colours)):
                return colours
            colours = finer

    def _found(self) -> list[tuple[int, ...]]:
        """Tries to swap each two neighbours among a gate's like inputs."""
        serials: dict[Hashable, int] = {}
        colours = self._refined([serials.setdefault(kind, len(serials)) for kind in self._kinds])
        found: list[tuple[int, ...]] = []
        for edges in self._edges:
            alike = sorted((label, colours[vertex], vertex) for label, vertex in edges)
            for (*kind, a), (*other_kind, b) in itertools.pairwise(alike):
                if kind == other_kind and not any(image[a] == b for image in found):
                    image = self._guess(colours, a, b)
                    found += [image] if self._is_a_symmetry(image) else []
        return found

    def _guess(self, colours: list[int], a: int, b: int) -> tuple[int, ...]:
        """Marks the two, one way round and the other, and matches the vertices that then look alike."""
        classes: list[dict[int, list[int]]] = [{}, {}]
        for marks, members in zip(({a: 1, b: 2}, {a: 2, b: 1}), classes, strict=True):
            for vertex, colour in enumerate(
                self._refined([c + marks.get(v, 0) * 10**9 for v, c in enumerate(colours)])
            ):
                members.setdefault(colour, []).append(vertex)
        image = {
            vertex: other
            for colour, members in classes[0].items()
            for vertex, other in zip(members, classes[1].get(colour, ()), strict=False)
        }
        return tuple(image.get(vertex, vertex) for vertex in range(len(colours)))

    def _is_a_symmetry(self, image: Sequence[int]) -> bool:
        return len(set(image)) == len(image) and all(
            self._kinds[vertex] == self._kinds[other]
            and Counter((label, image[target]) for label, target in self._edges[vertex]) == Counter(self._edges[other])
            for vertex, other in enumerate(image)
        )

    def _moves(self, image: Sequence[int]) -> _Moves:
        automaton, size = self._automaton, self._automaton.size
        pairs = [(1 << plane * size + i, 1 << plane * size + image[i]) for plane in Plane for i in range(size)]
        for gate, bits in automaton.uses.items():
            pairs += [(bit, automaton.uses[image[gate]][image[unit]]) for unit, bit in bits.items()]
        first = size + len(automaton.restrictions)
        for vertex, dependency in enumerate(automaton.dependencies, first):
            pairs.append((dependency.tried, automaton.dependencies[image[vertex] - first].tried))
        masks: dict[int, int] = {}
        for source, target in pairs:
            distance = target.bit_length() - source.bit_length()
            masks[distance] = masks.get(distance, 0) | source
        return [(mask, distance) for distance, mask in masks.items()]
