"""Plays out the failures of dynamic modules in time, for many samples at once. It shares no code with their solver."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from ccdproof.core.dynamics import CONSTRAINTS, DEPENDENCY, EXCLUSIVE, PRIORITY_AND, SEQUENCE, SPARE, DynamicGate
from ccdproof.core.model import Study
from ccdproof.core.terms import ONE, Op, Term
from ccdproof.core.walk import postorder

Flags = NDArray[np.bool_]


class History:
    """Of some gates that share components. Time runs from 0 to 1.

    Nondeterminism is resolved at random: of the dependencies that are due, or of the spare gates that can claim a
    spare, each is as likely as any other to act next.
    """

    def __init__(self, model: Study, gates: Sequence[DynamicGate], value: Callable[[Term], float]) -> None:
        self._constraints = [gate for gate in gates if gate.kind in CONSTRAINTS]
        self.events = [
            e for e in postorder(g.term for g in gates) if not (e.op is Op.DYNAMIC and e.value in CONSTRAINTS)
        ]
        self._row = {event: row for row, event in enumerate(self.events)}
        self._inputs = [[self._row[arg] for arg in event.args] for event in self.events]
        self._spare_gates = [event for event in self.events if event.op is Op.DYNAMIC and event.value == SPARE]
        has_order = any(gate.kind != DEPENDENCY for gate in gates)
        shared_draws = [gate for gate in gates if gate.probability is not ONE]  # each has a row after the events'
        self._rates = np.zeros((2, len(self.events) + len(shared_draws), 1))
        self._causes: list[tuple[int | None, int, float]] = []  # trigger, dependent, probability
        for row, event in enumerate(self.events):
            probability = model.components[event].probability if event.op is Op.VAR else None
            if probability and has_order and (lifetime := model.components[event].exponential):
                exposure = value(lifetime[0]) * value(lifetime[1])
                self._rates[:, row, 0] = exposure * value(model.dormancy.get(event, ONE)), exposure
            elif not event.args:
                self._causes.append((None, row, value(probability) if probability else float(event.value)))
        for row, gate in enumerate(shared_draws, len(self.events)):
            self._causes.append((self._row[gate.term.args[0]], row, value(gate.probability)))
        for gate in (gate for gate in gates if gate.kind == DEPENDENCY):
            trigger, *dependents = map(self._row.__getitem__, gate.term.args)
            by = len(self.events) + shared_draws.index(gate) if gate in shared_draws else trigger
            self._causes += [(by, dependent, 1.0) for dependent in dependents]

    def _served_by(self, unit: Term) -> list[int]:
        parts = postorder((unit,), children=lambda part: () if part in self._spare_gates else part.args)
        return [self._row[part] for part in parts]

    def play(self, size: int, rng: np.random.Generator) -> dict[Term, Flags]:
        """Whether each event has failed by the end."""
        count = self._rates.shape[1]
        # For each event: whether it has failed, is in service, is out of order, and which input it uses.
        state = np.zeros((4, count, size), dtype=np.int16)
        state[1] = 1
        for unit in (unit for gate in self._spare_gates for unit in gate.args):
            state[1, self._served_by(unit)] = 0
        self._wake(state)
        ends, samples, now = np.zeros((count, size), dtype=bool), np.arange(size), np.zeros(size)
        tried, held = np.zeros((2, len(self._causes), size), dtype=bool)
        while len(samples):
            failing, cause, now = self._next_failure(state, tried | held, now, rng)
            over = now > 1
            ends[:, samples[over]] = state[0][:, over]
            state, tried, held = (part[..., ~over] for part in (state, tried, held))
            samples, now, failing, cause = samples[~over], now[~over], failing[~over], cause[~over]
            after, each, caused = state.copy(), np.arange(len(samples)), np.flatnonzero(cause >= 0)
            after[0, failing, each] = 1
            self._propagate(after, rng)
            accepted = self._is_allowed(after[0])
            held[cause[caused], caused] = ~accepted[caused]
            spared = caused[rng.random(len(caused)) >= np.array([p for *_, p in self._causes])[cause[caused]]]
            tried[cause[spared], spared] = accepted[spared]
            accepted[spared] = False
            held &= ~accepted
            state = np.where(accepted, after, state)
        return dict(zip(self.events, ends, strict=False))

    def _next_failure(
        self, state: NDArray[np.int16], passed: Flags, now: NDArray[np.float64], rng: np.random.Generator
    ) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.float64]]:
        """The component, the dependency that fails it or else -1, and the time."""
        failed = state[0] > 0
        rates = np.cumsum(np.where(state[1], self._rates[1], self._rates[0]) * ~failed, axis=0)
        failing = (rates > rng.random(len(now)) * rates[-1]).argmax(axis=0)
        with np.errstate(divide="ignore"):
            later = now + rng.exponential(size=len(now)) / rates[-1]
        if not self._causes:
            return failing, np.full(len(now), -1), later
        due = np.array([~failed[row] & (True if by is None else failed[by]) for by, row, _ in self._causes]) & ~passed
        cause = np.where(due.any(axis=0), (due * (1 + rng.random(due.shape))).argmax(axis=0), -1)
        dependents = np.array([row for _, row, _ in self._causes])
        return np.where(cause < 0, failing, dependents[cause]), cause, np.where(cause < 0, later, now)

    def _propagate(self, state: NDArray[np.int16], rng: np.random.Generator) -> None:
        """Through one instant, in which the spare gates claim one at a time."""
        failed, _, out_of_order, using = state
        self._fail_gates(state)
        while self._spare_gates:
            wanted, is_ready = self._claims(state)
            if not is_ready.any():
                break
            is_a_race = is_ready.sum(axis=0).max() > 1
            first = (is_ready * (1 + rng.random(is_ready.shape)) if is_a_race else is_ready).argmax(axis=0)
            for position, gate in enumerate(self._spare_gates):
                claims = is_ready[position] & (first == position)
                using[self._row[gate], claims] = wanted[position, claims]
            self._fail_gates(state)
        for row, gate in enumerate(self.events):
            if gate.op is Op.DYNAMIC and gate.value != SPARE:
                inputs = failed[self._inputs[row]]
                earlier = inputs[:-1] if gate.value == PRIORITY_AND else inputs[0]
                out_of_order[row] |= (inputs[1:] > earlier).any(axis=0)
        self._wake(state)

    def _fail_gates(self, state: NDArray[np.int16]) -> None:
        failed, _, out_of_order, using = state
        for row, gate in enumerate(self.events):
            inputs = failed[self._inputs[row]]
            if gate in self._spare_gates:
                failed[row] = using[row] == len(gate.args)
            elif gate.op is Op.DYNAMIC:
                has_failed = inputs.all(axis=0) if gate.value == PRIORITY_AND else inputs[0] > 0
                failed[row] = has_failed & (out_of_order[row] == 0)
            elif gate.args:
                needed = gate.value[0] if gate.op is Op.VOTE else len(gate.args) if gate.op is Op.AND else 1
                failed[row] = inputs.sum(axis=0) >= needed

    def _claims(self, state: NDArray[np.int16]) -> tuple[NDArray[np.int16], Flags]:
        """For each spare gate: the input that it would move on to, and whether it needs to and can do so now.

        It waits while that input has a gate in it that needs a spare too, since the input may yet fail.
        """
        failed, _, _, using = state
        unavailable = failed > 0
        for gate in self._spare_gates:
            for position, unit in enumerate(self._inputs[self._row[gate]]):
                unavailable[unit] |= using[self._row[gate]] == position
        unsettled = np.zeros(failed.shape, dtype=bool)
        wanted, is_ready = [], []
        for row, gate in enumerate(self.events):
            unsettled[row] = unsettled[self._inputs[row]].any(axis=0)
            if gate in self._spare_gates:
                following = using[row].copy()
                needs, waits = np.zeros((2, len(following)), dtype=bool)
                for position, unit in enumerate(self._inputs[row]):
                    needs |= (using[row] == position) & (failed[unit] > 0)
                    following += (following == position) & unavailable[unit]
                    waits |= (following == position) & unsettled[unit]
                unsettled[row] |= needs
                wanted.append(following)
                is_ready.append(needs & ~waits)
        return np.array(wanted), np.array(is_ready)

    def _wake(self, state: NDArray[np.int16]) -> None:
        _, in_service, _, using = state
        for gate in reversed(self._spare_gates):
            for position, unit in enumerate(gate.args):
                in_service[self._served_by(unit)] |= in_service[self._row[gate]] & (using[self._row[gate]] == position)

    def _is_allowed(self, failed: NDArray[np.int16]) -> Flags:
        allowed = np.ones(failed.shape[1], dtype=bool)
        for gate in self._constraints:
            inputs = failed[[self._row[arg] for arg in gate.term.args]]
            if gate.kind == SEQUENCE:
                allowed &= (inputs[1:] <= inputs[:-1]).all(axis=0)
            elif gate.kind == EXCLUSIVE:
                allowed &= inputs.sum(axis=0) <= 1
        return allowed
