"""Which variables a term depends on, as a bit mask, and the groups that share none."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from ccdproof.core import build
from ccdproof.core.terms import EVENT, Op, Term
from ccdproof.core.walk import fold, variables

States = Callable[[Term], tuple[Term, ...]]


def one_state_each(events: Iterable[Term], states_of: States) -> list[Term]:
    """What is certain of the events' multi-state components: each is in exactly one state."""
    units = dict.fromkeys(filter(None, map(states_of, variables(events, EVENT))))
    return [build.vote(1, 1, states) for states in units]


def bit_positions(mask: int) -> Iterator[int]:
    while mask:
        top = mask.bit_length() - 1
        yield top
        mask ^= 1 << top


class Supports:
    """The states of one component share a bit, since they are not independent of each other."""

    def __init__(self, states_of: States = lambda _: ()) -> None:
        self._states_of = states_of
        self._masks: dict[Term, int] = {}
        self._bits: dict[Term, int] = {}
        self._units: list[tuple[Term, ...]] = []

    def mask(self, term: Term) -> int:
        """The events in the term."""
        return self._masks[term] if term in self._masks else fold(term, self._visit, self._masks)

    def joint_mask(self, terms: Iterable[Term]) -> int:
        mask = 0
        for term in terms:
            mask |= self.mask(term)
        return mask

    def _visit(self, term: Term, below: list[int]) -> int:
        if term.op is Op.VAR and term.type.kind == "event":
            unit = self._states_of(term) or (term,)
            if unit[0] not in self._bits:
                self._bits[unit[0]] = len(self._units)
                self._units.append(unit)
            return 1 << self._bits[unit[0]]
        mask = below[0] if below else 0
        for part in below[1:]:
            mask |= part
        return mask

    def units(self, mask: int) -> list[tuple[Term, ...]]:
        """For each bit, its event, or all the states of its component."""
        return [self._units[position] for position in bit_positions(mask)][::-1]

    def groups(self, terms: Sequence[Term]) -> list[list[Term]]:
        """The finest partition of the terms in which no two groups share a variable, in the terms' order."""
        groups: dict[int, tuple[int, list[int]]] = {}
        covered = 0
        for index, term in enumerate(terms):
            mask, members = self.mask(term), [index]
            if mask & covered:
                for key in [key for key, (other, _) in groups.items() if other & mask]:
                    other, merged = groups.pop(key)
                    mask, members = mask | other, merged + members
            groups[index] = (mask, members)
            covered |= mask
        ordered = sorted(sorted(members) for _, members in groups.values())
        return [[terms[index] for index in members] for members in ordered]
