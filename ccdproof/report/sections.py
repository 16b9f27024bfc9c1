"""The sections of a report that analyse a model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from ccdproof.analysis.cutsets import cut_sets
from ccdproof.analysis.evaluation import model_warnings
from ccdproof.analysis.importance import importance
from ccdproof.analysis.reduction import Reducer
from ccdproof.core import build
from ccdproof.core.model import Diagram, Measure, Model
from ccdproof.core.places import InputError
from ccdproof.core.terms import Term
from ccdproof.findings import Finding
from ccdproof.quantify.estimates import estimate_or_bound
from ccdproof.report.pictures import path_probabilities, witnessed
from ccdproof.report.time_plots import Loader, time_plots
from ccdproof.statements.obligations import Obligation
from ccdproof.writers import tables
from ccdproof.writers.drawing.charts import bar_chart
from ccdproof.writers.drawing.consequence_diagram import MOST_PATHS
from ccdproof.writers.drawing.sheets import MOST_TREES, Sheet
from ccdproof.writers.html import Figure, not_shown
from ccdproof.writers.plain import counted

Part = Callable[[], list[Figure]]
_LEADING = 8
_MOST_EVENTS = 8


def sections_of(model: Model, load: Loader) -> list[tuple[str, Part]]:
    """Each heading, with the work that fills its section."""
    parts: list[tuple[str, Part]] = [("Measures", partial(_measures, model))]
    parts += [(f"Diagram {name}", partial(_diagram, model, diagram)) for name, diagram in model.diagrams.items()]
    if model.quantities():
        parts += [("Fault trees", partial(_fault_trees, model)), ("Leading cut sets", partial(_cut_sets, model))]
        parts += [("Importance", partial(_importance, model)), ("Over time", partial(time_plots, model, load))]
    return parts


def section_figures(parts: Sequence[Part], position: int) -> list[Figure]:
    return parts[position]()


def counterexample_figures(obligations: Sequence[Obligation], position: int, finding: Finding) -> list[Figure]:
    """A counterexample on its diagram, where it has one that can be drawn."""
    model = obligations[position].model
    try:
        outcome, diagram = witnessed(obligations[position], finding)
        if diagram is None or diagram.weighted:
            return []
        shown = Reducer(diagram, model).reduced(keep_boxes=True) if diagram.by_rules else diagram
        return [Figure(f"On the diagram {diagram.name}", Sheet(model, outcome).diagram(shown, with_trees=False))]
    except InputError:
        return []


def _measures(model: Model) -> list[Figure]:
    values, notes = estimate_or_bound(model, model.quantities())
    notes += model_warnings(model)
    caption = "The true value lies between lower and upper"
    return [Figure(caption, rows=tables.value_rows(values), notes=notes + tables.loose_notes(values))] if values else []


def _diagram(model: Model, diagram: Diagram) -> list[Figure]:
    reducer, sheet = Reducer(diagram, model), Sheet(model)
    complete, reduced = reducer.complete(MOST_PATHS), reducer.reduced(keep_boxes=True)

    def drawn(caption: str, form: Diagram) -> Figure:
        svg = sheet.diagram(form, path_probabilities(model, form), with_trees=False)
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
    # A box on a single component has no tree worth a figure.
    gates = [(f"FT{n}", box.name, box.event) for n, box in enumerate(diagram.boxes, 1) if box.event and box.event.args]
    figures += [Figure(f"Fault tree {tag}", sheet.fault_tree(name, event)) for tag, name, event in gates[:MOST_TREES]]
    return figures + not_shown(len(gates) - MOST_TREES, "fault tree")


def _fault_trees(model: Model) -> list[Figure]:
    if model.diagrams:
        return []  # they are drawn with the diagrams
    sheet, events = Sheet(model), list(model.outcomes().items())
    figures = [Figure(name, sheet.fault_tree(name, event)) for name, event in events[:_MOST_EVENTS]]
    return figures + not_shown(len(events) - _MOST_EVENTS, "fault tree")


def _leading_events(model: Model) -> tuple[dict[str, Term], list[Figure]]:
    """The likeliest outcomes that some failure must bring about, consequences before top gates."""
    events = model.outcomes()
    resting = Sheet(model, frozenset())
    adverse = {name: event for name, event in events.items() if not resting.occurs(event)} or events
    chances, _ = estimate_or_bound(model, {name: Measure(build.probability(event)) for name, event in adverse.items()})
    ranked = sorted(
        (name for name in adverse if chances[name].upper),
        key=lambda name: (name in model.tops, -(chances[name].upper or 0)),
    )
    rest = not_shown(len(ranked) - _MOST_EVENTS, "event")
    return {name: adverse[name] for name in ranked[:_MOST_EVENTS]}, rest


def _cut_sets(model: Model) -> list[Figure]:
    events, rest = _leading_events(model)
    found = cut_sets(model, events, None, _LEADING) if events else {}
    return [
        Figure(f"{name}: {tables.cut_set_heading(sets)}", rows=tables.cut_set_rows(sets), notes=sets.notes)
        for name, sets in found.items()
    ] + rest


def _importance(model: Model) -> list[Figure]:
    events, rest = _leading_events(model)
    try:
        found = importance(model, events, with_cut_sets=False) if events else {}
    except InputError as error:
        return [Figure("Not computed", notes=[error.message])]
    figures = []
    for name, table in found.items():
        # By size: where success matters, a strongly negative criticality matters as much as a positive one.
        leading = sorted(table.modes, key=lambda mode: -abs(float(mode.criticality or 0)))[:_LEADING]
        bars = {mode.component: float(mode.criticality) for mode in leading if mode.criticality}
        caption = f"{name}: criticality of the leading {len(bars)} of {counted(len(table.modes), 'component')}"
        figures += [Figure(caption, bar_chart(caption, bars))] if bars else []
    return figures + rest
