"""How hard to try."""

from __future__ import annotations

from dataclasses import dataclass, field

from ccdproof.core import defaults
from ccdproof.workers.jobs import Limits


@dataclass(frozen=True)
class Options:
    bound: int = defaults.BOUND
    timeout: float = defaults.THEOREM_SECONDS
    memory: int = defaults.MEGABYTES
    jobs: int = field(default_factory=defaults.available_cores)
    explain: bool = False
    evidence: bool = False
    strict: bool = False

    def __post_init__(self) -> None:
        longest = defaults.LONGEST_SECONDS
        if self.bound < 1 or self.jobs < 1 or self.memory < 1 or not 0 < self.timeout <= longest:
            raise ValueError(f"bound, jobs and memory must be at least 1, and timeout from above 0 to {longest:g} s")

    @property
    def limits(self) -> Limits:
        return Limits(self.timeout, self.memory, self.jobs)
