"""Replays recorded queries on cvc5."""

from __future__ import annotations

import importlib.util
from collections.abc import Callable, Iterable

from ccdproof.core.errors import InternalError, LimitError, SystemFailure
from ccdproof.core.places import InputError
from ccdproof.workers.jobs import Job, Limits
from ccdproof.workers.pool import run_jobs

SECONDS_EACH = 10


def require_cvc5() -> None:
    if importlib.util.find_spec("cvc5") is None:
        raise InputError("--cross-check needs cvc5: pip install cvc5")


def replay(texts: Iterable[str], limits: Limits, tick: Callable[[object], None] | None = None) -> dict[str, str]:
    """cvc5's answer to each SMT-LIB script: "sat", "unsat" or "unknown"."""
    distinct = list(dict.fromkeys(texts))
    jobs = [Job(f"{__name__}:solve", (text,)) for text in distinct]
    ended = run_jobs(jobs, limits._replace(seconds=min(limits.seconds, SECONDS_EACH)), tick)
    answers = {}
    for job in ended:
        if isinstance(job.error, SystemFailure):
            raise job.error
        if job.error and not isinstance(job.error, LimitError):
            raise InternalError(f"cvc5 could not take a query: {job.error}")
        answers[distinct[job.index]] = job.value or "unknown"
    return answers


def solve(text: str) -> str:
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
