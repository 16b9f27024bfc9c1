"""Checks many theorems side by side, each in a worker with hard limits. The caller's process loads no solver."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from ccdproof.core.errors import LimitError, SystemFailure
from ccdproof.findings import Finding
from ccdproof.prover.options import Options
from ccdproof.workers.jobs import Job
from ccdproof.workers.pool import Run, run_jobs

_CHECK, _SETUP = "ccdproof.checking.job:check", "ccdproof.smt.session:starting_z3"
Progress = Callable[[int, int, list[str]], None]  # how many are done, of how many, and which are running


class Ticket(NamedTuple):
    """Stands for an obligation in the caller's process: it is item `position` of the list packed in `parcel`."""

    parcel: bytes
    position: int
    blank: Finding  # its name, its place and the like
    assumptions: tuple[str, ...]
    dropped: frozenset[int] = frozenset()  # assumptions to leave out


class Reading(NamedTuple):
    """What some files hold to be checked."""

    tickets: list[Ticket]
    notes: list[str]  # the readers'
    empty_files: list[str]  # with neither a theorem nor a diagram of their own


def check_all(tickets: Sequence[Ticket], options: Options, progress: Progress | None = None) -> list[Finding]:
    findings = _run(tickets, options, progress)
    return _with_unneeded(tickets, findings, options, progress) if options.explain else findings


def _run(tickets: Sequence[Ticket], options: Options, progress: Progress | None) -> list[Finding]:
    done: dict[int, Finding] = {}

    def tick(running: list[Run]) -> None:
        if progress:
            progress(len(done), len(tickets), [tickets[run.index].blank.name for run in running])

    jobs = [Job(_CHECK, (ticket.position, ticket.dropped, options), ticket.parcel, _SETUP) for ticket in tickets]
    for run in run_jobs(jobs, options.limits, tick):
        blank = tickets[run.index].blank
        about = {key: getattr(blank, key) for key in ("name", "expect", "title", "statement", "file", "line")}
        done[run.index] = replace(_outcome(run, blank), is_strict=options.strict, **about)
    return [done[index] for index in range(len(tickets))]


def _outcome(run: Run, blank: Finding) -> Finding:
    if run.error and not isinstance(run.error, LimitError | SystemFailure):
        return replace(blank, is_bug=True, cause=str(run.error))
    finding: Finding = run.value or run.standing or blank
    if run.error and finding.verdict == "unknown" and not finding.is_bug:
        return replace(finding, cause=str(run.error))
    return finding


def _with_unneeded(
    tickets: Sequence[Ticket], findings: list[Finding], options: Options, progress: Progress | None
) -> list[Finding]:
    """Drop the assumptions one after another, for good where that works; so all those found can go together.

    It works only if the rest is proved, as a bounded check says nothing of longer lists, and if no
    unwritten restriction takes the assumption's place.
    """
    leanest = {index: ticket for index, ticket in enumerate(tickets) if findings[index].holds}
    for position in range(max((len(ticket.assumptions) for ticket in leanest.values()), default=0)):
        trials = {
            index: ticket._replace(dropped=ticket.dropped | {position})
            for index, ticket in leanest.items()
            if position < len(ticket.assumptions)
        }
        outcomes = _run(list(trials.values()), replace(options, evidence=False), progress)
        for (index, trial), outcome in zip(trials.items(), outcomes, strict=True):
            if outcome.verdict == "proved" and outcome.restrictions <= findings[index].restrictions:
                leanest[index] = trial
    unneeded = {index: tuple(t.assumptions[position] for position in sorted(t.dropped)) for index, t in leanest.items()}
    return [replace(finding, unneeded=unneeded.get(index)) for index, finding in enumerate(findings)]
