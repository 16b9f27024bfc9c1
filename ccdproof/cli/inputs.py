"""From parsed flags to what the readers and engines take."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from typing import TypeVar

from ccdproof.analysis.bdd import Budget
from ccdproof.cli.console import progress_line
from ccdproof.core.model import Model
from ccdproof.prover.options import Options, available_cores
from ccdproof.readers.builder import Setting
from ccdproof.readers.load import load, settings_in
from ccdproof.tasks.limits import limited

T = TypeVar("T")


def settings(arguments: Namespace) -> dict[str, Setting]:
    """A later setting wins, and `--set` wins over `--rates`."""
    tables = {name: value for path in arguments.rates for name, value in settings_in(path).items()}
    return {**tables, **dict(arguments.set)}


def options(arguments: Namespace) -> Options:
    flags = vars(arguments)
    return Options(
        bound=flags.get("bound", Options.bound),
        timeout=arguments.timeout,
        memory=arguments.memory,
        jobs=flags.get("jobs") or available_cores(),
        explain=flags.get("explain", False),
        evidence=bool(flags.get("export") or flags.get("cross_check")),
    )


def within_limits(arguments: Namespace, work: Callable[[Budget], T]) -> T:
    with progress_line() as show:
        return limited(work, arguments.timeout, arguments.memory, show)


def analyse(arguments: Namespace, work: Callable[[Model, Budget], T]) -> tuple[T, list[str]]:
    """Read the model and work on it, within the limits. Also returns the reader's notes."""

    def read_and_work(budget: Budget) -> tuple[T, list[str]]:
        model = load(arguments.paths, settings(arguments))
        return work(model, budget), model.notes

    return within_limits(arguments, read_and_work)
