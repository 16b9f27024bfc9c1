"""Asks Z3 questions under a deadline, remembers the answers, and keeps the evidence. Trusted."""

from __future__ import annotations

import time
from collections.abc import Container, Sequence
from fractions import Fraction
from typing import NamedTuple

from ccdproof.core.errors import InternalError
from ccdproof.core.results import Query
from ccdproof.core.terms import NUMBER, ZERO, Op, Term, make, number, truth
from ccdproof.core.workers import Child
from ccdproof.smt import z3_server
from ccdproof.smt.smtlib import script

_GRACE_SECONDS = 0.05


class OutOfTime(Exception):
    """The deadline has passed."""


class Answer(NamedTuple):
    status: str  # "sat", "unsat" or "unknown"
    values: dict[Term, Term]


class Session:
    """Z3 runs in a child process, which is killed and replaced when it overruns a query's limit."""

    def __init__(self, seconds: float, megabytes: int = 2048) -> None:
        self.deadline = time.monotonic() + seconds
        self.evidence: dict[str, Query] = {}
        self._megabytes = megabytes
        self._server: Child | None = None
        self._answers: dict[str, tuple[str, dict[str, z3_server.Value]]] = {}
        self._failed: dict[tuple[str, str], float] = {}

    def time_left(self) -> float:
        """Raises `OutOfTime` if there is none."""
        left = self.deadline - time.monotonic()
        if left <= 0:
            raise OutOfTime
        return left

    def ask(
        self,
        assertions: Sequence[Term],
        purpose: str,
        *,
        seconds: float | None = None,
        strategy: str = "nlsat",
        opaque: Container[Term] = (),
        keep: str = "unsat",
    ) -> Answer:
        """Whether the assertions can hold together. An answer listed in `keep` becomes evidence."""
        text, logic, variables = script(assertions, opaque)
        seconds = min(seconds or float("inf"), self.time_left())
        attempt = (text, strategy if logic == "QF_NRA" else "")
        if text not in self._answers and self._failed.get(attempt, 0) < seconds:
            answer = self._run(text, logic, strategy, seconds)
            if answer[0] not in ("sat", "unsat", "unknown"):
                raise InternalError(f"Z3 could not take a query: {answer[0]}")
            if answer[0] == "unknown":
                self._failed[attempt] = seconds
            else:
                self._answers[text] = answer
        status, model = self._answers.get(text, ("unknown", {}))
        if status in keep.split():
            self.evidence.setdefault(text, Query(purpose, text, status))
        if status != "sat":
            return Answer(status, {})
        return Answer(status, {term: _constant(term, model.get(f"v{i}")) for i, term in enumerate(variables)})

    def _run(self, text: str, logic: str, strategy: str, seconds: float) -> tuple[str, dict[str, z3_server.Value]]:
        if self._server is None:
            self._server = Child(lambda pipe: z3_server.serve(pipe, self._megabytes))
        try:
            self._server.pipe.send((text, logic, strategy, seconds))
            if self._server.pipe.poll(min(seconds, 1e6) + _GRACE_SECONDS):
                answer: tuple[str, dict[str, z3_server.Value]] = self._server.pipe.recv()
                return answer
        except (EOFError, OSError):
            pass  # Z3 ran out of memory or crashed, which decides nothing
        self.close()
        return "unknown", {}

    def close(self) -> None:
        if self._server is not None:
            self._server.kill()
            self._server = None


def _constant(variable: Term, value: z3_server.Value | None) -> Term:
    if variable.type != NUMBER:
        return truth(value is True, variable.type)
    if isinstance(value, tuple):
        return make(Op.ENCLOSED, NUMBER, (), value)
    return number(value) if isinstance(value, Fraction) else ZERO
