"""The Python interface. Import its names from `ccdproof`."""

from __future__ import annotations

import html
import os
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

from ccdproof.checking.run import Ticket, check_all
from ccdproof.checking.tickets import tickets_for
from ccdproof.claims import Expr, theorem_of
from ccdproof.core.defaults import ANALYSIS_SECONDS, BOUND, MEGABYTES, THEOREM_SECONDS, available_cores
from ccdproof.core.errors import LimitError
from ccdproof.core.model import Model
from ccdproof.core.places import InputError
from ccdproof.core.results import Counterexample, Estimate, Outcome
from ccdproof.findings import Certificate, Finding, Verdict
from ccdproof.prover.options import Options
from ccdproof.semantics.bind import bind
from ccdproof.statements.obligations import Obligation
from ccdproof.workers.jobs import Job
from ccdproof.workers.pool import run_job
from ccdproof.writers import verdicts
from ccdproof.writers.documents import finding_json
from ccdproof.writers.html import findings_html

__all__ = ["Certificate", "Counterexample", "Estimate", "InputError", "LimitError", "Outcome", "Result", "Results"]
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
        """Whether the claim holds or is as its `expect` line says. With `strict`, "bounded" is not enough."""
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
        """For "bounded": up to how many elements or rows the lists were checked, and how far from 0 the integers."""
        return self._finding.bound

    @property
    def counterexample(self) -> Counterexample | None:
        return self._finding.counterexample

    @property
    def certificate(self) -> Certificate | None:
        """Whether Coq checked the verdict; None unless `certify` named a folder for the Coq project."""
        return self._finding.certificate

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

    def __init__(self, findings: Iterable[Finding], empty_files: Iterable[str] = ()) -> None:
        self._findings = list(findings)
        self._complaints = [verdicts.nothing_to_check(file) for file in empty_files]

    @property
    def ok(self) -> bool:
        """With `strict`, it is false too if some file had nothing to check."""
        return not self._complaints and all(finding.ok for finding in self._findings)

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
        return "\n".join([*self._complaints, verdicts.findings_text(self._findings)])

    def _repr_html_(self) -> str:
        return "".join(f"<p>{html.escape(line)}</p>" for line in self._complaints) + findings_html(self._findings)


def _plain(text: str) -> str:
    """A worker cannot import a subclass of `str`, such as an enumeration, from the caller's script."""
    return str.__str__(text)


def _paths(paths: Iterable[File]) -> list[str]:
    return [_plain(os.fsdecode(path)) for path in paths]


def _texts(settings: Settings | None) -> dict[str, str]:
    return {
        _plain(name): str(value).lower() if isinstance(value, bool) else _plain(str(value))
        for name, value in (settings or {}).items()
    }


def _options(bound: int, timeout: float, memory: int, jobs: int | None = 1, *, strict: bool = False) -> Options:
    workers = available_cores() if jobs is None else int(jobs)
    return Options(int(bound), float(timeout), int(memory), workers, strict=bool(strict))


def _check(reading: Job, options: Options, certify: File | None) -> Results:
    tickets, _, empty_files = run_job(reading, options.limits.for_reading())
    return Results(_findings(tickets, options, certify), empty_files if options.strict else ())


def _findings(tickets: list[Ticket], options: Options, certify: File | None) -> list[Finding]:
    if certify is None:
        return check_all(tickets, options)
    from ccdproof.certificates.certify import check_and_certify

    return check_and_certify(tickets, options, os.fsdecode(certify))


def check_file(
    *paths: File,
    bound: int = BOUND,
    timeout: float = THEOREM_SECONDS,
    jobs: int | None = None,
    settings: Settings | None = None,
    memory: int = MEGABYTES,
    certify: File | None = None,
    strict: bool = False,
) -> Results:
    """Check files and folders, as `ccdproof check` does. `settings` are what `--set` takes."""
    reading = Job("ccdproof.commands.reading:files", (_paths(paths), _texts(settings)))
    return _check(reading, _options(bound, timeout, memory, jobs, strict=strict), certify)


def check_text(
    text: str,
    *,
    bound: int = BOUND,
    timeout: float = THEOREM_SECONDS,
    jobs: int | None = None,
    settings: Settings | None = None,
    memory: int = MEGABYTES,
    certify: File | None = None,
    strict: bool = False,
) -> Results:
    """Check `.ccd` text. Its imports are relative to the working directory."""
    reading = Job("ccdproof.commands.reading:text", (_plain(text), _texts(settings)))
    return _check(reading, _options(bound, timeout, memory, jobs, strict=strict), certify)


def check_claim(
    claim: Expr,
    *,
    assume: Expr | Iterable[Expr] = (),
    name: str = "claim",
    bound: int = BOUND,
    timeout: float = THEOREM_SECONDS,
    memory: int = MEGABYTES,
    certify: File | None = None,
    strict: bool = False,
) -> Result:
    """Check a claim built with `ccdproof.claims`, for all values of the variables in it."""
    theorem = theorem_of(_plain(name), [assume] if isinstance(assume, Expr) else list(assume), claim)
    options = _options(bound, timeout, memory, strict=strict)
    study = bind(Model(theorems=[theorem]))
    (finding,) = _findings(tickets_for([Obligation(study.theorems[0], study)]), options, certify)
    return Result(finding)


def evaluate(
    *paths: File, timeout: float = ANALYSIS_SECONDS, settings: Settings | None = None, memory: int = MEGABYTES
) -> dict[str, Estimate]:
    """Each top gate, consequence and measure of one model, as `ccdproof eval` computes them."""
    job = Job("ccdproof.commands.analyses:estimates", (_paths(paths), _texts(settings)))
    estimates: dict[str, Estimate] = run_job(job, _options(BOUND, timeout, memory).limits)
    return estimates
