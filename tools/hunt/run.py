"""Generates, proves and judges a run of theorems, and counts what comes of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import ccdproof
from tools.hunt.generator import generate
from tools.hunt.judge import Ruling, judge
from tools.hunt.syntax import Theorem

BOUND = 3
TIMEOUT = 2.0
VERDICTS = ("proved", "bounded", "refuted", "vacuous", "unknown")
_BATCH = 200  # theorems in one text: enough to spread the cost of starting workers


@dataclass(frozen=True)
class Trial:
    name: str
    theorem: Theorem
    verdict: str
    ruling: Ruling

    def complaint(self) -> str:
        """A fault or a miss as `.ccd` text, ready for `ccdproof check`; empty if it is neither."""
        for label, why in (("fault", self.ruling.fault), ("miss", self.ruling.miss)):
            if why:
                return f"# {label}: {why}\n{self.theorem.text(self.name)}\n"
        return ""


def hunt(count: int, seed: int, jobs: int = 1, bound: int = BOUND, timeout: float = TIMEOUT) -> Iterator[Trial]:
    for start in range(0, count, _BATCH):
        indices = range(start, min(start + _BATCH, count))
        theorems = {f"t{index}": generate(seed, index) for index in indices}
        text = "\n".join(theorem.text(name) for name, theorem in theorems.items())
        results = ccdproof.check_text(text, bound=bound, timeout=timeout, jobs=jobs)
        for name, theorem in theorems.items():
            result = results[name]
            yield Trial(name, theorem, result.verdict, judge(theorem, result))


def counts(trials: Sequence[Trial], bound: int = BOUND) -> dict[str, int]:
    verdicts = Counter(trial.verdict for trial in trials)
    rulings = [trial.ruling for trial in trials]
    return {
        "theorems": len(trials),
        "distinct": len({trial.theorem for trial in trials}),
        **{verdict: verdicts[verdict] for verdict in VERDICTS},
        "false only beyond the bound": sum((ruling.false_at or 0) > bound for ruling in rulings),
        "untested by the judge": sum(ruling.untested for ruling in rulings),
        "misses": sum(bool(ruling.miss) for ruling in rulings),
        "faults": sum(bool(ruling.fault) for ruling in rulings),
    }
