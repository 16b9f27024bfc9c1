"""Gathers what a report says. A part that passes a limit is left out with a note, and the rest goes on."""

from __future__ import annotations

import hashlib
import importlib.metadata
import platform
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from ccdproof.analysis.bdd import Budget
from ccdproof.analysis.cutsets import cut_sets
from ccdproof.analysis.estimates import estimate
from ccdproof.analysis.importance import importance
from ccdproof.analysis.reduction import Reducer
from ccdproof.core import build
from ccdproof.core.errors import InputError, LimitError
from ccdproof.core.model import Diagram, Measure, Model
from ccdproof.core.names import MISSION_TIME
from ccdproof.core.numerals import fraction_text
from ccdproof.core.results import Finding
from ccdproof.core.terms import Term
from ccdproof.core.version import VERSION
from ccdproof.core.walk import postorder
from ccdproof.core.workers import run_jobs
from ccdproof.prover.options import Options
from ccdproof.prover.run import check_all, obligations
from ccdproof.readers.text import read_bytes
from ccdproof.tasks.pictures import outcome_named, path_probabilities
from ccdproof.tasks.sweep import sweep, sweep_values
from ccdproof.writers import tables
from ccdproof.writers.documents import nearest
from ccdproof.writers.drawing.charts import MOST_SERIES, bar_chart, line_chart
from ccdproof.writers.drawing.diagram import MOST_PATHS
from ccdproof.writers.drawing.sheets import Sheet
from ccdproof.writers.html import Chapter, Figure, report_html
from ccdproof.writers.plain import counted, figure

Loader = Callable[[dict[str, str]], Model]  # reads a model again, with more settings
_Part = Callable[[Budget], list[Figure]]
_TIME_NAMES = ("t", "time", MISSION_TIME)
_LEADING = 8
_MOST_EVENTS = 8
_TIME_POINTS = 17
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
        parts += [(chapters[-1], heading, part) for heading, part in _parts(model, load)]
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


def _run_part(part: _Part, options: Options, _report: object) -> list[Figure]:
    return part(Budget(options.memory))


def _parts(model: Model, load: Loader) -> list[tuple[str, _Part]]:
    parts: list[tuple[str, _Part]] = [("Measures", partial(_measures, model))]
    parts += [(f"Diagram {name}", partial(_diagram, model, diagram)) for name, diagram in model.diagrams.items()]
    if model.quantities():
        parts += [
            ("Fault trees", partial(_fault_trees, model)),
            ("Leading cut sets", partial(_cut_sets, model)),
        ]
        parts += [
            ("Importance", partial(_importance, model)),
            ("Over time", partial(_over_time, model, load)),
        ]
    return parts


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


def _measures(model: Model, budget: Budget) -> list[Figure]:
    values = estimate(model, model.quantities(), budget)
    caption = "The true value lies between lower and upper"
    return [Figure(caption, rows=tables.value_rows(values), notes=tables.loose_notes(values))] if values else []


def _diagram(model: Model, diagram: Diagram, budget: Budget) -> list[Figure]:
    reducer, sheet = Reducer(diagram, model), Sheet(model)
    complete, reduced = reducer.complete(MOST_PATHS), reducer.reduced(keep_boxes=True)

    def drawn(caption: str, form: Diagram) -> Figure:
        svg = sheet.diagram(form, path_probabilities(model, form, budget), with_trees=False)
        return Figure(f"{caption}: {counted(len(form.paths), 'rule' if form.by_rules else 'path')}", svg)

    if not reducer.applies:
        return [drawn("As written", diagram)]
    figures = [drawn("Complete", complete)] if complete else []
    if complete is None:
        figures.append(
            Figure(
                "Complete",
                notes=[f"Its {reducer.complete_size:,} combinations of exits are too many to draw."],
            )
        )
    if complete and [path[:2] for path in complete.paths] == [path[:2] for path in reduced.paths]:
        figures.append(Figure("Reduced", notes=["The same: every box matters on every path."]))
    else:
        figures.append(drawn("Reduced", reduced))
    trees = sheet.box_trees(diagram)
    figures += [Figure(f"Fault tree {tag}", tree.svg(f"Fault tree {tag}")) for tag, tree in trees if tree.height > 60]
    if hidden := len(diagram.boxes) - len(trees):
        figures.append(
            Figure(
                "More fault trees",
                notes=[f"{hidden} more are not drawn here; `ccdproof draw` draws any one."],
            )
        )
    return figures


def _fault_trees(model: Model, _budget: Budget) -> list[Figure]:
    if model.diagrams:
        return []  # they are drawn with the diagrams
    sheet = Sheet(model)
    return [
        Figure(name, sheet.fault_tree(name, event)) for name, event in list(model.outcomes().items())[:_MOST_EVENTS]
    ]


def _leading_events(model: Model, budget: Budget) -> tuple[dict[str, Term], list[Figure]]:
    """The likeliest outcomes that some failure must bring about, consequences before top gates."""
    events = model.outcomes()
    resting = Sheet(model, frozenset())
    adverse = {name: event for name, event in events.items() if not resting.occurs(event)} or events
    chances = estimate(model, {name: Measure(build.probability(event)) for name, event in adverse.items()}, budget)
    ranked = sorted(
        (name for name in adverse if chances[name].upper),
        key=lambda name: (name in model.tops, -(chances[name].upper or 0)),
    )
    rest = (
        [Figure("Others", notes=[f"{counted(len(ranked) - _MOST_EVENTS, 'more event')} not shown."])]
        if ranked[_MOST_EVENTS:]
        else []
    )
    return {name: event for name, event in adverse.items() if name in ranked[:_MOST_EVENTS]}, rest


def _cut_sets(model: Model, budget: Budget) -> list[Figure]:
    events, rest = _leading_events(model, budget)
    found = cut_sets(model, events, budget, None, _LEADING) if events else {}
    return [
        Figure(f"{name}: {tables.cut_set_heading(sets)}", rows=tables.cut_set_rows(sets), notes=sets.notes)
        for name, sets in found.items()
    ] + rest


def _importance(model: Model, budget: Budget) -> list[Figure]:
    events, rest = _leading_events(model, budget)
    try:
        found = importance(model, events, budget, with_cut_sets=False) if events else {}
    except InputError as error:
        return [Figure("Left out", notes=[error.message])]
    figures = []
    for name, table in found.items():
        bars = {mode.component: float(mode.criticality or 0) for mode in table.modes[:_LEADING]}
        caption = f"{name}: criticality of the leading {len(bars)} of {counted(len(table.modes), 'component')}"
        figures += [Figure(caption, bar_chart(caption, bars))] if bars else []
    return figures + rest


def _over_time(model: Model, load: Loader, budget: Budget) -> list[Figure]:
    quantities = model.quantities()
    terms = [measure.term for measure in quantities.values()]
    used = set(postorder(terms + [model.components[event].probability for event in model.components_of(terms)]))
    name = next((name for name in _TIME_NAMES if model.parameters.get(name) in used), None)
    end = estimate(model, {name: Measure(model.parameters[name])})[name].upper if name else None
    if not name or not end or end < 0:
        return []
    times, points = [], []
    for value in sweep_values(f"0:{fraction_text(end)}:{_TIME_POINTS}"):
        try:
            ((at, point),) = sweep(load, name, [value], budget)
        except InputError:
            continue  # a ratio has no value at time 0, say
        times.append(float(at.value or 0))
        points.append(point.values)
    series = {
        key: [nearest(point[key].value if point[key].value is not None else point[key].upper) for point in points]
        for key in quantities
    }
    varying = {key: values for key, values in series.items() if len(set(values) - {None}) > 1}
    groups = {
        "Probabilities": {
            key: values for key, values in varying.items() if key not in model.measures or key in model.measured()
        },
        **{
            key: {key: values}
            for key, values in varying.items()
            if key in model.measures and key not in model.measured()
        },
    }
    figures = []
    notes = ["Where the model has intervals, the upper end of the range is plotted."] if model.has_open_numbers else []
    for heading, group in groups.items():
        keys = list(group)
        for start in range(0, min(len(keys), 4 * MOST_SERIES), MOST_SERIES):
            caption = f"{heading}, for {name} from {figure(Fraction(times[0]), 6)} to {figure(end, 6)}"
            figures.append(
                Figure(
                    caption,
                    line_chart(caption, name, times, {key: group[key] for key in keys[start : start + MOST_SERIES]}),
                    notes=notes,
                )
            )
    return figures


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
