"""What passes between the pool and a worker."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

_LEAST_READING_SECONDS = 2


class Limits(NamedTuple):
    """Time and memory are those of each job."""

    seconds: float
    megabytes: float
    parallel: int = 1

    def for_reading(self) -> Limits:
        """Where the time limit is each theorem's, reading gets as long, but never too little to read any file."""
        return self._replace(seconds=max(self.seconds, _LEAST_READING_SECONDS))


class Job(NamedTuple):
    """A call of `function`, named as "module:name" so that only the worker need import it.

    `parcel` is a packed value that becomes the first argument. A worker unpacks it once for all the jobs
    that share it. `setup` names a context manager, which is entered around the import and before the clock starts.
    """

    function: str
    arguments: tuple[Any, ...] = ()
    parcel: bytes | None = None
    setup: str | None = None


class Order(NamedTuple):
    """A job, with the caller's surroundings of the moment. `same_parcel` stands for the one last sent."""

    job: Job
    same_parcel: bool
    limits: Limits
    folder: str | None
    environment: Mapping[str, str]


class Started(NamedTuple):
    """The worker has loaded the job, and its time counts from here."""


class Progress(NamedTuple):
    text: str


class Standing(NamedTuple):
    value: Any


class Scratch(NamedTuple):
    folder: str


class Errand(NamedTuple):
    """The worker wants the caller to call this, and to answer with `Done`."""

    function: Any
    arguments: tuple[Any, ...]


class Done(NamedTuple):
    value: Any = None
    error: Exception | None = None
