"""The sections of a report that analyse a model."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from ccdproof.analysis.cutsets import Wanted, cut_sets
from ccdproof.analysis.importance import importance
from ccdproof.analysis.reduction import Reducer
from ccdproof.core import build
from ccdproof.core.model import Diagram, Measure, Study
from ccdproof.core.places import InputError
from ccdproof.core.terms import EVENT, Op, Term, make
from ccdproof.core.walk import postorder, substitute
from ccdproof.findings import Finding
from ccdproof.quantify.estimates import estimate_or_bound
from ccdproof.report import numbers
from ccdproof.report.pictures import DIGITS, diagram_numbers, sheet_of, witnessed
from ccdproof.report.time_plots import time_plots
from ccdproof.statements.obligations import Obligation
from ccdproof.writers import tables
from ccdproof.writers.drawing.captions import DIAGRAM_LEGEND, TREE_LEGEND
from ccdproof.writers.drawing.charts import bar_chart
from ccdproof.writers.drawing.consequence_diagram import MOST_PATHS
from ccdproof.writers.drawing.sheets import Sheet
from ccdproof.writers.html import RESULTS, Figure, not_shown
from ccdproof.writers.plain import counted, listed

Part = Callable[[], list[Figure]]
_LEADING = 8
_MOST_EVENTS = 8
_MOST_TREES = 40
_MOST_IN_SIGHT = 2


def sections_of(model: Study, prefix: str) -> list[tuple[str, Part]]:
    """Each heading, with the work that fills its section. `prefix` keeps its references apart from another model's."""
    parts: list[tuple[str, Part]] = [
        (RESULTS, partial(numbers.results, model)),
        ("Inputs", partial(numbers.inputs, model)),
    ]
    parts += [
        (f"Diagram {name}", partial(_diagram, model, diagram, prefix)) for name, diagram in model.diagrams.items()
    ]
    if model.results():
        parts += [
            ("Fault trees", partial(_fault_trees, model, prefix)),
            ("Leading cut sets", partial(_cut_sets, model)),
        ]
        parts += [("Importance", partial(_importance, model)), ("Over time", partial(time_plots, model))]
        parts += [("Uncertainty", partial(_uncertainty, model))] if model.deviates else []
    return parts


def section_figures(parts: Sequence[Part], position: int) -> list[Figure]:
    return parts[position]()


def counterexample_figures(
    obligations: Sequence[Obligation], position: int, finding: Finding, prefix: str
) -> list[Figure]:
    """A counterexample on its diagram, where it has one that can be drawn."""
    model = obligations[position].model
    try:
        outcome, diagram = witnessed(obligations[position], finding)
        if diagram is None or diagram.weighted:
            return []
        shown = Reducer(diagram, model).reduced(keep_boxes=True) if diagram.by_rules else diagram
        picture = Sheet(model, outcome, prefix=prefix).diagram(shown, alone=False, form=f"x{position + 1}")
        return [Figure(f"On the diagram {diagram.name}", picture)]
    except InputError:
        return []


def _diagram(model: Study, diagram: Diagram, prefix: str) -> list[Figure]:
    """With its numbers, as written. Its complete and reduced forms are folded away, and show only the paths."""
    reducer, sheet = Reducer(diagram, model), Sheet(model, prefix=prefix)
    complete, reduced = reducer.complete(MOST_PATHS), reducer.reduced(keep_boxes=True)

    def caption(words: str, form: Diagram) -> str:
        return f"{words}: {counted(len(form.paths), 'rule' if form.by_rules else 'path')}"

    words, shown = ("Reduced", reduced) if reducer.applies and diagram.by_rules else ("As written", diagram)
    picture = sheet.diagram(shown, diagram_numbers(model, shown), alone=False)
    figures = [Figure(caption(words, shown), picture, notes=[DIAGRAM_LEGEND])]
    if not reducer.applies:
        return figures
    for words, form in (("Complete", complete), ("Reduced", reduced)):
        if form is None:
            note = f"Its {reducer.complete_size:,} combinations of exits are too many to draw."
            figures.append(Figure(words, notes=[note], folded=True))
        elif {path[:2] for path in form.paths} != {path[:2] for path in shown.paths}:
            picture = sheet.diagram(form, alone=False, form=words[0].lower())
            figures.append(Figure(caption(words, form), picture, folded=True))
    return figures


def _fault_trees(model: Study, prefix: str) -> list[Figure]:
    """Instances of one subsystem that have the same numbers are drawn once."""
    sheet, alike = sheet_of(model, prefix=prefix), dict[object, list[Term]]()
    for event, (_, name) in sheet.trees.items():
        alike.setdefault(_likeness(model, sheet, event, name), []).append(event)
    figures = []
    for position, (event, *others) in enumerate(list(alike.values())[:_MOST_TREES]):
        tag, name = sheet.trees[event]
        same = listed((" ".join(sheet.trees[other]) for other in others), "")
        notes = [f"The same, each with its own components: {same}."] * bool(others) + [TREE_LEGEND] * (not position)
        picture = sheet.fault_tree(name, event, with_legend=False)
        figures.append(Figure(f"{tag}: {name}", picture, notes=notes, folded=position >= _MOST_IN_SIGHT))
    left_out = [" ".join(sheet.trees[event]) for events in list(alike.values())[_MOST_TREES:] for event in events]
    return figures + [Figure("Not drawn", notes=[listed(left_out)], folded=True)] * bool(left_out)


def _likeness(model: Study, sheet: Sheet, event: Term, name: str) -> object:
    """The gates, with each of the instance's own components as its name within it and its probability."""
    own = (part for part in model.components_of([event]) if part.value.startswith(f"{name}."))
    leaves = {x: make(Op.PARAM, EVENT, (model.components[x].probability,), x.value.removeprefix(name)) for x in own}
    shared = frozenset(substitute(part, leaves) for part in sheet.shared_in(event) & set(postorder((event,))))
    return substitute(event, leaves), shared


def _leading_events(model: Study) -> tuple[dict[str, Term], list[Figure]]:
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


def _cut_sets(model: Study) -> list[Figure]:
    events, rest = _leading_events(model)
    found = cut_sets(model, events, Wanted(None, _LEADING, minimal=True)) if events else {}
    figures: list[Figure] = []
    for name, sets in found.items():
        caption, rows = f"{name}: {tables.cut_set_heading(sets)}", tables.cut_set_rows(sets, model.labels, DIGITS)
        figures.append(
            Figure(caption, rows=rows, notes=tables.cut_set_notes(sets, DIGITS), folded=len(figures) >= _MOST_IN_SIGHT)
        )
    return figures + rest


def _importance(model: Study) -> list[Figure]:
    events, rest = _leading_events(model)
    try:
        found = importance(model, events, with_cut_sets=False) if events else {}
    except InputError as error:
        return [Figure("Not computed", notes=[error.message])]
    figures: list[Figure] = []
    for name, table in found.items():
        # By size: where success matters, a strongly negative criticality matters as much as a positive one.
        leading = sorted(table.modes, key=lambda mode: -abs(float(mode.criticality or 0)))[:_LEADING]
        bars = {_labelled(mode.component, model): float(mode.criticality) for mode in leading if mode.criticality}
        caption = f"{name}: criticality of the leading {len(bars)} of {counted(len(table.modes), 'component')}"
        figures += [Figure(caption, bar_chart(caption, bars), folded=len(figures) >= _MOST_IN_SIGHT)] if bars else []
    return figures + rest


def _uncertainty(model: Study) -> list[Figure]:
    from ccdproof.report.spreads import uncertainty

    return uncertainty(model)


def _labelled(name: str, model: Study) -> str:
    return f"{model.labels[name]} ({name})" if name in model.labels else name
