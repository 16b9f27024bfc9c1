"""What the command and its pytest process say to each other."""

from dataclasses import dataclass, field
from typing import NamedTuple

CONNECTION_VARIABLE = "MUTATE_CONNECTION"  # holds a file descriptor
WARM_UP_VARIABLE = "MUTATE_WARM_UP"


class Function(NamedTuple):
    path: str
    name: str  # qualified; an inner function counts as part of the outermost one


@dataclass(frozen=True)
class Request:
    limits: dict[str, float]  # the tests to run, in order, and the seconds after which each counts as hung
    reload: Function | None = None  # has changed on disk since it was imported
    trace: bool = False


@dataclass
class Reply:
    failed: str | None = None  # the test that failed, crashed or hung
    calls: set[Function] = field(default_factory=set)
