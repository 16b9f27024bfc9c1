"""Asks Z3 questions under a deadline, remembers the answers, and keeps the evidence.

Z3 runs in a child process that serves one theorem after another. If it overruns or runs out of memory
it dies, which decides nothing, and another is started.

Only the deadline is wall-clock time. All other seconds here are nominal: they stand for so many of Z3's own
steps, so that a busy machine changes no answer.
"""

from __future__ import annotations

import contextlib
import itertools
import math
import time
from collections.abc import Container, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ccdproof.core.enclosures import root_between
from ccdproof.core.errors import SystemFailure
from ccdproof.core.terms import NUMBER, ZERO, Term, number, truth
from ccdproof.smt.smtlib import Question, Reply, Status, Strategy, Value, script
from ccdproof.workers import current
from ccdproof.workers.child import Child
from ccdproof.workers.messages import receive, send

_SECONDS_TO_ASK = 0.003  # what a query counts for besides Z3's steps
_MOST_REMEMBERED = 50_000
_LONGEST_REMEMBERED = 4_000
_SHARED_CONTEXT, _SHARED_SECONDS = 0, 0.25
_contexts = itertools.count(1)
_servers: list[Child] = []  # one at most
_known: dict[tuple[str, Strategy], Reply] = {}  # for all the theorems of this process


class OutOfTime(Exception):
    """The deadline has passed, or the work allowed is done."""


class Turn(NamedTuple):
    """How to put a question. `shows` labels an `unsat` answer in the evidence, and none of this affects its truth."""

    shows: str = ""
    seconds: float = float("inf")
    strategy: Strategy = Strategy.NLSAT
    wants_model: bool = False


class Answer(NamedTuple):
    status: Status
    values: dict[Term, Term]  # only if a model was wanted
    text: str


class Session:
    def __init__(self, seconds: float) -> None:
        self.deadline = time.monotonic() + seconds
        self.evidence: dict[str, tuple[str, Status]] = {}  # by query: what its answer shows, and that answer
        self.spent = 0.0
        self._allowed = math.inf
        self._context = _SHARED_CONTEXT
        self._replies: dict[tuple[str, int], Reply] = {}
        self._given_up_after: dict[tuple[str, Strategy], float] = {}

    def time_left(self) -> float:
        """Raises `OutOfTime` if there is none."""
        left = self.deadline - time.monotonic()
        if left <= 0 or self.spent > self._allowed:
            raise OutOfTime
        return left

    def spend(self, seconds: float) -> None:
        """For work that is not Z3's."""
        self.spent += seconds
        self.time_left()

    @contextlib.contextmanager
    def allowing(self, seconds: float) -> Iterator[None]:
        """Within the block, time is up once this much has been spent."""
        before, self._allowed = self._allowed, min(self._allowed, self.spent + seconds)
        try:
            yield
        finally:
            self._allowed = before

    def ask(self, assertions: Sequence[Term], turn: Turn, opaque: Container[Term] = ()) -> Answer:
        """Whether the assertions can hold together."""
        text, is_linear, variables = script(assertions, opaque)
        strategy = Strategy.FACTORED if is_linear else turn.strategy
        question = Question(text, strategy, turn.seconds, self.time_left(), current.megabytes(), _SHARED_CONTEXT)
        status, model, seconds = self._reply_with_model(question) if turn.wants_model else self._reply(question)
        self.spent += _SECONDS_TO_ASK + seconds
        if status is Status.UNSAT and turn.shows:
            self.evidence.setdefault(text, (turn.shows, status))
        named = enumerate(variables) if turn.wants_model and status is Status.SAT else ()
        return Answer(status, {term: _constant(term, model.get(f"v{index}")) for index, term in named}, text)

    def _reply(self, question: Question) -> Reply:
        """An answer that took longer than this turn may is not used, or other theorems would affect this one."""
        known = _known.get((question.text, question.strategy))
        return known if known and known.seconds <= question.seconds else self._put(question)

    def _reply_with_model(self, question: Question) -> Reply:
        """Z3's models depend on what it was asked before, so they come from a context that is this theorem's own."""
        if self._context == _SHARED_CONTEXT:
            reply = self._reply(question._replace(seconds=min(question.seconds, _SHARED_SECONDS)))
            if reply.status is Status.UNSAT:
                return reply
            self._context = next(_contexts)
        return self._put(question._replace(context=self._context))

    def _put(self, question: Question) -> Reply:
        text, attempt = question.text, (question.text, question.strategy)
        if (text, question.context) in self._replies or self._given_up_after.get(attempt, 0) >= question.seconds:
            return self._replies.get((text, question.context), Reply(Status.UNKNOWN, {}, 0))
        reply = _exchange(question)
        if reply.status is Status.UNKNOWN:
            self._given_up_after[attempt] = question.seconds
            return reply
        self._replies[text, question.context] = reply
        if len(_known) < _MOST_REMEMBERED and len(text) <= _LONGEST_REMEMBERED:
            _known[attempt] = reply._replace(model={})
        return reply


@contextlib.contextmanager
def starting_z3() -> Iterator[None]:
    """Z3 starts while the block runs, and is ready when it ends."""
    server = None if _servers else Child("ccdproof.smt.z3_server")
    yield
    if server:
        try:
            receive(server.replies)
        except EOFError:
            raise SystemFailure("Z3 could not be started, most likely for lack of memory or open files") from None
        _servers.append(server)


def _exchange(question: Question) -> Reply:
    with starting_z3():
        pass
    try:
        send(_servers[0].requests, question)
        reply: Reply | Exception = receive(_servers[0].replies)
    except BaseException as error:  # the answer, should it still come, must not be taken for the next one's
        _servers[0].kill()
        _servers.pop().close()
        if isinstance(error, EOFError | OSError):
            return Reply(Status.UNKNOWN, {}, min(question.seconds, question.time_left))
        raise
    if isinstance(reply, Exception):
        raise reply
    return reply


def _constant(variable: Term, value: Value | None) -> Term:
    if variable.type != NUMBER:
        return truth(value is True, variable.type)
    if isinstance(value, tuple):
        return root_between(*value)
    return number(value) if isinstance(value, Fraction) else ZERO
