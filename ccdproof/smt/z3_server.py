"""The process that runs Z3: SMT-LIB text in, an answer out."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

import z3

from ccdproof.core.errors import InternalError
from ccdproof.smt.smtlib import Question, Reply, Status, Strategy, Value, body_of
from ccdproof.workers.parent import Parent

_GRACE_SECONDS = 0.15  # Z3 may overrun its own time-out without end, and then this process ends itself
_STEPS_IN_A_SECOND = 2_000_000
_OVERRUN = 4  # some of Z3's algebra counts no steps, so a turn also ends after this many times its processor time
_LARGEST_SETTING = 2**31
_ROOT_DIGITS = 80


def serve(_preload: str) -> None:
    parent = Parent()
    contexts = {0: z3.Context()}
    counted: dict[int, int] = {}  # Z3's steps so far, in each context
    parent.send("ready")
    while True:
        question: Question = parent.receive()
        z3.set_param("memory_max_size", int(question.megabytes))
        if question.context not in contexts:
            _tactic.cache_clear()
            contexts = {0: contexts[0], question.context: z3.Context()}
        solver = _tactic(question.strategy, contexts[question.context]).solver()  # an old one could lose nlsat
        try:
            load(solver, question.text)
        except InternalError as error:
            parent.send(error)
            continue
        steps = min(question.seconds * _STEPS_IN_A_SECOND, _LARGEST_SETTING)
        milliseconds = min(question.time_left * 1000, _LARGEST_SETTING)
        solver.set(rlimit=0 if steps == _LARGEST_SETTING else math.ceil(steps), timeout=math.ceil(milliseconds))
        on_the_processor = min(_OVERRUN * question.seconds, question.time_left) + _GRACE_SECONDS
        with parent.ending_after(question.time_left + _GRACE_SECONDS, on_the_processor):
            before = counted.get(question.context, 0)
            status, model = _answer(solver)
        counted[question.context] = dict(list(solver.statistics())).get("rlimit count", before)  # absent while it is 0
        reply = Reply(status, model, (counted[question.context] - before) % 2**32 / _STEPS_IN_A_SECOND)
        parent.send(reply)


def load(solver: Any, text: str) -> None:
    """Z3 passes over some faults in its input, and a lost assertion could turn `unsat` into `sat`."""
    try:
        assertions = z3.parse_smt2_string(body_of(text), ctx=solver.ctx)
    except z3.Z3Exception as error:
        raise InternalError(f"Z3 could not take a query: {error}") from None
    if len(assertions) != text.count("\n(assert"):
        raise InternalError("Z3 did not take all the assertions of a query")
    context = solver.ctx.ref()
    for index in range(len(assertions)):  # z3py's add() would take longer than most queries do
        z3.Z3_solver_assert(context, solver.solver, z3.Z3_ast_vector_get(context, assertions.vector, index))


@cache
def _tactic(strategy: Strategy, context: Any) -> Any:
    expand = z3.With(z3.Tactic("simplify", context), som=True, som_blowup=2**30, arith_lhs=True, ctx=context)
    steps = {
        Strategy.NLSAT: (expand, "solve-eqs", expand, "qfnra-nlsat"),
        Strategy.SIMPLEX: (expand, "solve-eqs", expand, "smt"),
        Strategy.FACTORED: ("simplify", "smt"),
        Strategy.DEFAULT: ("skip", "qfnra"),
    }
    return z3.Then(*steps[strategy], ctx=context)


def _answer(solver: Any) -> tuple[Status, dict[str, Value]]:
    status = Status(str(solver.check()))
    if status is not Status.SAT:
        return status, {}
    model = solver.model()
    return status, {name.name(): _value(model[name]) for name in model.decls() if not name.arity()}


def _value(value: Any) -> Value:
    if z3.is_bool(value):
        return bool(z3.is_true(value))
    if z3.is_algebraic_value(value):
        near, error = _fraction(value.approx(_ROOT_DIGITS)), Fraction(1, 10**_ROOT_DIGITS)
        return near - error, near + error, tuple(int(_fraction(c)) for c in value.poly())
    return _fraction(value)


def _fraction(numeral: Any) -> Fraction:
    numerator, _, denominator = numeral.as_string().partition("/")
    return Fraction(Decimal(numerator)) / Fraction(Decimal(denominator or "1"))
