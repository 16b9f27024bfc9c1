"""Gathers what a report says. A section that cannot be made is left out with a note, and the rest goes on."""

from __future__ import annotations

import hashlib
import importlib.metadata
import platform
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ccdproof.analysis.bdd import Budget
from ccdproof.analysis.reduction import Reducer
from ccdproof.core.errors import InputError, InternalError
from ccdproof.core.model import Model
from ccdproof.core.results import Finding
from ccdproof.core.version import VERSION
from ccdproof.core.workers import Finished, run_jobs
from ccdproof.prover.options import Options
from ccdproof.prover.run import Obligation, check_all, obligations
from ccdproof.readers.text import read_bytes
from ccdproof.tasks.pictures import witnessed
from ccdproof.tasks.sections import Part, sections_of
from ccdproof.tasks.time_plots import Loader
from ccdproof.writers.drawing.sheets import Sheet
from ccdproof.writers.html import Chapter, Figure, report_html
from ccdproof.writers.plain import counted

_LIBRARIES = ("z3-solver", "oxidd", "python-flint", "sympy", "numpy")


class Report(NamedTuple):
    """`gaps` are the errors that left sections out."""

    page: str
    findings: list[Finding]
    gaps: list[Exception]


def report(
    models: Sequence[tuple[str, Model, Loader]],
    options: Options,
    command: str,
    show: Callable[[str], None],
    tables_used: Sequence[str] = (),
) -> Report:
    items = obligations(model for _, model, _ in models)
    findings = check_all(items, options, lambda done, total, _: show(f"checking: {done} of {total}"))
    chapters = []
    parts: list[tuple[list[Figure], Part]] = []  # each with the list that it fills
    for name, model, load in models:
        chapters.append(Chapter(name, notes=list(model.notes)))
        for item, finding in zip(items, findings, strict=True):
            if item.model is model:
                pictures: list[Figure] = []
                chapters[-1].findings.append((finding, pictures))
                parts += [(pictures, partial(_picture, item, finding))] if finding.counterexample else []
        parts += [(chapters[-1].sections.setdefault(heading, []), part) for heading, part in sections_of(model, load)]
    gaps = []
    for (figures, _), job in zip(parts, _run([part for _, part in parts], options, show), strict=True):
        if isinstance(job.error, InternalError):
            raise job.error
        gaps += [job.error] if job.error else []
        figures += [Figure("Left out", notes=[str(job.error)])] if job.error else job.value or []
    chapters = [c for c in chapters if c.findings or any(c.sections.values()) or len(chapters) == 1]
    title = models[0][0] if len(models) == 1 else counted(len(models), "file")
    provenance = _provenance([model for _, model, _ in models], options, command, tables_used)
    return Report(report_html(title, chapters, provenance), findings, gaps)


def _run(parts: list[Part], options: Options, show: Callable[[str], None]) -> list[Finished[list[Figure]]]:
    def job(part: Part, _report: object) -> list[Figure]:
        return part(Budget(options.memory))

    def tick(_running: object) -> None:
        show(f"analysing: {len(ended)} of {len(parts)}")

    ended: list[Finished[list[Figure]]] = []
    jobs = [partial(job, part) for part in parts]
    ended += run_jobs(jobs, parallel=options.jobs, seconds=options.timeout, megabytes=options.memory, tick=tick)
    return sorted(ended, key=lambda finished: finished.index)


def _picture(item: Obligation, finding: Finding, _budget: Budget) -> list[Figure]:
    """A counterexample on its diagram, where it has one that can be drawn."""
    try:
        outcome, diagram = witnessed(item, finding)
        if diagram is None or diagram.weighted:
            return []
        shown = Reducer(diagram, item.model).reduced(keep_boxes=True) if diagram.by_rules else diagram
        return [Figure(f"On the diagram {diagram.name}", Sheet(item.model, outcome).diagram(shown, with_trees=False))]
    except InputError:
        return []


def _provenance(models: Sequence[Model], options: Options, command: str, tables_used: Sequence[str]) -> list[Figure]:
    contents = {name: data for model in models for name, data in model.files.items()}
    contents |= {path: read_bytes(path) for path in tables_used}
    files = {name: hashlib.sha256(data).hexdigest() for name, data in contents.items()}
    versions = [("ccdproof", VERSION), ("Python", platform.python_version())]
    versions += [(name, importlib.metadata.version(name)) for name in _LIBRARIES]
    limits = [
        ("command", command),
        ("bound", f"{options.bound} events"),
        ("time limit", f"{options.timeout:g} s each"),
        ("memory limit", f"{options.memory} MB"),
    ]
    return [
        Figure("Command and limits", rows=[("setting", "value"), *limits]),
        Figure("Inputs", rows=[("file", "SHA-256"), *files.items()]),
        Figure("Versions", rows=[("software", "version"), *versions]),
    ]
