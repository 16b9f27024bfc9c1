"""How hard to try."""

from __future__ import annotations

import os
from dataclasses import dataclass, field

LONGEST_TIMEOUT = 1e8


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Options:
    bound: int = 8
    timeout: float = 60
    memory: int = 2048
    jobs: int = field(default_factory=available_cores)
    explain: bool = False
    evidence: bool = False

    def __post_init__(self) -> None:
        if self.bound < 1 or self.jobs < 1 or not 0 < self.timeout <= LONGEST_TIMEOUT:
            raise ValueError(f"bound and jobs must be at least 1, and timeout from above 0 to {LONGEST_TIMEOUT:g} s")
