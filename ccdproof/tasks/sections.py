"""The sections of a report that analyse a model."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ccdproof.analysis.bdd import Budget
from ccdproof.analysis.cutsets import cut_sets
from ccdproof.analysis.estimates import estimate
from ccdproof.analysis.importance import importance
from ccdproof.analysis.reduction import Reducer
from ccdproof.core import build
from ccdproof.core.errors import InputError
from ccdproof.core.model import Diagram, Measure, Model
from ccdproof.core.names import MISSION_TIME
from ccdproof.core.numerals import fraction_text
from ccdproof.core.terms import Term
from ccdproof.core.walk import postorder
from ccdproof.tasks.pictures import path_probabilities
from ccdproof.tasks.sweep import sweep, sweep_values
from ccdproof.writers import tables
from ccdproof.writers.documents import nearest
from ccdproof.writers.drawing.charts import MOST_SERIES, bar_chart, line_chart
from ccdproof.writers.drawing.diagram import MOST_PATHS
from ccdproof.writers.drawing.sheets import Sheet
from ccdproof.writers.html import Figure
from ccdproof.writers.plain import counted, figure

Loader = Callable[[dict[str, str]], Model]  # reads a model again, with more settings
Part = Callable[[Budget], list[Figure]]
_TIME_NAMES = ("t", "time", MISSION_TIME)
_LEADING = 8
_MOST_EVENTS = 8
_TIME_POINTS = 17


def sections_of(model: Model, load: Loader) -> list[tuple[str, Part]]:
    """Each heading, with the work that fills its section."""
    parts: list[tuple[str, Part]] = [("Measures", partial(_measures, model))]
    parts += [(f"Diagram {name}", partial(_diagram, model, diagram)) for name, diagram in model.diagrams.items()]
    if model.quantities():
        parts += [("Fault trees", partial(_fault_trees, model)), ("Leading cut sets", partial(_cut_sets, model))]
        parts += [("Importance", partial(_importance, model)), ("Over time", partial(_over_time, model, load))]
    return parts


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
            Figure("Complete", notes=[f"Its {reducer.complete_size:,} combinations of exits are too many to draw."])
        )
    if complete and [path[:2] for path in complete.paths] == [path[:2] for path in reduced.paths]:
        figures.append(Figure("Reduced", notes=["The same: every box matters on every path."]))
    else:
        figures.append(drawn("Reduced", reduced))
    trees = sheet.box_trees(diagram)
    figures += [Figure(f"Fault tree {tag}", tree.svg(f"Fault tree {tag}")) for tag, tree in trees if tree.height > 60]
    if hidden := len(diagram.boxes) - len(trees):
        figures.append(
            Figure("More fault trees", notes=[f"{hidden} more are not drawn here; `ccdproof draw` draws any one."])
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
            caption = f"{heading}, for {name} from 0 to {figure(end, 6)}"
            figures.append(
                Figure(
                    caption,
                    line_chart(caption, name, times, {key: group[key] for key in keys[start : start + MOST_SERIES]}),
                    notes=notes,
                )
            )
    return figures
