"""How hard to try."""

from __future__ import annotations

import os
from dataclasses import dataclass, field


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
