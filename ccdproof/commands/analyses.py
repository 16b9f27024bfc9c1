"""`eval`, `formula`, `simulate`, `uncertainty`, `cutsets` and `importance`. Each imports only what it needs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from types import SimpleNamespace as Arguments

from ccdproof.analysis import evaluation
from ccdproof.analysis.partition import partition_warnings
from ccdproof.commands import inputs
from ccdproof.commands.output import Output
from ccdproof.core.conditions import Topic
from ccdproof.core.results import Estimate
from ccdproof.core.terms import Op
from ccdproof.core.walk import contains
from ccdproof.quantify.estimates import estimate_or_bound
from ccdproof.semantics.load import load
from ccdproof.writers import documents, tables
from ccdproof.writers.plain import figure, listed


def estimates(paths: Sequence[str], settings: Mapping[str, str]) -> dict[str, Estimate]:
    """`eval`, for the Python interface."""
    model = load(paths, settings)
    return estimate_or_bound(model, evaluation.with_frequencies(model))[0]


def evaluate(arguments: Arguments) -> Output:
    if arguments.sweep:
        return _sweep(arguments)
    found = evaluation.evaluate(inputs.model_of(arguments), rough=arguments.bounds)
    if arguments.json:
        return Output(documents.document(**documents.evaluation_json(found)), found.notes)
    text = tables.csv_text(tables.evaluation_rows(found)) if arguments.csv else tables.evaluation_text(found)
    return Output(text, found.notes)


def _sweep(arguments: Arguments) -> Output:
    from ccdproof.analysis.sweep import sweep, sweep_values

    name, text = arguments.sweep
    values, settings = sweep_values(text), inputs.settings(arguments)
    points = sweep(lambda more: load(arguments.paths, {**settings, **more}), name, values)
    notes = [note for _, point in points for note in point.notes]
    if arguments.json:
        rows = [{"at": documents.nearest(at.value), **documents.evaluation_json(point)} for at, point in points]
        return Output(documents.document(sweep=name, points=rows), notes)
    text = tables.csv_text(tables.sweep_rows(name, points)) if arguments.csv else tables.sweep_text(name, points)
    return Output(text, notes)


def formula(arguments: Arguments) -> Output:
    from ccdproof.analysis.formulas import formulas
    from ccdproof.writers.formula_text import formulas_json, formulas_text

    model = inputs.model_of(arguments)
    found = formulas(model, arguments.event, in_parameters=arguments.parameters)
    notes = model.notes + partition_warnings(model, model.diagrams.values())
    frozen = model.written.frozen.items()
    notes += [f"the formulas hold only for the present value of '{term.value}', since {why}" for term, why in frozen]
    if arguments.json:
        return Output(documents.document(formulas=formulas_json(found)), notes)
    return Output(formulas_text(found, latex=arguments.latex), notes)


def simulate(arguments: Arguments) -> Output:
    from ccdproof.analysis import simulate as monte_carlo

    model = inputs.model_of(arguments)
    every = evaluation.named_quantities(model, ())
    measures = {name: measure for name, measure in every.items() if not contains((measure.term,), Op.ENCLOSED)}
    sampled = monte_carlo.simulate(model, measures, arguments.samples, arguments.seed, arguments.confidence)
    exact, bounded = estimate_or_bound(model, measures)
    notes = model.notes + partition_warnings(model, model.diagrams.values()) + bounded
    if model.dynamic and bounded:
        notes.append(
            "the samples take one resolution of any nondeterminism, the uniformly random one: "
            "each dependency that is due, and each gate that races for a spare, is as likely as any other to act first"
        )
    if left_out := [name for name in every if name not in measures]:
        notes.append(f"an average or a peak over time is not simulated, so these are left out: {listed(left_out)}")
    if arguments.json:
        run = {"samples": arguments.samples, "seed": arguments.seed, "confidence": arguments.confidence}
        return Output(documents.document(**run, values=documents.simulation_json(sampled, exact)), notes)
    level = f"{100 * arguments.confidence:.10g}%"
    heading = f"{arguments.samples:,} samples, seed {arguments.seed}, {level} confidence intervals"
    return Output(tables.simulation_text(sampled, exact, heading, evaluation.result_units(model)), notes)


def uncertainty(arguments: Arguments) -> Output:
    from ccdproof.analysis.uncertainty import spreads

    model = inputs.model_of(arguments)
    found, notes = spreads(model, arguments.event, arguments.samples, arguments.seed)
    notes = (
        [str(note) for note in model.remarks if note.topic is not Topic.MEANS]
        + partition_warnings(model, model.diagrams.values())
        + notes
    )
    units = evaluation.result_units(model)
    if arguments.json:
        values = {name: documents.spread_json(spread, units.get(name)) for name, spread in found.items()}
        return Output(
            documents.document(samples=arguments.samples, seed=arguments.seed, values=values, warnings=notes), notes
        )
    heading = f"{arguments.samples:,} samples, seed {arguments.seed}"
    return Output(tables.sections_text([(heading, tables.spread_rows(found, units), ())]), notes)


def cutsets(arguments: Arguments) -> Output:
    from ccdproof.analysis.cutsets import Wanted, cut_sets

    model = inputs.model_of(arguments)
    wanted = Wanted(arguments.max_order, arguments.max_count, arguments.minimal, arguments.cutoff)
    found = cut_sets(model, evaluation.named_events(model, arguments.event), wanted)
    if arguments.json:
        events = {name: documents.cut_sets_json(sets) for name, sets in found.items()}
        return Output(documents.document(events=events), model.notes)
    sections = [
        (f"{name}: {tables.cut_set_heading(sets)}", tables.cut_set_rows(sets, model.labels), tables.cut_set_notes(sets))
        for name, sets in found.items()
    ]
    return Output(tables.sections_text(sections), model.notes)


def importance(arguments: Arguments) -> Output:
    from ccdproof.analysis import importance as failure_modes

    model = inputs.model_of(arguments)
    found = failure_modes.importance(model, evaluation.named_events(model, arguments.event))
    if arguments.json:
        events = {name: documents.importance_json(table) for name, table in found.items()}
        return Output(documents.document(events=events), model.notes)
    sections = [
        (
            f"{name}: probability {figure(table.probability, 12)}",
            tables.importance_rows(table, model.labels),
            table.notes,
        )
        for name, table in found.items()
    ]
    if len(found) > 1:
        sections.insert(0, ("failure modes", tables.failure_mode_rows(found), ()))
    return Output(tables.sections_text(sections), model.notes)
