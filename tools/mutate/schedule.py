"""Chooses the tests to run against a mutant, and their order."""

import itertools
from collections import defaultdict
from typing import NamedTuple

from tools.mutate.messages import Function
from tools.mutate.mutants import Mutant
from tools.mutate.recording import Record

# A test counts as hung only far beyond its usual time, so that a busy machine kills nothing.
_SLOWDOWN = 5
_GRACE_SECONDS = 2
# What a test calls in a new interpreter is not recorded, so a test that starts one may reach anything.
STARTS_A_CHILD = Function("ccdproof/workers/child.py", "Child.__init__")


class Plan(NamedTuple):
    limits: dict[str, float]
    capped: bool  # some tests did not fit


class Schedule:
    """`cap` is in recorded seconds, so the choice does not depend on how busy the machine is now."""

    def __init__(self, records: dict[str, Record], cap: float) -> None:
        self._seconds = {test: record.seconds for test, record in records.items()}
        self._cap = cap
        self._of_function: dict[Function, set[str]] = defaultdict(set)
        self._of_module: dict[str, set[str]] = defaultdict(set)
        for test, record in records.items():
            for function in record.calls:
                self._of_function[function].add(test)
                self._of_module[function.path].add(test)
        self._clock = itertools.count(1)
        self._last_kill = dict.fromkeys(records, 0)

    def note_kill(self, test: str) -> None:
        self._last_kill[test] = next(self._clock)

    def plan(self, mutant: Mutant) -> Plan:
        """The latest killers first, since neighbouring mutants tend to die alike; then known callers, by speed."""
        callers = self._callers(mutant)
        ranked = sorted(
            callers | self._of_function[STARTS_A_CHILD],
            key=lambda test: (-self._last_kill[test], test not in callers, self._seconds[test], test),
        )
        limits: dict[str, float] = {}
        spent = 0.0
        for test in ranked:
            seconds = self._seconds[test]
            if spent + seconds <= self._cap or not limits:
                limits[test] = _SLOWDOWN * seconds + _GRACE_SECONDS
                spent += seconds
        return Plan(limits, capped=len(limits) < len(ranked))

    def _callers(self, mutant: Mutant) -> set[str]:
        """Code that runs on import, or only in a new interpreter, has no recorded callers."""
        callers = self._of_function[Function(mutant.path, mutant.key.function)]
        return callers or self._of_module[mutant.path] or set(self._seconds)
