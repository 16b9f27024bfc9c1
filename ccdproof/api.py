"""The Python interface. Import its names from `ccdproof`."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from ccdproof.analysis.estimates import estimate_or_bound
from ccdproof.claims import Expr, theorem_of
from ccdproof.core.errors import InputError, LimitError
from ccdproof.core.model import Model
from ccdproof.core.results import Counterexample, Estimate, Finding, Outcome, Verdict
from ccdproof.prover.options import Options, available_cores
from ccdproof.prover.run import check_all, obligations
from ccdproof.readers.load import load, load_each, load_text
from ccdproof.tasks.limits import limited
from ccdproof.writers import verdicts
from ccdproof.writers.documents import finding_json
from ccdproof.writers.html import findings_html

__all__ = ["Counterexample", "Estimate", "InputError", "LimitError", "Outcome", "Result", "Results"]
__all__ += ["check_claim", "check_file", "check_text", "evaluate"]

Settings = Mapping[str, str | int | float | Fraction]
File = str | os.PathLike[str]


class Result:
    """The verdict on one theorem or diagram property. It is true if `ok`."""

    def __init__(self, finding: Finding) -> None:
        self._finding = finding

    @property
    def name(self) -> str:
        return self._finding.name

    @property
    def verdict(self) -> Verdict:
        """One of "proved", "bounded", "refuted", "vacuous" and "unknown"."""
        return self._finding.verdict

    @property
    def ok(self) -> bool:
        """Whether the claim holds or, where the theorem has an `expect` line, is as that says."""
        return self._finding.ok

    @property
    def reason(self) -> str:
        """Why the verdict is no stronger; empty if there is nothing to say."""
        return self._finding.reason

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._finding.warnings

    @property
    def bound(self) -> int | None:
        """How many events the lists were checked up to, if the verdict is "bounded"."""
        return self._finding.bound

    @property
    def counterexample(self) -> Counterexample | None:
        return self._finding.counterexample

    def to_json(self) -> dict[str, Any]:
        """The object that `check --json` prints for it."""
        return finding_json(self._finding)

    def __bool__(self) -> bool:
        return self.ok

    def __repr__(self) -> str:
        return verdicts.findings_text([self._finding]).rpartition("\n\n")[0]

    def _repr_html_(self) -> str:
        return findings_html([self._finding])


class Results:
    """Results in the order of their files' lines. Index them by position or by name. True if all are `ok`."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self._findings = list(findings)

    @property
    def ok(self) -> bool:
        return all(finding.ok for finding in self._findings)

    def __bool__(self) -> bool:
        return self.ok

    def __len__(self) -> int:
        return len(self._findings)

    def __iter__(self) -> Iterator[Result]:
        return map(Result, self._findings)

    def __contains__(self, name: object) -> bool:
        return any(finding.name == name for finding in self._findings)

    def __getitem__(self, key: int | str) -> Result:
        if isinstance(key, int):
            return Result(self._findings[key])
        named = [finding for finding in self._findings if finding.name == key]
        if len(named) != 1:
            raise KeyError(f"{len(named)} results are named '{key}'")
        return Result(named[0])

    def __repr__(self) -> str:
        return verdicts.findings_text(self._findings)

    def _repr_html_(self) -> str:
        return findings_html(self._findings)


def _texts(settings: Settings | None) -> dict[str, str]:
    return {
        name: str(value).lower() if isinstance(value, bool) else str(value) for name, value in (settings or {}).items()
    }


def _check(models: list[Model], bound: int, timeout: float, jobs: int | None) -> Results:
    return Results(
        check_all(obligations(models), Options(bound, timeout, jobs=available_cores() if jobs is None else jobs))
    )


def check_file(
    *paths: File, bound: int = 8, timeout: float = 60, jobs: int | None = None, settings: Settings | None = None
) -> Results:
    """Check files and folders, as `ccdproof check` does. `settings` are what `--set` takes."""
    return _check(load_each([os.fspath(path) for path in paths], _texts(settings)), bound, timeout, jobs)


def check_text(
    text: str, *, bound: int = 8, timeout: float = 60, jobs: int | None = None, settings: Settings | None = None
) -> Results:
    """Check `.ccd` text. Its imports are relative to the working directory."""
    return _check([load_text(text, settings=_texts(settings))], bound, timeout, jobs)


def check_claim(
    claim: Expr, *, assume: Expr | Iterable[Expr] = (), name: str = "claim", bound: int = 8, timeout: float = 60
) -> Result:
    """Check a claim built with `ccdproof.claims`, for all values of the variables in it."""
    theorem = theorem_of(name, [assume] if isinstance(assume, Expr) else list(assume), claim)
    return _check([Model(theorems=[theorem])], bound, timeout, 1)[0]


def evaluate(*paths: File, timeout: float = 600, settings: Settings | None = None) -> dict[str, Estimate]:
    """Each top gate, consequence and measure of one model, as `ccdproof eval` computes them."""
    limits = Options(timeout=timeout)
    model = load([os.fspath(path) for path in paths], _texts(settings))
    return limited(
        lambda budget: estimate_or_bound(model, model.quantities(), budget)[0], limits.timeout, limits.memory
    )
