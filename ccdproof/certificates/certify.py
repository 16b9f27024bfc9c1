"""Drafts a file for each result, has Coq try them side by side, and writes the project."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ccdproof.certificates import project
from ccdproof.certificates.coqc import Coq, NotAccepted, Stopped, find_compiler
from ccdproof.certificates.folder import require_project_folder, write_project
from ccdproof.certificates.project import Draft
from ccdproof.checking.run import Ticket, check_all
from ccdproof.core.errors import InternalError
from ccdproof.findings import Certificate, Finding
from ccdproof.prover.options import Options
from ccdproof.workers.endings import uninterrupted
from ccdproof.workers.jobs import Job, Limits
from ccdproof.workers.pool import run_jobs
from ccdproof.workers.scratch import scratch_folder

NO_COQ = "coqc was not found; install Coq 8.16, as with `apt install coq` or from https://coq.inria.fr/download"
_LIBRARY_SECONDS = 300  # for each of its files, which are no theorem's to pay for
_PROGRESS_SECONDS = 0.2
Show = Callable[[str], None]


class _Outcome(NamedTuple):
    """The script that goes into the file, if any. Coq has accepted it unless there is a `reason`."""

    script: str | None
    reason: str = ""


def check_and_certify(
    tickets: Sequence[Ticket], options: Options, folder: str, show: Show = lambda _: None
) -> list[Finding]:
    """The findings, each with its certificate or the reason for having none."""
    names = project.file_names(ticket.blank.name for ticket in tickets)
    require_project_folder(folder, names)
    findings = check_all(tickets, options, lambda done, total, _: show(f"checking: {done} of {total}"))
    drafts = _drafts(tickets, findings, options.limits)
    outcomes = _outcomes(dict(zip(names, drafts, strict=True)), options.limits, show)
    files, results = {}, []
    for finding, name, draft in zip(findings, names, drafts, strict=True):
        script, reason = outcomes[name]
        files[name] = draft.with_proof(script) if script else draft.without_proof(reason)
        certificate = Certificate("none", reason=reason) if reason else Certificate("checked", file=name)
        results.append(replace(finding, certificate=certificate))
    write_project(folder, files, (name for name in names if outcomes[name].script))
    return results


def _drafts(tickets: Sequence[Ticket], findings: Sequence[Finding], limits: Limits) -> list[Draft]:
    jobs = [
        Job("ccdproof.certificates.draft:draft", (ticket.position, finding), ticket.parcel)
        for ticket, finding in zip(tickets, findings, strict=True)
    ]
    runs = sorted(run_jobs(jobs, limits.for_reading()), key=lambda run: run.index)
    for run in runs:
        if isinstance(run.error, InternalError):
            raise run.error
    return [Draft("", obstacle=str(run.error)) if run.error else run.value for run in runs]


def _outcomes(drafts: dict[str, Draft], limits: Limits, show: Show) -> dict[str, _Outcome]:
    hopeless = {name: _Outcome(None, draft.obstacle) for name, draft in drafts.items() if not draft.scripts}
    hopeful = {name: draft for name, draft in drafts.items() if draft.scripts}
    program = find_compiler()
    if not program or not hopeful:
        return hopeless | _untried(hopeful, NO_COQ)
    pool = ThreadPoolExecutor(limits.parallel)
    with scratch_folder() as scratch:
        coq = Coq(program, Path(scratch), limits.megabytes)
        try:
            if obstacle := _build_library(coq, show):
                return hopeless | _untried(hopeful, obstacle)
            trials = {name: pool.submit(_try, coq, name, draft, limits.seconds) for name, draft in hopeful.items()}
            while pending := wait(trials.values(), _PROGRESS_SECONDS).not_done:
                running = ", ".join(name for name, trial in trials.items() if trial.running())
                show(f"Coq: {len(trials) - len(pending)} of {len(trials)} done; checking {running}")
            return hopeless | {name: trial.result() for name, trial in trials.items()}
        finally:
            with uninterrupted():
                coq.cancel()
                pool.shutdown(cancel_futures=True)


def _untried(drafts: dict[str, Draft], reason: str) -> dict[str, _Outcome]:
    """Each file gets its likeliest script, for a Coq elsewhere to try."""
    return {name: _Outcome(draft.scripts[0], reason) for name, draft in drafts.items()}


def _build_library(coq: Coq, show: Show) -> str:
    """Returns what went wrong, if anything did."""
    texts = project.library()
    for name in project.FOR_CERTIFICATES:
        show(f"Coq: building {name}")
        try:
            coq.compile(name, texts[name], _LIBRARY_SECONDS)
        except (NotAccepted, Stopped, OSError) as error:
            return f"Coq could not build the library's {name}: {error}"
    return ""


def _try(coq: Coq, name: str, draft: Draft, seconds: float) -> _Outcome:
    """Each script but the last may take half of the time that is left."""
    deadline, reason = time.monotonic() + seconds, "Coq's tactics found no proof"
    for count, script in enumerate(draft.scripts, 1):
        share = 1 if count == len(draft.scripts) else 1 / 2
        try:
            coq.certify(name, draft.with_proof(script), (deadline - time.monotonic()) * share)
        except NotAccepted as error:
            if error.line <= draft.statement.count("\n"):  # it is not the script that failed
                reason = f"Coq did not accept the file: {error}"
        except (Stopped, OSError) as error:
            reason = str(error)
        else:
            return _Outcome(script)
    return _Outcome(None, reason)
