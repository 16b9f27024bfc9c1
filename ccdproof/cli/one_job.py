"""Runs a command's work in a worker, within the limits."""

from __future__ import annotations

from types import SimpleNamespace as Arguments
from typing import Any

from ccdproof.cli.console import OK, emit, progress_line, warn
from ccdproof.commands.output import Output
from ccdproof.workers.jobs import Job, Limits
from ccdproof.workers.pool import run_job


def run(arguments: Arguments) -> int:
    return show(first_job(arguments), arguments)


def first_job(arguments: Arguments) -> Any:
    return within_limits(Job(f"ccdproof.commands.{arguments.work}", (arguments,)), arguments)


def within_limits(job: Job, arguments: Arguments) -> Any:
    limits = Limits(arguments.timeout, arguments.memory)
    with progress_line() as show_progress:
        return run_job(job, limits.for_reading() if arguments.is_per_theorem else limits, show_progress)


def show(output: Output, arguments: Arguments) -> int:
    warn(output.warnings)
    emit(output.text + "\n", getattr(arguments, "output", None))
    return OK
