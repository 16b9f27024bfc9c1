"""What the gates of a module mean: how its state changes as one component fails.

A state is an integer. It has a bit for each event in each `Plane`. Above those is a bit for each input that a spare
gate may be using, and one for each dependency that has been tried in vain.

A failure takes an instant, in which the gates above it fail and spare gates claim spares. The claims come one at a
time, in any order: nothing here may depend on how the events happen to be numbered.
"""

from __future__ import annotations

import itertools
import operator
from collections.abc import Collection, Iterable
from enum import IntEnum
from functools import reduce
from typing import NamedTuple

from ccdproof.core.dynamics import (
    DEPENDENCY,
    EXCLUSIVE,
    GATES,
    PRIORITY_AND,
    PRIORITY_OR,
    SEQUENCE,
    is_spare_gate,
    on_standby,
    standby_members,
    wakers,
)
from ccdproof.core.errors import LimitError
from ccdproof.core.support import bit_positions
from ccdproof.core.terms import ALWAYS, ONE, Op, Term
from ccdproof.core.walk import postorder
from ccdproof.quantify.dynamic.modules import Module


class Plane(IntEnum):
    FAILED = 0  # the lowest, so that a mask of events picks their failures out of a state
    FAIL_SAFE = 1  # it never can fail
    IN_SERVICE = 2
    TAKEN = 3  # by some spare gate


class Dependency(NamedTuple):
    trigger: int  # a mask, which is empty for a component that may have failed from the start
    dependent: int
    probability: Term
    tried: int


def _union(masks: Iterable[int]) -> int:
    return reduce(operator.or_, masks, 0)


class Automaton:
    """`at_start` has the probability of each component that fails at time 0 or never; `hot` ones age on standby."""

    def __init__(self, module: Module, at_start: dict[Term, Term], hot: Collection[Term]) -> None:
        roots = [part for g in module.gates for part in ((g.term,) if g.kind in GATES else g.term.args)]
        self.terms = terms = list(postorder([*module.observed, *roots]))  # inputs first
        self.index = index = {term: position for position, term in enumerate(terms)}
        self.size = size = len(terms)
        self._every = (1 << size) - 1
        # How far a mask of events is shifted to lie in each plane.
        self._fail_safe = Plane.FAIL_SAFE * size
        self._in_service = Plane.IN_SERVICE * size
        self._taken = Plane.TAKEN * size
        self.inputs = [[index[arg] for arg in term.args] for term in terms]
        self._masks = [self._mask(term.args) for term in terms]
        self._prefixes = [self._prefixes_of(term) if term.value == PRIORITY_AND else set() for term in terms]
        self._quorums = [self._quorum(term) for term in terms]
        self.observed = [index[term] for term in module.observed]
        self._observed = self._mask(module.observed)
        self.components = self._mask(term for term in terms if not term.args)

        extras = itertools.count(len(Plane) * size)
        self.uses = {
            i: {unit: 1 << next(extras) for unit in self.inputs[i]} for i in range(size) if is_spare_gate(terms[i])
        }
        self._claimers = {
            u: _union(1 << g for g in self.uses if u in self.uses[g]) for g in self.uses for u in self.uses[g]
        }
        self._members = {unit: self._mask(standby_members(terms[unit])) for unit in self._claimers}
        self._wakers = {index[member]: self._mask(gates) for member, gates in wakers(module.gates).items()}

        links = [
            (self._mask(g.term.args[:1]), g.term.args[1], g.probability) for g in module.gates if g.kind == DEPENDENCY
        ]
        links += [(0, term, at_start.get(term, ONE)) for term in terms if term in at_start or term is ALWAYS]
        self.dependencies = [Dependency(trigger, index[term], p, 1 << next(extras)) for trigger, term, p in links]
        self.restrictions = [gate.term for gate in module.gates if gate.kind in (SEQUENCE, EXCLUSIVE)]
        self._allowed = [(self._mask(term.args), self._patterns(term)) for term in self.restrictions]
        self._restricted = _union(mask for mask, _ in self._allowed)

        self._needs, self._own_bits = list(self._masks), [0] * size
        for dependency in self.dependencies:
            self._needs[dependency.dependent] |= dependency.trigger
            self._own_bits[dependency.dependent] |= dependency.tried
        for gate, bits in self.uses.items():
            self._own_bits[gate] = sum(bits.values())
        self._above = self._closure(self._parents())
        spare_gates = self._mask(filter(is_spare_gate, terms))
        priority_gates = self._mask(term for term in terms if term.op is Op.DYNAMIC) & ~spare_gates
        may_become_safe = priority_gates | _union(self._above[gate] for gate in bit_positions(priority_gates))
        self._spare_gates_above = self._listed_above(spare_gates)
        self._other_gates_above = self._listed_above(~spare_gates)
        self._may_become_safe_above = self._listed_above(may_become_safe & ~spare_gates)
        self._footprints = self._find_footprints()

        asleep = self._mask(term for term in on_standby(module.gates) if term not in hot)
        self.start = (self._every & ~asleep) << self._in_service
        for gate in self.uses:
            self.start = self._using(self.start, gate, self.inputs[gate][0])

    def _listed_above(self, gates: int) -> list[list[int]]:
        """For each event, those of the gates that lie above it, inputs first."""
        return [sorted(bit_positions(above & gates)) for above in self._above]

    def _mask(self, terms: Iterable[Term]) -> int:
        return _union(1 << self.index[term] for term in terms)

    def _prefixes_of(self, term: Term) -> set[int]:
        return {self._mask(term.args[:count]) for count in range(len(term.args) + 1)}

    def _patterns(self, restriction: Term) -> set[int]:
        """The sets of its inputs that may have failed."""
        if restriction.value == SEQUENCE:
            return self._prefixes_of(restriction)
        return {0, *(1 << self.index[arg] for arg in restriction.args)}

    def _quorum(self, term: Term) -> int:
        """How many inputs fail a static gate; 0 for anything else."""
        if term.op is Op.VOTE:
            return int(term.value[0])
        return len(set(term.args)) if term.op is Op.AND else int(term.op is Op.OR)

    def _parents(self) -> list[int]:
        parents = [0] * self.size
        for gate, inputs in enumerate(self.inputs):
            for position in inputs:
                parents[position] |= 1 << gate
        return parents

    def _closure(self, links: list[int]) -> list[int]:
        """For each event, all that some links lead to from it."""
        reached, before = list(links), None
        while reached != before:
            before = list(reached)
            for position in reversed(range(self.size)):
                reached[position] |= _union(reached[other] for other in bit_positions(links[position]))
        return reached

    def _find_footprints(self) -> list[int]:
        """For each component, the events on which the order of failures tells, of all that its failure can reach."""
        if not self.dependencies:
            return []
        links, sensitive = self._parents(), self._restricted
        for dependency in self.dependencies:
            for trigger in bit_positions(dependency.trigger):
                links[trigger] |= 1 << dependency.dependent
        for restriction in self.restrictions:
            for arg in restriction.args:
                links[self.index[arg]] |= self._mask(postorder(restriction.args))
        for position, term in enumerate(self.terms):
            rivals = _union(self._claimers[unit] for unit in self.uses.get(position, ())) & ~(1 << position)
            links[position] |= rivals
            is_plain_spare = is_spare_gate(term) and not rivals and not self._masks[position] & ~self.components
            sensitive |= (term.op is Op.DYNAMIC and not is_plain_spare) << position
        return [(mask | 1 << position) & sensitive for position, mask in enumerate(self._closure(links))]

    def outcome(self, state: int) -> int:
        """A bit for each observed event that has failed."""
        return sum((state >> event & 1) << position for position, event in enumerate(self.observed))

    def is_in_service(self, state: int, event: int) -> bool:
        return bool(state >> self._in_service >> event & 1)

    def failing(self, state: int, component: int) -> list[int]:
        """What may follow: nothing if a restriction forbids it, and several states if spare gates race for a spare."""
        ends, is_ever_forbidden = [], False
        pending, seen = [self._failed(state, component)], set[int]()
        while pending:
            state = pending.pop()
            if needy := [gate for gate in self._spare_gates_above[component] if self._needs_a_spare(state, gate)]:
                following = {self._claimed(state, gate) for gate in self._next_to_claim(state, needy)} - seen
                seen |= following
                pending += sorted(following)
            elif all(state & mask in patterns for mask, patterns in self._allowed):
                ends.append(self._with_fail_safe_gates(state, component))
            else:
                is_ever_forbidden = True
        if ends and is_ever_forbidden:  # whether the failure happens at all would be a choice, made again and again
            raise LimitError("a 'sequence' or 'exclusive' forbids some winners of a race for a spare, but not all")
        return ends

    def _failed(self, state: int, event: int) -> int:
        """The event fails, and so do the gates above it that this brings down without a spare gate's doing."""
        fail_safe, newly = state >> self._fail_safe, 1 << event
        state |= newly
        for gate in self._other_gates_above[event]:
            inputs = self._masks[gate]
            if not inputs & newly or (state | fail_safe) >> gate & 1:
                continue
            if quorum := self._quorums[gate]:
                fails = (state & inputs).bit_count() >= quorum
            elif self.terms[gate].value == PRIORITY_OR:
                fails = bool(state >> self.inputs[gate][0] & 1)
            else:
                fails = state & inputs == inputs
            newly |= fails << gate
            state |= newly
        return state

    def _with_fail_safe_gates(self, state: int, component: int) -> int:
        """Judged only at the end of the instant, so that inputs which fail within it count as in order."""
        for gate in self._may_become_safe_above[component]:
            if (state | state >> self._fail_safe) >> gate & 1:
                continue
            inputs = self._masks[gate]
            failed, safe = state & inputs, state >> self._fail_safe & inputs
            if quorum := self._quorums[gate]:
                is_safe = inputs.bit_count() - safe.bit_count() < quorum
            elif self.terms[gate].value == PRIORITY_OR:
                is_safe = bool(failed or safe >> self.inputs[gate][0] & 1)
            else:
                is_safe = bool(safe) or failed not in self._prefixes[gate]
            state |= is_safe << gate << self._fail_safe
        return state

    def _needs_a_spare(self, state: int, gate: int) -> bool:
        return any(state & bit and state >> unit & 1 for unit, bit in self.uses[gate].items())

    def _first_free(self, state: int, gate: int) -> int | None:
        unavailable = state | state >> self._taken
        return next((unit for unit in self.inputs[gate] if not unavailable >> unit & 1), None)

    def _next_to_claim(self, state: int, needy: list[int]) -> list[int]:
        """Any of the gates may, but for one whose spare may yet fail in this instant. The lowest never has to wait.

        One that fares the same whenever it claims stands for all.
        """
        unsettled = _union(1 << gate | self._above[gate] for gate in needy)
        racing = []
        for gate in needy:
            unit = self._first_free(state, gate)
            if unit is None:
                return [gate]
            if not unsettled >> unit & 1:
                if self._claimers[unit] & unsettled == 1 << gate:
                    return [gate]
                racing.append(gate)
        return racing

    def _claimed(self, state: int, gate: int) -> int:
        """The gate takes its first free input, or fails."""
        state &= ~self._own_bits[gate]
        unit = self._first_free(state, gate)
        if unit is None:
            return self._failed(state, gate)
        state = self._using(state, gate, unit)
        return self._woken(state, unit) if self.is_in_service(state, gate) else state

    def _using(self, state: int, gate: int, unit: int) -> int:
        return state | self.uses[gate][unit] | 1 << unit << self._taken

    def _woken(self, state: int, unit: int) -> int:
        state |= self._members[unit] << self._in_service
        for member in bit_positions(self._members[unit]):
            for inner, bit in self.uses.get(member, {}).items():
                state = self._woken(state, inner) if state & bit else state
        return state

    def due(self, state: int) -> list[tuple[Dependency, list[int]]]:
        """The dependencies that may act next, before any time passes, each with the states that its success leads to.

        One that a restriction forbids waits. One that cannot race with the others stands for all, unless it starts a
        race for a spare while a draw is still to be made: a resolution may wait to see that draw.
        """
        triggered = [d for d in self.dependencies if state & (d.trigger | d.tried | 1 << d.dependent) == d.trigger]
        draws = [d for d in self.dependencies if d.probability is not ONE and not state & (d.tried | 1 << d.dependent)]
        for dependency in triggered:
            others = _union(self._footprints[other.dependent] for other in triggered if other is not dependency)
            if self._footprints[dependency.dependent] & others:
                continue
            after = self.failing(state, dependency.dependent)
            if len(after) == 1 or (after and all(draw is dependency for draw in draws)):
                return [(dependency, after)]
        return [(d, after) for d in triggered if (after := self.failing(state, d.dependent))]

    def forgetting(self, state: int) -> int:
        """The state without what can no longer matter, which counts as failed so that it never acts again."""
        settled = (state | state >> self._fail_safe) & self._every
        unavailable, asleep = state | state >> self._taken, ~state >> self._in_service
        seen = self._observed | (self._restricted if self._observed & ~settled else 0)
        live, kept, pending = 0, 0, seen & ~settled
        while pending:
            position = pending.bit_length() - 1
            live |= 1 << position
            kept |= self._own_bits[position]
            if position in self.uses:
                for unit, bit in self.uses[position].items():
                    if state & bit:
                        seen |= 1 << unit
                    elif not unavailable >> unit & 1:
                        seen |= 1 << unit | self._claimers[unit]
            else:
                seen |= self._needs[position]
            if asleep >> position & 1:
                seen |= self._wakers[position]
            pending = seen & ~settled & ~live
        safe = state >> self._fail_safe & seen
        kept |= live << self._in_service | (live | safe) << self._taken
        forgotten = self._every & ~live & ~safe
        return forgotten | safe << self._fail_safe | state & kept
