"""Gathers what a report says. A section that cannot be made is left out with a note, and the rest goes on."""

from __future__ import annotations

import importlib.metadata
import platform
from collections.abc import Callable
from typing import NamedTuple

from ccdproof.certificates.certify import check_and_certify
from ccdproof.checking.run import Ticket, check_all
from ccdproof.core.errors import InternalError
from ccdproof.core.version import VERSION
from ccdproof.findings import Finding
from ccdproof.prover.options import Options
from ccdproof.workers.jobs import Job
from ccdproof.workers.pool import Run, run_jobs
from ccdproof.writers.html import Chapter, Figure, report_html
from ccdproof.writers.plain import counted

_LIBRARIES = ("z3-solver", "oxidd", "python-flint", "sympy", "numpy")


class Outline(NamedTuple):
    """Of one model's chapter. `parts` packs the work that fills the section under each heading."""

    name: str
    title: str
    prefix: str  # of its references
    notes: list[str]
    tickets: list[Ticket]
    headings: list[str]
    parts: bytes


class Plan(NamedTuple):
    outlines: list[Outline]
    digests: dict[str, str]  # of each file read


class Report(NamedTuple):
    """`gaps` are the errors that left sections out."""

    page: str
    findings: list[Finding]
    gaps: list[Exception]


def report(plan: Plan, options: Options, command: str, show: Callable[[str], None], certify: str | None) -> Report:
    tickets = [ticket for outline in plan.outlines for ticket in outline.tickets]
    if certify is None:
        findings = check_all(tickets, options, lambda done, total, _: show(f"checking: {done} of {total}"))
    else:
        findings = check_and_certify(tickets, options, certify, show)
    unplaced = iter(findings)
    chapters = []
    work: list[tuple[Job, list[Figure]]] = []  # each with the list that it fills
    for outline in plan.outlines:
        chapter = Chapter(outline.name, outline.title, notes=outline.notes)
        for ticket, finding in zip(outline.tickets, unplaced, strict=False):
            pictures: list[Figure] = []
            chapter.findings.append((finding, pictures))
            if finding.counterexample and not finding.is_customary:
                job = Job(
                    "ccdproof.report.sections:counterexample_figures",
                    (ticket.position, finding, outline.prefix),
                    ticket.parcel,
                )
                work.append((job, pictures))
        for position, heading in enumerate(outline.headings):
            job = Job("ccdproof.report.sections:section_figures", (position,), outline.parts)
            work.append((job, chapter.sections.setdefault(heading, [])))
        chapters.append(chapter)
    gaps = []
    for (_, figures), run in zip(work, _run([job for job, _ in work], options, show), strict=True):
        if isinstance(run.error, InternalError):
            raise run.error
        gaps += [run.error] if run.error else []
        figures += [Figure("Left out", notes=[str(run.error)])] if run.error else run.value
    title = chapters[0].title or chapters[0].name if len(chapters) == 1 else counted(len(chapters), "file")
    chapters = [c for c in chapters if c.findings or any(c.sections.values()) or len(chapters) == 1]
    return Report(report_html(title, chapters, _provenance(plan, options, command)), findings, gaps)


def _run(jobs: list[Job], options: Options, show: Callable[[str], None]) -> list[Run]:
    ended: list[Run] = []
    ended += run_jobs(jobs, options.limits, lambda _: show(f"analysing: {len(ended)} of {len(jobs)}"))
    return sorted(ended, key=lambda run: run.index)


def _provenance(plan: Plan, options: Options, command: str) -> list[Figure]:
    versions = [("ccdproof", VERSION), ("Python", platform.python_version())]
    versions += [(name, importlib.metadata.version(name)) for name in _LIBRARIES]
    limits = [
        ("command", command),
        ("bound", f"{options.bound} elements"),
        ("time limit", f"{options.timeout:g} s each"),
        ("memory limit", f"{options.memory} MB"),
    ]
    return [
        Figure("Command and limits", rows=[("setting", "value"), *limits]),
        Figure("Files", rows=[("file", "SHA-256"), *plan.digests.items()]),
        Figure("Versions", rows=[("software", "version"), *versions], folded=True),
    ]
