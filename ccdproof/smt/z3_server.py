"""The process that runs Z3: SMT-LIB text in, an answer out. Trusted."""

from __future__ import annotations

import signal
from fractions import Fraction
from multiprocessing.connection import Connection
from typing import Any

import z3

from ccdproof.core.errors import InternalError, LimitError
from ccdproof.core.numerals import parse_decimal
from ccdproof.core.workers import set_backstop
from ccdproof.smt.smtlib import body_of

Value = bool | Fraction | tuple[Fraction, Fraction, tuple[int, ...]]
_ROOT_DIGITS = 80


def serve(pipe: Connection, megabytes: int) -> None:
    z3.set_param("memory_max_size", megabytes)
    while True:
        text, logic, strategy, seconds = pipe.recv()
        set_backstop(seconds)
        try:
            pipe.send(_solve(text, logic, strategy, seconds))
        except Exception as error:
            if isinstance(error, MemoryError | LimitError) or "memory" in str(error):
                return  # the session takes that for no answer, and starts a new process
            pipe.send((f"{type(error).__name__}: {error}", {}))
        signal.alarm(0)


def _solve(text: str, logic: str, strategy: str, seconds: float) -> tuple[str, dict[str, Value]]:
    # A fresh solver each time: an incremental one can lose the nonlinear engine.
    solver = _solver(logic, strategy)
    solver.set(timeout=min(max(1, int(seconds * 1000)), 2**31))
    load(solver, text)
    status = solver.check()
    if status != z3.sat:
        return str(status), {}
    model = solver.model()
    return "sat", {name.name(): _value(model[name]) for name in model.decls() if name.arity() == 0}


def load(solver: Any, text: str) -> None:
    """Z3 passes over some faults in its input, and a lost assertion could turn `unsat` into `sat`."""
    assertions = z3.parse_smt2_string(body_of(text))
    if len(assertions) != text.count("\n(assert"):
        raise InternalError("Z3 did not take all the assertions of a query")
    context = solver.ctx.ref()
    for index in range(len(assertions)):  # z3py's add() would take longer than most queries do
        z3.Z3_solver_assert(context, solver.solver, z3.Z3_ast_vector_get(context, assertions.vector, index))


def _solver(logic: str, strategy: str) -> Any:
    if logic != "QF_NRA":
        return z3.Then("simplify", "smt").solver()
    if strategy == "default":
        return z3.Tactic("qfnra").solver()
    expand = z3.With("simplify", som=True, som_blowup=2**30, arith_lhs=True)
    if strategy == "nlsat":
        return z3.Then(expand, "solve-eqs", expand, "qfnra-nlsat").solver()
    if strategy == "simplex":
        return z3.Then(expand, "solve-eqs", expand, "smt").solver()
    return z3.Then("simplify", "smt").solver()


def _value(value: Any) -> Value:
    if z3.is_bool(value):
        return bool(z3.is_true(value))
    if z3.is_algebraic_value(value):
        near, error = _fraction(value.approx(_ROOT_DIGITS)), Fraction(1, 10**_ROOT_DIGITS)
        return near - error, near + error, tuple(int(_fraction(c)) for c in value.poly())
    return _fraction(value)


def _fraction(numeral: Any) -> Fraction:
    numerator, _, denominator = numeral.as_string().partition("/")
    return parse_decimal(numerator) / parse_decimal(denominator or "1")
