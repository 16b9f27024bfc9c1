"""Replays recorded queries on cvc5."""

from __future__ import annotations

import importlib.util
from collections.abc import Iterable
from functools import partial

from ccdproof.core.errors import InputError, InternalError, LimitError
from ccdproof.core.workers import run_jobs

SECONDS_EACH = 10


def require_cvc5() -> None:
    if importlib.util.find_spec("cvc5") is None:
        raise InputError("--cross-check needs cvc5: pip install cvc5")


def replay(texts: Iterable[str], *, parallel: int, seconds: float, megabytes: float) -> dict[str, str]:
    """cvc5's answer to each SMT-LIB script: "sat", "unsat" or "unknown"."""
    import cvc5  # noqa: F401  (once here, so that no worker has to)

    distinct = list(dict.fromkeys(texts))
    jobs = [partial(_solve, text) for text in distinct]
    ended = run_jobs(jobs, parallel=parallel, seconds=min(seconds, SECONDS_EACH), megabytes=megabytes)
    answers = {}
    for job in ended:
        if job.error and not isinstance(job.error, LimitError):
            raise InternalError(f"cvc5 could not take a query: {job.error}")
        answers[distinct[job.index]] = job.value or "unknown"
    return answers


def _solve(text: str, _report: object) -> str:
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("strict-parsing", "true")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, text, "query")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output = command.invoke(solver, parser.getSymbolManager()).strip()
        if output.startswith("(error"):
            raise InternalError(output)
    return output if output in ("sat", "unsat") else "unknown"
