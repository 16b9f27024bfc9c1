"""Checks many theorems side by side, each in a worker process with a hard time limit."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ccdproof.core.errors import LimitError, SystemFailure
from ccdproof.core.model import Diagram, Model, Theorem
from ccdproof.core.results import INTERNAL_ERROR, Finding
from ccdproof.core.workers import Finished, run_jobs
from ccdproof.prover.diagrams import check_diagram, properties
from ccdproof.prover.options import Options
from ccdproof.prover.theorem import check_theorem

Progress = Callable[[int, int, list[str]], None]  # how many are done, of how many, and which are running


class Obligation(NamedTuple):
    theorem: Theorem
    model: Model
    diagram: Diagram | None = None


def obligations(models: Iterable[Model]) -> list[Obligation]:
    """Each model's own diagram properties and theorems, in the order of their lines."""
    found = []
    for model in models:
        own = [diagram for name, diagram in model.diagrams.items() if name not in model.imported]
        items = [Obligation(theorem, model, diagram) for diagram in own for theorem in properties(diagram)]
        items += [Obligation(theorem, model) for theorem in model.theorems]
        found += sorted(
            items, key=lambda item: (place.source.name, place.offset) if (place := item.theorem.place) else ("", 0)
        )
    return found


def check_all(items: Sequence[Obligation], options: Options, progress: Progress | None = None) -> list[Finding]:
    findings = _run(items, options, progress)
    return _with_unneeded(items, findings, options, progress) if options.explain else findings


def _job(item: Obligation, options: Options, report: Callable[[Finding], None]) -> Finding:
    if item.diagram:
        return check_diagram(item.diagram, item.theorem, item.model, options, report)
    return check_theorem(item.theorem, item.model, options, report)


def _run(items: Sequence[Obligation], options: Options, progress: Progress | None) -> list[Finding]:
    done: dict[int, Finding] = {}

    def tick(running: list[Finished[Finding]]) -> None:
        if progress:
            progress(len(done), len(items), [items[job.index].theorem.name for job in running])

    jobs = [partial(_job, item, options) for item in items]
    for job in run_jobs(jobs, parallel=options.jobs, seconds=options.timeout, megabytes=options.memory, tick=tick):
        theorem = items[job.index].theorem
        finding = job.value or job.progress
        if job.error and not isinstance(job.error, LimitError | SystemFailure):
            finding = Finding(theorem.name, "unknown", reason=f"{INTERNAL_ERROR}: {job.error}")
        elif job.error and (finding is None or finding.verdict == "unknown"):
            reached = finding.reason.partition(";") if finding else ("", "", "")
            finding = Finding(theorem.name, "unknown", reason=f"{job.error}{reached[1]}{reached[2]}")
        done[job.index] = replace(
            finding,
            expect=theorem.expect,
            title=theorem.title,
            statement=theorem.text,
            file=theorem.place.source.name if theorem.place else "",
            line=theorem.place.line if theorem.place else 0,
            seconds=time.monotonic() - job.started,
        )
    return [done[index] for index in range(len(items))]


def _with_unneeded(
    items: Sequence[Obligation], findings: list[Finding], options: Options, progress: Progress | None
) -> list[Finding]:
    """Drop the assumptions one after another, for good where that works; so all those found can go together.

    It works only if the rest is proved, as a bounded check says nothing of longer lists, and if no
    unwritten restriction takes the assumption's place.
    """
    current = {i: item.theorem for i, item in enumerate(items) if findings[i].verdict in ("proved", "bounded")}
    unneeded: dict[int, list[str]] = {index: [] for index in current}
    options = replace(options, evidence=False)
    for position in range(max((len(items[i].theorem.assumptions) for i in current), default=0)):
        trials = {}
        for index, theorem in current.items():
            at = position - len(unneeded[index])
            if at < len(theorem.assumptions):
                trials[index] = replace(theorem, assumptions=theorem.assumptions[:at] + theorem.assumptions[at + 1 :])
        outcomes = _run([items[index]._replace(theorem=trial) for index, trial in trials.items()], options, progress)
        for (index, trial), outcome in zip(trials.items(), outcomes, strict=True):
            if outcome.verdict == "proved" and outcome.restrictions <= findings[index].restrictions:
                unneeded[index].append(items[index].theorem.assumptions[position].text)
                current[index] = trial
    return [replace(f, unneeded=tuple(unneeded[i])) if i in unneeded else f for i, f in enumerate(findings)]
