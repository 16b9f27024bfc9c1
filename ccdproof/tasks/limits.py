"""Runs one analysis in a worker process, so that its time and memory limits are hard ones."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar, cast

from ccdproof.analysis.bdd import Budget
from ccdproof.core.workers import Finished, run_jobs

T = TypeVar("T")


def limited(
    work: Callable[[Budget], T], seconds: float, megabytes: float, show: Callable[[str], None] | None = None
) -> T:
    """Raises what the work raises, or `LimitError`. `show` gets what the work says that it is doing."""

    def tick(running: list[Finished[T]]) -> None:
        if show and running:
            show(running[0].progress or "reading the model")

    jobs = [lambda report: work(Budget(megabytes, report))]
    (job,) = run_jobs(jobs, parallel=1, seconds=seconds, megabytes=megabytes, tick=tick)
    if job.error:
        raise job.error
    return cast(T, job.value)
