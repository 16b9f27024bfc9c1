"""Gathers what a report says. A part that passes a limit is left out with a note, and the rest goes on."""

from __future__ import annotations

import hashlib
import importlib.metadata
import platform
from collections.abc import Callable, Sequence
from functools import partial

from ccdproof.analysis.bdd import Budget
from ccdproof.analysis.reduction import Reducer
from ccdproof.core.errors import LimitError
from ccdproof.core.model import Diagram, Model
from ccdproof.core.results import Finding
from ccdproof.core.terms import Term
from ccdproof.core.version import VERSION
from ccdproof.core.walk import postorder
from ccdproof.core.workers import run_jobs
from ccdproof.prover.options import Options
from ccdproof.prover.run import check_all, obligations
from ccdproof.readers.text import read_bytes
from ccdproof.tasks.pictures import outcome_named
from ccdproof.tasks.sections import Loader, Part, sections_of
from ccdproof.writers.drawing.sheets import Sheet
from ccdproof.writers.html import Chapter, Figure, report_html
from ccdproof.writers.plain import counted

_LIBRARIES = ("z3-solver", "oxidd", "python-flint", "sympy", "numpy")


def report(
    models: Sequence[tuple[str, Model, Loader]],
    options: Options,
    command: str,
    show: Callable[[str], None],
    tables_used: Sequence[str] = (),
) -> tuple[str, list[Finding]]:
    """The page, and the verdicts on it."""
    items = obligations(model for _, model, _ in models)
    findings = check_all(items, options, lambda done, total, _: show(f"checking: {done} of {total}"))
    chapters, parts = [], []
    for name, model, load in models:
        own = [(item, finding) for item, finding in zip(items, findings, strict=True) if item.model is model]
        pictured = [
            (finding, _counterexample_picture(model, item.diagram, item.theorem.terms, finding))
            for item, finding in own
        ]
        chapters.append(Chapter(name, pictured, notes=list(model.notes)))
        parts += [(chapters[-1], heading, part) for heading, part in sections_of(model, load)]
    jobs = [partial(_run_part, part, options) for _, _, part in parts]
    done: dict[int, list[Figure]] = {}
    for job in run_jobs(
        jobs,
        parallel=options.jobs,
        seconds=options.timeout,
        megabytes=options.memory,
        tick=lambda _: show(f"analysing: {len(done)} of {len(jobs)}"),
    ):
        if job.error and not isinstance(job.error, LimitError):
            raise job.error
        done[job.index] = [Figure("Left out", notes=[str(job.error)])] if job.error else job.value or []
    for index, (chapter, heading, _) in enumerate(parts):
        chapter.sections.setdefault(heading, []).extend(done[index])
    chapters = [
        chapter for chapter in chapters if chapter.findings or any(chapter.sections.values()) or len(chapters) == 1
    ]
    title = models[0][0] if len(models) == 1 else counted(len(models), "file")
    return report_html(
        title, chapters, _provenance([model for _, model, _ in models], options, command, tables_used)
    ), findings


def _run_part(part: Part, options: Options, _report: object) -> list[Figure]:
    return part(Budget(options.memory))


def _counterexample_picture(model: Model, diagram: Diagram | None, terms: list[Term], finding: Finding) -> str:
    """The witness, on the diagram that was checked or that the theorem speaks of."""
    witness = finding.counterexample.witness if finding.counterexample else None
    if witness is None or not set(witness) <= {event.value for event in model.components}:
        return ""
    mentioned = set(postorder(terms))
    diagram = diagram or next(
        (d for d in model.diagrams.values() if any(d.event(c) in mentioned for c in d.consequences)), None
    )
    if diagram is None or diagram.weighted:
        return ""
    shown = Reducer(diagram, model).reduced(keep_boxes=True) if diagram.by_rules else diagram
    return Sheet(model, outcome_named(model, witness)).diagram(shown, with_trees=False)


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
