"""The job that this process is running: its limits, and its line to the caller.

A worker runs one job at a time, so whatever needs these finds them here, and none can be forgotten on the way down.
"""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeVar

from ccdproof.core.defaults import MEGABYTES

T = TypeVar("T")


class _Running(NamedTuple):
    megabytes: float = MEGABYTES
    deadline: float = math.inf
    report: Callable[[str], None] = lambda _: None
    leave: Callable[[Any], None] = lambda _: None
    scratch: Callable[[str], None] = lambda _: None
    in_caller: Callable[..., Any] = lambda function, *arguments: function(*arguments)


_jobs = [_Running()]


@contextlib.contextmanager
def running(megabytes: float, seconds: float = math.inf, **line: Callable[..., Any]) -> Iterator[None]:
    _jobs.append(_Running(megabytes, time.monotonic() + seconds, **line))
    try:
        yield
    finally:
        _jobs.pop()


def megabytes() -> float:
    return _jobs[-1].megabytes


def seconds_left() -> float:
    return _jobs[-1].deadline - time.monotonic()


def report(progress: str) -> None:
    _jobs[-1].report(progress)


def leave(standing: object) -> None:
    """A result for the caller to fall back on, if the job has to be killed."""
    _jobs[-1].leave(standing)


def announce_scratch(folder: str) -> None:
    """A folder for the caller to remove, if the job has to be killed."""
    _jobs[-1].scratch(folder)


def in_caller(function: Callable[..., T], *arguments: object) -> T:
    """For what only the caller's process has, such as its standard input."""
    value: T = _jobs[-1].in_caller(function, *arguments)
    return value
